"""`linked`: the largest group of robots that short hops join, or the area that it covers."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import TINY
from sim.backend.lanes import Lanes, broadcast, load, maximum, minimum, store, where
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, is_due
from sim.state import State
from sim.world.tables import World

MAX_ROBOTS = 2_000  # The cost grows with the number of pairs.
SPOKES = 32  # The area round each robot is integrated along this many directions.
_ANGLES = (np.arange(SPOKES) + 0.5) * math.tau / SPOKES
_SPOKES = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).astype(np.float32)


class Linked(Gauge):
    required, optional = ("reach",), ("covers",)
    marked_label = "linked"

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._reach = values.number("reach", keys["reach"], 0.001, 1e4)
        self._covers = (
            values.number("covers", keys["covers"], 0.001, 1e4) if "covers" in keys else 0.0
        )
        if arena.robots.count > MAX_ROBOTS:
            raise InputError(f"linked takes at most {MAX_ROBOTS:,} robots")
        group = f"the largest group linked within {self._reach:g} m"
        self.measure = Measure("linked", f"share of the robots in {group}", True)
        if self._covers:
            meaning = f"area within {self._covers:g} m of {group}"
            self.measure = Measure("linked", meaning, True, unit="m\N{SUPERSCRIPT TWO}")

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        labels, members = lanes.zeros(2, world.rules.robots)
        groups = _Groups(self._reach, self._covers, labels, members, _SPOKES, lanes.zeros(SPOKES))
        return BoundGauge([_measure_links(state, groups, meter)], in_place=members)

    def why_idle(self) -> str | None:
        robots = self.arena.robots
        if robots.count == 1:
            return "there is only one robot"
        if self._reach <= 2 * robots.radius:
            return "its reach, which counts between centres, is less than a robot is wide"
        if not self._covers and self._reach >= math.hypot(*self.arena.size):
            return "its reach spans the whole floor"
        return None


class _Groups(NamedTuple):
    reach: float
    covers: float
    labels: np.ndarray  # (robot, lane): the lowest robot index in its group
    members: np.ndarray  # (robot, lane): 1 if it is in the largest group
    spokes: np.ndarray  # (spoke, xy)
    # (spoke, lane): the inverse of how far a robot's own area extends that way
    nearness: np.ndarray


@stage
def _measure_links(state: State, groups: _Groups, meter: Meter, step: int) -> None:
    if not is_due(meter, step):
        return
    robots = len(groups.labels)
    for robot in range(robots):
        store(groups.labels, robot, robot)
    while _spread_labels(state, groups):
        pass
    largest = most = broadcast(0.0)
    for label in range(robots):
        size = broadcast(0.0)
        for robot in range(label, robots if load(groups.labels, label) == label else 0):
            size += where(load(groups.labels, robot) == label, 1.0, 0.0)
        largest, most = where(size > most, label, largest), maximum(size, most)
    for robot in range(robots):
        store(groups.members, robot, where(load(groups.labels, robot) == largest, 1.0, 0.0))
    add_reading(meter, state, _covered_area(state, groups) if groups.covers else most / robots)


@inlined
def _spread_labels(state: State, groups: _Groups) -> bool:
    """Give the two ends of each hop the lesser of their labels. Returns whether any changed."""
    bodies, changes = state.bodies, broadcast(0.0)
    for i in range(len(bodies.x)):
        x, y, own = load(bodies.x, i), load(bodies.y, i), load(groups.labels, i)
        for j in range(i):
            dx, dy, other = load(bodies.x, j) - x, load(bodies.y, j) - y, load(groups.labels, j)
            joined = dx * dx + dy * dy <= groups.reach**2
            changes += where(joined, abs(own - other), 0.0)
            own = where(joined, minimum(own, other), own)
            store(groups.labels, j, where(joined, own, other))
        store(groups.labels, i, own)
    return bool(changes > 0.0)


@inlined
def _covered_area(state: State, groups: _Groups) -> Lanes:
    """Compute the area under the members' discs, by clipping each to its Voronoi cell."""
    bodies, area = state.bodies, broadcast(0.0)
    for i in range(len(bodies.x)):
        for k in range(SPOKES):
            store(groups.nearness, k, 1 / groups.covers)
        for j in range(len(bodies.x)):
            dx, dy = load(bodies.x, j) - load(bodies.x, i), load(bodies.y, j) - load(bodies.y, i)
            square = dx * dx + dy * dy
            scale = 2.0 * load(groups.members, j) / (square + TINY)
            for k in range(SPOKES if j != i and square < 4 * groups.covers**2 else 0):
                nearness = scale * (dx * groups.spokes[k, 0] + dy * groups.spokes[k, 1])
                store(groups.nearness, k, maximum(nearness, load(groups.nearness, k)))
        for k in range(SPOKES):
            area += load(groups.members, i) / (load(groups.nearness, k) * load(groups.nearness, k))
    return area * (math.pi / SPOKES)
