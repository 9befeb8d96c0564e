"""`carried`: items that robots bring from a source to a nest, one at a time."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.lanes import broadcast, load, minimum, store, where
from sim.backend.records import pack
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, area_of
from sim.state import State, accumulate
from sim.world.tables import World
from sim.world.zones import Zones, is_inside, is_inside_any, zones_of

MAX_STOCK = 10_000_000  # A float32 holds every count up to this exactly.


class Carried(Gauge):
    required, optional = ("from", "to"), ("stock",)

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._ends = sources, nests = self.zones("from"), self.zones("to")
        if area_of(sources).intersection(area_of(nests)).area > 1e-12:
            raise InputError(
                f"the zones {sources[0].name!r} and {nests[0].name!r} overlap, so a robot that "
                "stood in both would deliver an item at every step; move them apart"
            )
        self._stock = values.integer("stock", keys.get("stock", MAX_STOCK), 0, MAX_STOCK)
        self._tables = [pack(zones_of(zone.region for zone in end)) for end in self._ends]
        meaning = f"items brought from {sources[0].name} to {nests[0].name}"
        self.measure = Measure("carried", meaning, True, is_count=True)

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        items = _Items(lanes.zeros(world.rules.robots), lanes.zeros(len(self._ends[0])))
        items.stocks[:] = self._stock
        return BoundGauge([_carry(state, *self._tables, items, meter)], {"load": items.loads})

    def why_idle(self) -> str | None:
        if not self._stock:
            return "its stock is 0"
        return self.why_unreachable(self._ends[0]) or self.why_unreachable(self._ends[1])


class _Items(NamedTuple):
    loads: np.ndarray  # (robot, lane): 1 while it carries an item
    stocks: np.ndarray  # (source, lane)


@stage
def _carry(
    state: State, sources: Zones, nests: Zones, items: _Items, meter: Meter, step: int
) -> None:
    bodies, brought = state.bodies, broadcast(0.0)
    for robot in range(len(bodies.x)):
        x, y, held = load(bodies.x, robot), load(bodies.y, robot), load(items.loads, robot)
        left = where(is_inside_any(nests, x, y), held, 0.0)
        brought, held = brought + left, held - left
        for source in range(len(items.stocks)):
            stock = load(items.stocks, source)
            taken = where(is_inside(sources, source, x, y), minimum(1.0 - held, stock), 0.0)
            store(items.stocks, source, stock - taken)
            held += taken
        store(items.loads, robot, held)
    if step >= meter.first:
        accumulate(state.totals, meter.row, brought)
