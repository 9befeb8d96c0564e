"""How an infrared sensor responds to a gap, as ARGoS's e-puck plug-in models it."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import clip
from sim.backend.lanes import Lanes, minimum

# The plug-in's 298.7 d**2 - 36.9 d + 1.082, with the gap d as a share of its reach of 0.05 m.
_SQUARE, _SLOPE, _AT_CONTACT = 0.74675, -1.845, 1.082


@inlined
def proximity(gap: Lanes) -> Lanes:
    """Convert a gap, as a fraction of the reach, to a proximity: 1 at the body, 0 at the end."""
    share = minimum(gap, 1.0)
    return clip(_AT_CONTACT + share * (_SLOPE + share * _SQUARE), 0.0, 1.0)


@inlined
def gap_for(level: Lanes) -> Lanes:
    """Convert a proximity from 0 to 1 back to a gap."""
    root = math.sqrt(_SLOPE * _SLOPE - 4 * _SQUARE * (_AT_CONTACT - level))
    return (-_SLOPE - root) * (0.5 / _SQUARE)
