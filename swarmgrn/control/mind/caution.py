"""Adjusting a robot's gains for its lag and short sensor range, before any tuning.

The factors multiply a controller's own gains as they do the defaults. So a search starts from what
suits the robot, and a controller designed for a nimble robot is calmed on a sluggish one.
"""

import numpy as np

from sim.robots.conditions import Conditions, lags
from sim.world.tables import Rules
from swarmgrn.networks.gains import GAINS, default_gains

SLUGGISH = 0.3  # The factors apply in full from this many seconds of lag.
FACTORS = {
    "pull": 0.35,
    "approach": 0.7,
    "hurry": 0.55,
    "band": 2.5,
    "joining": 2.5,
    "spread": 0.45,
    "line_spread": 0.45,
    "area_spread": 0.45,
    "gap_length": 2.2,
    "push": 0.7,
    "space": 0.55,
    "wall_push": 1.5,
    "wall_room": 0.5,
    "wall_fading": 0.5,
}
# These fall with the rays' range: a wall that is sensed late makes the pattern jump.
BY_RAY_RANGE = ("pull", "wall_room")


def tempered(gain_rows: np.ndarray, rules: Rules, conditions: Conditions) -> np.ndarray:
    """Scale rows from `gain_row` for the robot's lag. With no lag they are unchanged."""
    if not lags(conditions):
        return gain_rows
    lag = conditions.delay + rules.max_speed / (conditions.max_acceleration or np.inf)
    factors = dict.fromkeys(GAINS, 1.0) | FACTORS
    for name in BY_RAY_RANGE:
        factors[name] *= min(conditions.ray_range / rules.standoff, 1)
    rows = np.where(np.isnan(gain_rows), list(default_gains(True).values()), gain_rows)
    return rows * np.array(list(factors.values())) ** min(lag / SLUGGISH, 1)
