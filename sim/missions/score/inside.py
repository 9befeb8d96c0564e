"""`inside`: the share of the robots whose centre is in a zone."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs.errors import unknown
from sim.backend import lanes
from sim.backend.lanes import broadcast, load, maximum, store, where
from sim.backend.records import pack
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, area_of, is_due
from sim.state import State
from sim.world.tables import World
from sim.world.zones import Zones, is_inside, zones_of


class Inside(Gauge):
    required, optional = ("zone",), ("piece",)

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._zones = self.zones()
        self._table = pack(zones_of(zone.region for zone in self._zones))
        if (piece := str(keys.get("piece", "any")).strip().lower()) not in ("fullest", "any"):
            raise unknown("piece", keys["piece"], ("fullest", "any"))
        self._fullest = piece == "fullest"
        self.marked_label = f"in {self._zones[0].name}"
        region_name = f"{'the fullest ' if self._fullest else ''}{self._zones[0].name}"
        self.measure = Measure("inside", f"share of the robots in {region_name}", True)

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        tally = _Tally(lanes.zeros(world.rules.robots), self._fullest)
        return BoundGauge([_count_inside(state, self._table, tally, meter)], in_place=tally.inside)

    def why_idle(self) -> str | None:
        areas = [zone.region.area for zone in self._zones]
        if shapely.covers(areas if self._fullest else area_of(self._zones), self.reachable).any():
            return f"the zone {self._zones[0].name!r} covers all the floor"
        return self.why_unreachable(self._zones)


class _Tally(NamedTuple):
    inside: np.ndarray  # (robot, lane)
    fullest: bool


@stage
def _count_inside(state: State, zones: Zones, tally: _Tally, meter: Meter, step: int) -> None:
    if not is_due(meter, step):
        return
    bodies = state.bodies
    most = in_any = broadcast(0.0)
    for region in range(len(zones.ends) - 1):
        count = in_any = broadcast(0.0)
        for robot in range(len(bodies.x)):
            x, y = load(bodies.x, robot), load(bodies.y, robot)
            inside = where(is_inside(zones, region, x, y), 1.0, 0.0)
            so_far = maximum(inside, load(tally.inside, robot)) if region else inside
            store(tally.inside, robot, so_far)
            count, in_any = count + inside, in_any + so_far
        most = maximum(most, count)
    add_reading(meter, state, (most if tally.fullest else in_any) / len(bodies.x))
