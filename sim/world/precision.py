"""Whether float32, in which robots move, can hold an arena's sizes and speeds."""

import math

import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError

# A tick is the gap between neighbouring float32 values. A step at top speed must span several.
FEWEST_TICKS, AMPLE_TICKS = 4, 50
DEEPEST_DENT = 0.1  # Rounding may push a robot into a wall by this fraction of its radius.
WALL_GAP = 2e-4  # A contact leaves at least this many metres, which absorb rounding.


def check_precision(arena: Arena) -> list[str]:
    """Raise InputError if rounding would spoil an episode; else warn of what it will blur."""
    robots, reach = arena.robots, _furthest_coordinate(arena)
    tick, step = float(np.spacing(np.float32(reach))), robots.max_speed * arena.task.time_step
    # A wall's direction is known to tick / radius, so a step that slides along it strays that much.
    dent = min(step, math.hypot(*arena.size)) * tick / robots.radius - (WALL_GAP + 8 * tick)

    too_short = (
        f"a step at top speed is {step:g} m, but {reach:.0f} m from the origin positions are "
        f"rounded to {tick:.2g} m; raise task.time_step or max_speed, or move the scene nearer "
        "to (0, 0)"
    )
    too_long = (
        f"a step at top speed is {step:g} m, and rounding could take a body of radius "
        f"{robots.radius:g} m as much as {dent:.2g} m into a wall; lower task.time_step or "
        "max_speed, or raise radius"
    )
    warnings = []
    for fatal, doubtful, cause in (
        (step < FEWEST_TICKS * tick, step < AMPLE_TICKS * tick, too_short),
        (dent > DEEPEST_DENT * robots.radius, dent > 0, too_long),
    ):
        if fatal:
            raise InputError(f"robots: beyond the simulator's float32 precision: {cause}")
        if doubtful:
            warnings.append(f"near the limit of the simulator's float32 precision: {cause}")
    return warnings


def _furthest_coordinate(arena: Arena) -> float:
    """The largest coordinate that robots are likely to reach."""
    if not arena.targets or any(target.flees or target.goal for target in arena.targets):
        return max(arena.size)
    on_paths = (point for target in arena.targets for point in target.path)
    positions = np.vstack([arena.robots.posed, [*arena.robots.start, *on_paths]])
    return min(float(positions.max()) + arena.task.max_distance, max(arena.size))
