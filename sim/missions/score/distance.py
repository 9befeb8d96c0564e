"""`distance`: the mean distance from the points of a region to the nearest robot."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.regions import free_floor
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.lane_math import HUGE
from sim.backend.lanes import broadcast, load, minimum, store, where
from sim.backend.records import pack
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, area_of, is_due
from sim.state import State
from sim.world.tables import World
from sim.world.zones import Zones, is_inside_any, signed_distance, zones_of

AREA_POINTS, EDGE_POINTS = 1000, 240  # The region is sampled at about this many points.
MAX_CANDIDATES = 1_000_000  # This bounds the work for a region that fills little of its box.


class Distance(Gauge):
    optional = ("zone", "edge", "within")

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._on_edge = values.boolean("edge", keys.get("edge", False))
        for key in ("edge", "within"):
            if "zone" not in keys and keys.get(key, False) is not False:
                raise InputError(f"{key} needs a zone")
        self._zones = self.zones() if "zone" in keys else []
        self._within = values.number("within", keys["within"], 0, 1e6) if "within" in keys else HUGE
        self.marked_label = "counted" if "within" in keys else ""
        region_name = self._zones[0].name if self._zones else "the floor"
        region_name = f"the edge of {region_name}" if self._on_edge else region_name
        meaning = f"mean distance from {region_name} to the nearest robot, m"
        self.measure = Measure("distance", meaning, False, unit="m")
        self._region = area_of(self._zones).boundary if self._on_edge else free_floor(arena)
        if self._zones and not self._on_edge:
            self._region = self._region.intersection(area_of(self._zones))
        if not (self._on_edge or self._region.area):
            raise InputError(f"obstacles cover all of {region_name}")

    @cached_property
    def _samples(self) -> "_Samples":
        hull = shapely.get_coordinates(self._region.convex_hull)
        diameter = float(np.linalg.norm(hull[:, None] - hull, axis=-1).max())
        zones = zones_of(zone.region for zone in self._zones)
        points = self._points().astype(np.float32)
        return pack(_Samples(points, zones, self._on_edge, self._within, diameter))

    def _points(self) -> np.ndarray:
        region = self._region
        if self._on_edge:
            shares = (np.arange(EDGE_POINTS) + 0.5) / EDGE_POINTS
            return shapely.get_coordinates(region.interpolate(shares, normalized=True))
        corner, far = np.reshape(region.bounds, (2, 2))
        count = int(min(AREA_POINTS * np.prod(far - corner) / region.area, MAX_CANDIDATES))
        # A Fibonacci lattice is even, and does not line up with walls as a square one would.
        order = np.arange(count) + 0.5
        shares = np.column_stack([order / count, order * (math.sqrt(5) - 1) / 2 % 1])
        points = corner + shares * (far - corner)
        kept = points[shapely.contains_xy(region, *points.T)]
        return kept if len(kept) else shapely.get_coordinates(region.representative_point())

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        counted = _Counted(*lanes.zeros(2, world.rules.robots))
        stages = [_measure_distance(world, state, self._samples, counted, meter)]
        return BoundGauge(stages, in_place=counted.flags if self._within < HUGE else None)

    def why_idle(self) -> str | None:
        if self._zones and self._region.distance(self.reachable) > self._within:
            return f"no robot can get within {self._within:g} m of {self._zones[0].name!r}"
        if self._on_edge and not self._within:
            return "no robot stands exactly on an edge; raise within"
        return None


class _Samples(NamedTuple):
    points: np.ndarray  # (point, xy)
    zones: Zones
    on_edge: bool
    within: float
    diameter: float


class _Counted(NamedTuple):
    flags: np.ndarray  # (robot, lane): 1 if the robot counts
    penalties: np.ndarray  # added to its squared distances: 0 if it counts, or else huge


@stage
def _measure_distance(
    world: World, state: State, samples: _Samples, counted: _Counted, meter: Meter, step: int
) -> None:
    if not is_due(meter, step):
        return
    bodies, total = state.bodies, broadcast(0.0)
    for robot in range(len(bodies.x)):
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        counts = ~is_inside_any(world.avoided, x, y)
        if samples.within < HUGE:
            gap = signed_distance(samples.zones, x, y)[0]
            counts = counts & ((abs(gap) if samples.on_edge else gap) <= samples.within)
        store(counted.flags, robot, where(counts, 1.0, 0.0))
        store(counted.penalties, robot, where(counts, 0.0, HUGE))
    for point in range(len(samples.points)):
        x, y = broadcast(samples.points[point, 0]), broadcast(samples.points[point, 1])
        least = broadcast(HUGE)
        for robot in range(len(bodies.x)):
            dx, dy = load(bodies.x, robot) - x, load(bodies.y, robot) - y
            least = minimum(dx * dx + (dy * dy + load(counted.penalties, robot)), least)
        total += where(least < HUGE, math.sqrt(least), samples.diameter)
    add_reading(meter, state, total / len(samples.points))
