"""Running a controller's exported C in MuJoCo, beside our own simulator."""

import importlib
import time
from dataclasses import replace
from functools import lru_cache

import numpy as np

from arenas.arena import Arena
from arenas.catalog import ArenaLike
from arenas.inputs import kinds, values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable, replacing
from arenas.inputs.guard import guarding_inputs
from sim.backend.workers import Workers
from sim.measures import Measures
from sim.missions.catalog import mission_for
from sim.robots.conditions import ConditionsLike
from sim.simulation import run_episodes
from swarmgrn.control.catalog import ControllerLike, describe, load_controller, runnable
from swarmgrn.episodes.recording import setting_of, write_recording
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.exports.destination import exportable, scenario_for
from swarmgrn.networks.network import Network
from swarmgrn.verification.firmware import Firmware, c_compiler
from swarmgrn.verification.outcome import Verification

MAX_ROBOTS = 128
MAX_WALLS = 10_000
MAX_EPISODES = 10_000

_compiled = lru_cache(4)(Firmware)  # Arenas with the same task give the same C.


@guarding_inputs()
def verify(
    controller: ControllerLike,
    arena: ArenaLike,
    *,
    robots: int | None = None,
    conditions: ConditionsLike = None,
    episodes: int = 1,
    seed: int = 0,
    workers: int | None = None,
    recording: PathLike | None = None,
) -> Verification:
    """Compile a controller's C, and run it on wheeled bodies in MuJoCo and in our simulator.

    It needs the extra `mujoco` and a C compiler.

    Args:
        controller: A network, a circuit or a rival, as for `export`.
        arena: Where the robots run. It gives the C its task.
        robots: How many robots, in place of the arena's count.
        conditions: The robot, in place of the run's own, or else of `realistic`.
        episodes: The number of episodes in each simulator.
        seed: The first episode's seed. The others count up from it.
        workers: How many cores to use. By default, all.
        recording: A file for MuJoCo's first episode, which `view` and `record` open.
    """
    first = values.seed(seed)
    seeds = range(first, first + values.integer("episodes", episodes, 1, MAX_EPISODES))
    _check_tools()
    if recording is not None:
        check_writable(recording, kinds.RECORDING)
    loaded = exportable(load_controller(controller))
    scenario = scenario_for(controller, arena, conditions, robots)
    _check_arena(scenario.arena)
    program = Program.of(loaded, scenario)

    # These import MuJoCo, which is optional.
    from swarmgrn.verification.judging import MujocoJudge
    from swarmgrn.verification.physics.closed_loop import (
        COMPASS,
        LANDMARK,
        PhysicalRobot,
        run_episode,
    )

    for sense in program.sensed:
        if sense != COMPASS and not sense.startswith(LANDMARK):
            raise InputError(f"{describe(loaded)} needs the sense {sense}, which verify lacks")
    assert scenario.conditions is not None
    firmware = _compiled(source_file(program), program.numbered)
    tags = program.tags.of_targets if program.tags else None
    robot = PhysicalRobot(firmware, scenario.conditions, list(program.sensed), tags)

    def run(seed: int) -> Measures:
        start, began = scenario.start(seed), time.perf_counter()
        poses = np.column_stack([start.positions, start.headings])
        rng = np.random.default_rng([seed, 1])
        episode = run_episode(robot, scenario.arena, poses, start.fail_steps, rng)
        judge = MujocoJudge(scenario, start, program.glows)
        if recording is None or seed != first:
            for snapshot in episode:
                judge.see(snapshot)
        else:
            network = loaded if isinstance(loaded, Network) else None
            setting = replace(
                setting_of(scenario, describe(loaded), network, seed), conditions="MuJoCo"
            )
            with replacing(recording, kinds.RECORDING) as scratch, scratch.open("wb") as file:
                write_recording(file, setting, judge.frames(episode))
        return judge.measures(time.perf_counter() - began)

    with Workers(workers) as pool:
        ours = run_episodes(scenario, runnable(loaded), seeds, pool)
        return Verification(tuple(seeds), tuple(ours), tuple(pool.map(run, seeds)))


def _check_tools() -> None:
    try:
        importlib.import_module("mujoco")
    except ImportError as error:
        raise InputError(f"verify needs MuJoCo ({error}): pip install 'swarmgrn[mujoco]'") from None
    c_compiler()


def _check_arena(arena: Arena) -> None:
    if mission_for(arena).steers_targets:
        raise InputError(
            f"{arena.name}: verify moves targets only along their paths, so it cannot run one that "
            "flees or is herded"
        )
    for what, count, limit in (
        ("robots", arena.robots.count, MAX_ROBOTS),
        ("wall segments", len(arena.walls), MAX_WALLS),
    ):
        if count > limit:
            raise InputError(f"{arena.name} has {count:,} {what}; verify's limit is {limit:,}")
