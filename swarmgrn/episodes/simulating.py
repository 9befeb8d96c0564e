"""Running whole episodes for their measures."""

from collections import deque
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from arenas.catalog import ArenaLike
from arenas.inputs import kinds, values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable, replacing
from arenas.inputs.guard import guarding_inputs
from sim.backend.devices import CPU, open_workers
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from sim.simulation import run_episodes
from swarmgrn.control.catalog import ControllerLike, load_controller, runnable
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import check_recordable, write_recording
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.episodes.trace import traced


@guarding_inputs()
def simulate(
    controller: ControllerLike,
    arena: ArenaLike,
    *,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    seed: int = 0,
    trace: PathLike | None = None,
    recording: PathLike | None = None,
) -> Measures:
    """Run one episode, and give its measures.

    Args:
        controller: A network, a rival or a NumPy function; or a name, a file, a run's folder or
            an expression, as `load_controller` takes them.
        arena: An `Arena`, a built-in or generated arena's name, or a file.
        robots: How many robots, in place of the arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        seed: Fixes where the robots start, and all noise.
        trace: A CSV file for the position of every body at every step.
        recording: A file for the whole episode, which `view`, `record` and `load_recording` open.
    """
    wanted = {kinds.TABLE: trace, kinds.RECORDING: recording}
    outputs = {kind: Path(path) for kind, path in wanted.items() if path is not None}
    for kind, path in outputs.items():
        check_writable(path, kind)
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError(f"{trace}: the trace and the recording need a file each")
    if recording is not None:
        scenario = load_scenario(arena, robots, conditions)
        check_recordable(scenario, values.seed(seed))
        arena, conditions = scenario.arena, scenario.conditions
    episode = Episode(controller, arena, robots=robots, conditions=conditions, seed=seed)
    if not outputs:
        return episode.finish()
    with ExitStack() as files:
        frames = episode.frames()
        if trace is not None:
            scratch = files.enter_context(replacing(trace, kinds.TABLE))
            frames = traced(frames, files.enter_context(scratch.open("w", newline="\n")))
        if recording is None:
            deque(frames, maxlen=0)
        else:
            scratch = files.enter_context(replacing(recording, kinds.RECORDING))
            write_recording(files.enter_context(scratch.open("wb")), episode.setting, frames)
    return episode.finish()


def simulate_many(
    controller: ControllerLike,
    arena: ArenaLike,
    seeds: Iterable[int],
    *,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    workers: int | None = None,
    device: str = CPU,
) -> list[Measures]:
    """An episode for each seed, side by side. Each gives what `simulate` gives for its seed.

    Args:
        controller: As for `simulate`.
        arena: As for `simulate`.
        seeds: One for each episode. The measures come in this order.
        robots: How many robots, in place of the arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        workers: How many cores to use. By default, all.
        device: `cpu`, or `cuda` to run the episodes on an NVIDIA GPU.
    """
    seeds = [values.seed(seed) for seed in seeds]
    with open_workers(workers, device) as pool:
        loaded, scenario = load_controller(controller), load_scenario(arena, robots, conditions)
        return run_episodes(scenario, runnable(loaded), seeds, pool)
