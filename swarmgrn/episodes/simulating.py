"""Running whole episodes for their measures."""

from collections import deque
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.files import PathLike, check_writable, replacing
from sim.backend.workers import Workers
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from sim.simulation import run_episodes
from swarmgrn.control.catalog import ControllerLike, load_controller, runnable
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import write_recording
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.episodes.trace import traced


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
    """Run one episode. A `trace` (CSV) and a `recording` (for the viewer) stream to disk."""
    outputs = [Path(path) for path in (trace, recording) if path is not None]
    for path in outputs:
        check_writable(path)
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError(f"{trace}: the trace and the recording need a file each")
    episode = Episode(controller, arena, robots=robots, conditions=conditions, seed=seed)
    if not outputs:
        return episode.advance(episode.setting.arena.steps).measures
    with ExitStack() as files:
        frames = episode.frames()
        if trace is not None:
            scratch = files.enter_context(replacing(trace))
            frames = traced(frames, files.enter_context(scratch.open("w", newline="\n")))
        if recording is None:
            deque(frames, maxlen=0)
        else:
            scratch = files.enter_context(replacing(recording))
            write_recording(files.enter_context(scratch.open("wb")), episode.setting, frames)
    return episode.frame().measures


def simulate_many(
    controller: ControllerLike,
    arena: ArenaLike,
    seeds: Iterable[int],
    *,
    robots: int | None = None,
    conditions: ConditionsLike = "ideal",
    workers: int | None = None,
) -> list[Measures]:
    """An episode for each seed, side by side. Each gives what `simulate` gives for its seed."""
    seeds = [values.seed(seed) for seed in seeds]
    loaded, scenario = load_controller(controller), load_scenario(arena, robots, conditions)
    with Workers(workers) as pool:
        return run_episodes(scenario, runnable(loaded), seeds, pool)
