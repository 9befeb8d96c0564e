"""The floor's paint and the lamps, and the true shade of the floor at a point."""

from typing import NamedTuple

import numpy as np

from arenas.arena import Arena
from arenas.zones import SHADES
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import Lanes, broadcast, where
from sim.world.zones import Zones, is_inside, zones_of


class Paint(NamedTuple):
    zones: Zones
    shades: np.ndarray  # for each region: -1 for black, 1 for white


def paint_of(arena: Arena) -> Paint:
    shades = [SHADES[zone.colour] for zone in arena.zones if zone.colour]
    regions = zones_of(zone.region for zone in arena.zones if zone.colour)
    return Paint(regions, np.array(shades, np.float32))


def lamps_of(arena: Arena) -> np.ndarray:
    """Rows (x, y, range)."""
    rows = [(*lamp.at, lamp.range or HUGE) for lamp in arena.lamps]
    return np.array(rows, np.float32).reshape(-1, 3)


@inlined
def shade_at(paint: Paint, x: Lanes, y: Lanes) -> Lanes:
    shade = broadcast(0.0)
    for region in range(len(paint.shades)):
        shade = where(is_inside(paint.zones, region, x, y), paint.shades[region], shade)
    return shade
