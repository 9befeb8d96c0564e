"""Gains as the compiled code reads them: one for each lane, in metres and seconds."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.backend.lanes import WIDTH
from sim.backend.structs import constants
from sim.world.tables import Rules
from swarmgrn.networks.gains import GAINS, default_gains

STABLE_STEP = 0.1  # seconds; with a longer one, every rate falls in proportion
COLUMN = {name: column for column, name in enumerate(GAINS)}
_LANES = np.arange(WIDTH)

if TYPE_CHECKING:
    ScaledGains = Any
else:
    ScaledGains = constants("Gains", GAINS)


def gain_row(gains: Mapping[str, float]) -> np.ndarray:
    """Return gains as a row in the order of GAINS, with NaN for each that keeps its default."""
    return np.array([gains.get(name, np.nan) for name in GAINS])


def scaled_rows(rows: np.ndarray, rules: Rules, realistic: bool) -> np.ndarray:
    """Convert rows from `gain_row` to float32 rows in metres and seconds."""
    defaults, units = _defaults_and_units(rules, realistic)
    scaled = (np.where(np.isnan(rows), defaults, rows) * units).astype(np.float32)
    scaled[:, COLUMN["wall_room"]] += max(rules.clearance, rules.radius)
    if not realistic:  # the inner loop looks no further for neighbours
        scaled[:, COLUMN["space"]] = np.minimum(scaled[:, COLUMN["space"]], rules.neighbour_range)
    return scaled


def in_lanes(scaled: np.ndarray) -> ScaledGains:
    """Put a scaled row in each lane. Spare lanes repeat the last."""
    return ScaledGains.of(scaled.take(_LANES, axis=0, mode="clip").T)


@lru_cache(16)
def _defaults_and_units(rules: Rules, realistic: bool) -> np.ndarray:
    units = {
        "rate": STABLE_STEP / max(rules.time_step, STABLE_STEP),
        "top speed": rules.max_speed,
        "standoff": rules.standoff,
        "radius": rules.radius,
        "per radius": 1 / rules.radius,
        "body": max(rules.radius, rules.standoff / 30),  # a radius, unless the robots are tiny
        "stride": rules.max_speed * rules.time_step,
    }
    defaults = list(default_gains(realistic).values())
    return np.array([defaults, [units.get(gain.unit, 1) for gain in GAINS.values()]])
