"""`showing`: how well the robots' glow marks out a zone."""

from collections.abc import Mapping
from typing import Any

from arenas.arena import Arena
from sim.backend.lanes import broadcast, load, maximum, where
from sim.backend.records import pack
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, is_due
from sim.state import State
from sim.world.tables import World
from sim.world.zones import Zones, is_inside_any, zones_of

GLOWING = 0.5  # A robot counts as glowing above this level.


class Showing(Gauge):
    required = ("zone",)
    reads_glow = True

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        super().__init__(arena, keys)
        self._table = pack(zones_of(zone.region for zone in self.zones()))
        meaning = f"how well robots glow in {self.zones()[0].name}, and nowhere else"
        self.measure = Measure("showing", meaning, True)

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        stages = [_measure_showing(state, self._table, meter)]
        return BoundGauge(stages, {"glow": state.bodies.glow})

    def why_idle(self) -> str | None:
        return self.why_unreachable(self.zones())


@stage
def _measure_showing(state: State, zones: Zones, meter: Meter, step: int) -> None:
    if not is_due(meter, step):
        return
    bodies = state.bodies
    inside = lit_inside = dark_outside = broadcast(0.0)
    for robot in range(len(bodies.x)):
        is_in = is_inside_any(zones, load(bodies.x, robot), load(bodies.y, robot))
        glows = load(bodies.glow, robot) > GLOWING
        inside += where(is_in, 1.0, 0.0)
        lit_inside += where(is_in & glows, 1.0, 0.0)
        dark_outside += where(is_in | glows, 0.0, 1.0)
    outside = len(bodies.x) - inside
    shares = lit_inside / maximum(inside, 1.0) + dark_outside / maximum(outside, 1.0)
    add_reading(meter, state, 0.5 * shares)
