"""A mission's measures from logged poses."""

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import KDTree

from arenas.arena import Arena
from arenas.catalog import ArenaLike
from arenas.geometry.regions import free_floor
from arenas.inputs import kinds, values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, check_writable, replacing
from arenas.inputs.guard import guarding_inputs
from sim.frames import Frame
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from sim.state import Start
from swarmgrn.episodes.judging import PoseJudge
from swarmgrn.episodes.recording import Setting, write_recording
from swarmgrn.episodes.scaled_arenas import load_arena
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.logs.alignment import Origin, align_clocks, listing, move_into_arena, read_origin
from swarmgrn.logs.log import HEADING, TIME, BodyLog, Log, X, Y
from swarmgrn.logs.reading import read_log

MAX_ROBOT_STEPS = 20_000_000
LONG_GAP = 1.0  # The user is warned of a gap of more seconds than this.
TOUCHING = 0.001  # A gap of fewer metres than this is a contact.


@guarding_inputs()
def score(
    log: PathLike,
    arena: ArenaLike,
    *,
    conditions: ConditionsLike = "ideal",
    units: str = "",
    origin: Origin = None,
    start: float = 0.0,
    topics: str = "",
    recording: PathLike | None = None,
) -> Measures:
    """Compute the mission's measures for a run that was logged, on real robots or in any simulator.

    Args:
        log: A trace, a CSV file with `time,id,x,y` and perhaps `heading`, or a ROS bag.
        arena: Where it ran. The log decides how many robots there are.
        conditions: The robot, which gives the bodies their size and scales a generated arena.
        units: The log's units, if not metres, seconds and radians, as in "mm,ms,deg".
        origin: The x, y and yaw of the arena's lower left corner in the log's frame, in metres and
            radians; or "centre" if the log's origin is the middle of the floor.
        start: How many seconds to skip at the start of the log.
        topics: A bag's topics to read, as in "/mocap/*". By default, all that hold poses.
        recording: A file for the run, which `view` and `record` open.
    """
    if recording is not None:
        check_writable(recording, kinds.RECORDING)
    run = LoggedRun(log, arena, conditions, units, origin, start, topics)
    if recording is None:
        return run.measures()
    with replacing(recording, kinds.RECORDING) as scratch, scratch.open("wb") as file:
        write_recording(file, run.setting, run.frames())
    return run.judge.measures(0.0)


class LoggedRun:
    """A log, resampled at its arena's steps. It can be judged once. See `score`."""

    def __init__(
        self,
        path: PathLike,
        arena: ArenaLike,
        conditions: ConditionsLike,
        units: str = "",
        origin: Origin = None,
        start: float = 0.0,
        topics: str = "",
    ) -> None:
        self._path, start = path, values.number("start", start, 0, 1e9)
        floor = load_arena(arena, conditions=conditions)
        frame = None if origin is None else read_origin(origin, floor)
        log = read_log(path, units, topics)
        with located(path):
            move_into_arena(log, floor, frame, self._warn)
            align_clocks(log, self._warn)
            self._times = self._steps(log, floor, start)
            scenario = load_scenario(floor, len(log.robots), conditions)
            targets = self._targets(log, scenario.arena)
        self._poses = np.stack([self._resampled(each) for each in log.robots], axis=1)
        self._glows = np.column_stack([self._glow(each) for each in log.robots])
        self._failed_at = np.array([each.failed_at for each in log.robots])
        self._arena = scenario.arena
        self._walls = free_floor(floor).boundary
        shapely.prepare(self._walls)
        self.setting = Setting(scenario.arena, Path(path).name, None, "logged", 0)
        first = Start(self._poses[0, :, :2], np.zeros(len(log.robots)), self._failed_at, 0)
        self.judge = PoseJudge(scenario, first, bool(self._glows.any()), targets)
        self._check_coverage(log)

    def measures(self) -> Measures:
        for step in range(len(self._times)):
            self._show(step)
        return self.judge.measures(0.0)

    def frames(self) -> Iterator[Frame]:
        """Judge each step and yield its frame, which has no rays and no messages."""
        has_headings = np.isfinite(self._poses).all()
        for step, poses in enumerate(self._poses):
            self._show(step)
            frame = replace(self.judge.frame(), headings=None, rays=None, links=None)
            if has_headings:
                headings = (poses[:, 2] % math.tau).astype(np.float32)
                rays, links = np.empty((len(poses), 0), np.float32), np.empty((0, 2), int)
                frame = replace(frame, headings=headings, rays=rays, links=links)
            yield frame

    def _show(self, step: int) -> None:
        positions, radius = self._poses[step, :, :2], self._arena.robots.radius
        at_wall = shapely.dwithin(self._walls, shapely.points(positions), radius + TOUCHING)
        at_robot = KDTree(positions).query(positions, 2)[0][:, 1] < 2 * radius + TOUCHING
        touching = np.array([at_wall, at_robot]) & (step > 0)  # The start has no contacts.
        failed = self._failed_at <= self._times[step] + 1e-6
        self.judge.show(positions, failed, touching, self._glows[step])

    def _warn(self, message: str) -> None:
        warnings.warn(f"{self._path}: {message}", stacklevel=1)

    def _steps(self, log: Log, arena: Arena, start: float) -> np.ndarray:
        """Return the log's time at each of the arena's steps that it reaches."""
        first = min(each.times[0] for each in log.robots) + start
        length, step = max(each.times[-1] for each in log.robots) - first, arena.task.time_step
        steps = min(math.floor(length / step + 0.5), arena.steps)
        if steps <= arena.settle_steps:
            raise InputError(
                f"it lasts {max(length, 0):g} s, and {arena.name} measures nothing until "
                f"{arena.task.settle + step:g} s"
            )
        if steps * len(log.robots) > MAX_ROBOT_STEPS:
            raise InputError(
                f"it has {len(log.robots):,} robots for {steps:,} steps; "
                f"the limit is {MAX_ROBOT_STEPS:,} robot-steps"
            )
        if abs(length - arena.duration) > LONG_GAP:
            self._warn(
                f"it lasts {length:.1f} s and the mission {arena.duration:.1f} s, "
                f"so the first {steps * step:.1f} s are scored"
            )
        return first + step * np.arange(steps + 1)

    def _resampled(self, track: BodyLog) -> np.ndarray:
        """Interpolate a row (x, y, heading) for each step.

        A body moves straight across a gap, and stands still beyond its first and last poses.
        """
        x, y = (np.interp(self._times, track.times, track.poses[:, k]) for k in (X, Y))
        known = track.poses[np.isfinite(track.poses[:, HEADING])]
        if not len(known):
            return np.column_stack([x, y, np.full(len(x), np.nan)])
        headings = np.interp(self._times, known[:, TIME], np.unwrap(known[:, HEADING]))
        return np.column_stack([x, y, headings])

    def _glow(self, track: BodyLog) -> np.ndarray:
        """Return the glow at each step. Each logged level holds until the next."""
        latest = np.searchsorted(track.glows[:, TIME], self._times + 1e-6)
        return np.append(0.0, track.glows[:, 1])[latest]

    def _targets(self, log: Log, arena: Arena) -> np.ndarray:
        """Return positions (step, target, xy). Targets that the log lacks follow their paths."""
        count, logged = len(arena.targets), log.targets
        if len(logged) > count:
            raise InputError(f"it has {len(logged)} targets, but {arena.name} has {count}")
        numbers = [int(n[0]) if (n := re.search(r"\d{1,9}$", t.name)) else count for t in logged]
        if len(set(numbers)) < len(numbers) or max(numbers, default=0) >= count:
            numbers = list(range(len(logged)))
        positions = arena.target_positions(self._times - self._times[0])
        for number, track in zip(numbers, logged, strict=True):
            positions[:, number] = self._resampled(track)[:, :2]
        if any((t.flees or t.goal) and k not in numbers for k, t in enumerate(arena.targets)):
            self._warn("it lacks a target that reacts to the robots, so that one follows its path")
        return positions

    def _check_coverage(self, log: Log) -> None:
        first, last = self._times[[0, -1]]
        gaps = {
            each.name: np.diff(each.times.clip(first, last), prepend=first, append=last).max()
            for each in (*log.robots, *(t for t in log.targets if len(t.poses) > 1))
            if each.failed_at > last
        }
        if long := [f"{quote(k)} for {gap:.1f} s" for k, gap in gaps.items() if gap > LONG_GAP]:
            self._warn(f"poses are missing, and were filled in: {listing(long)}")
        scores_glow = any(term.measure == "showing" for term in self._arena.score)
        if scores_glow and not any(len(each.glows) for each in log.robots):
            self._warn("it has no column glow, so every robot is taken to be dark")
