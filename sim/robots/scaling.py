"""The scale of task that suits a robot: set by what it can sense, its speed and its floor."""

import math

from arenas.generators import SMALLEST_FLOOR
from arenas.inputs.errors import InputError, located
from arenas.parts import Task
from arenas.scale import USUAL, Scale
from sim.robots.conditions import Conditions
from sim.robots.sizes import Sizes

TARGET_PACE = 1 / 3  # The target's speed, as a fraction of the robots' top speed.
RADII_APART = 6.7  # The spacing along the ring, in radii, as for 20 default robots.
MIN_ROBOTS = 8
LARGEST_FLOOR = 100  # The longest side, in standoffs.


def scale_for(conditions: Conditions | None) -> Scale:
    """Return the scale for a robot. It is the default unless a body or `[arena]` is given."""
    if not (conditions and (conditions.radius or conditions.max_speed or conditions.arena)):
        return USUAL
    sizes = conditions.arena or Sizes()
    radius, top = conditions.radius or USUAL.radius, conditions.max_speed or USUAL.max_speed
    standoff = sizes.standoff or _standoff(conditions, sizes, radius)
    zoom = standoff / Task.standoff
    with located("conditions: arena"):
        _check_floor(sizes, standoff)
        task = Task(
            standoff,
            sizes.min_distance or _rounded(max(zoom * Task.min_distance, 2 * radius)),
            sizes.max_distance or _rounded(zoom * Task.max_distance),
            sizes.clearance or _rounded(max(zoom * Task.clearance, 1.4 * radius)),
            settle=math.ceil(Task.settle * max(zoom / top, 1)),
        )
    fitting = round(math.tau * standoff / (RADII_APART * radius))
    robots = sizes.robots or min(max(fitting, MIN_ROBOTS), USUAL.robots)
    return Scale(robots, radius, top, _rounded(TARGET_PACE * top), task, sizes.floor, sizes.passage)


def _standoff(conditions: Conditions, sizes: Sizes, radius: float) -> float:
    """Choose a standoff at which a robot sees the target from outside the ring, and across it."""
    longest = min(conditions.target_range, conditions.neighbour_range) / 2
    if sizes.floor:
        zoom = min(side / least for side, least in zip(sizes.floor, SMALLEST_FLOOR, strict=True))
        longest = min(longest, 0.75 * zoom * Task.standoff)
    if longest < 3 * radius:
        raise InputError(
            f"conditions: robots of radius {radius:g} m cannot ring a target at {longest:.3g} m, "
            "which is all that target_range, neighbour_range and the floor allow"
        )
    return _rounded(min(longest, max(Task.standoff, 10 * radius)))


def _check_floor(sizes: Sizes, standoff: float) -> None:
    if not sizes.floor:
        return
    width, height = (least * standoff / Task.standoff for least in SMALLEST_FLOOR)
    if sizes.floor[0] < width - 1e-9 or sizes.floor[1] < height - 1e-9:
        raise InputError(
            f"with a standoff of {standoff:g} m, floor must be at least [{width:.3g}, {height:.3g}]"
        )
    if max(sizes.floor) > LARGEST_FLOOR * standoff:
        raise InputError(
            f"with a standoff of {standoff:g} m, floor must be at most "
            f"{LARGEST_FLOOR * standoff:g} m each way"
        )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
