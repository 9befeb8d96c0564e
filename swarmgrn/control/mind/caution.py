"""How a robot's lag and short sight temper its gains, before any tuning.

The factors multiply a controller's own gains as they do the defaults. So a search starts from what
suits the robot, and a controller designed for a nimble robot is calmed on a sluggish one.
"""

import numpy as np

from sim.robots.conditions import Conditions, lags
from sim.world.tables import Rules
from swarmgrn.networks.gains import GAINS, default_gains

SLUGGISH = 0.3  # seconds of lag, from which the factors hold in full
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
# A wall that is felt only at the last moment makes the pattern jump, which must not be chased.
BY_RAY_RANGE = ("pull", "wall_room")


def tempered(gain_rows: np.ndarray, rules: Rules, conditions: Conditions) -> np.ndarray:
    """Rows as `gain_row` makes them. Those of a robot with no lag come back as they are."""
    if not lags(conditions):
        return gain_rows
    lag = conditions.delay + rules.max_speed / (conditions.max_acceleration or np.inf)
    factors = dict.fromkeys(GAINS, 1.0) | FACTORS
    for name in BY_RAY_RANGE:
        factors[name] *= min(conditions.ray_range / rules.standoff, 1)
    rows = np.where(np.isnan(gain_rows), list(default_gains(True).values()), gain_rows)
    return rows * np.array(list(factors.values())) ** min(lag / SLUGGISH, 1)
