"""What a measure of `[[score]]` provides. A new one subclasses `Gauge`, with a row in `catalog`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.regions import split_floor
from arenas.inputs.errors import located
from arenas.zones import Zone
from sim.backend.compiling import inlined
from sim.backend.lanes import WIDTH, Lanes, broadcast, lane_value
from sim.backend.stages import Call
from sim.measures import Measure
from sim.missions.marks import Mark
from sim.state import State, accumulate
from sim.world.tables import World

ROWS = 2  # Each term takes two rows of `State.totals`: a sum and a count of readings.


class Meter(NamedTuple):
    """Where a term keeps its total, and at which steps it takes a reading."""

    row: int
    first: int
    last: int
    every: int  # The steps between readings, counted back from the last step.
    keeps_latest: bool  # Whether a reading replaces the earlier ones.


@inlined
def is_due(meter: Meter, step: int) -> bool:
    return step >= meter.first and (meter.last - step) % meter.every == 0


@inlined
def add_reading(meter: Meter, state: State, value: Lanes) -> None:
    """Add a reading to the term's total."""
    if meter.keeps_latest:
        for lane in range(WIDTH):
            state.totals[meter.row, lane] = lane_value(value, lane)
    else:
        accumulate(state.totals, meter.row, value)
        accumulate(state.totals, meter.row + 1, broadcast(1.0))


class BoundGauge(NamedTuple):
    """A gauge's stages and arrays for one block."""

    stages: list[Call]
    layers: Mapping[str, np.ndarray] = {}  # Arrays (robot, lane) for frames to show.
    in_place: np.ndarray | None = None  # (robot, lane): 1 for the robots that a picture marks


class Gauge(ABC):
    """The measure of one term in one arena. The constructor checks the term's keys."""

    required: ClassVar[tuple[str, ...]] = ()
    optional: ClassVar[tuple[str, ...]] = ()
    reads_glow: ClassVar[bool] = False
    measure: Measure  # A count is totalled over the episode, and is read at every step.
    marked_label = ""  # The legend's label for the robots that `BoundGauge.in_place` marks.
    wants_trails = False  # Whether pictures should show everywhere that robots have been.

    def __init__(self, arena: Arena, keys: Mapping[str, Any]) -> None:
        self.arena, self.keys = arena, keys

    @abstractmethod
    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        """Bind the gauge to a state that has just been restarted."""

    def why_idle(self) -> str | None:
        """Why no swarm could change this measure, if none could."""
        return None

    def floor_marks(self) -> list[Mark]:
        """What pictures draw for this term. Zones are drawn anyway."""
        return []

    def zones(self, key: str = "zone") -> list[Zone]:
        """Return the zones that one of the term's keys names."""
        with located(key):
            return self.arena.zones_named(self.keys[key])

    @cached_property
    def reachable(self) -> shapely.Geometry:
        """The region that a robot's centre can reach."""
        return shapely.union_all(split_floor(self.arena, self.arena.robots.radius)[0])

    def why_unreachable(self, zones: list[Zone]) -> str | None:
        if area_of(zones).intersects(self.reachable):
            return None
        return f"no robot can get into the zone {zones[0].name!r}"


def area_of(zones: list[Zone]) -> shapely.Geometry:
    return shapely.union_all([zone.region.area for zone in zones])
