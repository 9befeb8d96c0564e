"""What stands near a point or across a line, whether it is a wall or a mover."""

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask
from sim.state import State
from sim.world.movers import is_behind_mover, nearer_mover
from sim.world.tables import World
from sim.world.walls import is_hidden, sample


@inlined
def nearest_obstacle(world: World, state: State, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The distance to the nearest obstacle, to within `world.field.cell`, and its gradient."""
    distance, nx, ny = sample(world.field, x, y)
    return nearer_mover(world.patrols.radii, state.movers, x, y, distance, nx, ny)


@inlined
def in_sight(
    world: World,
    state: State,
    lists: Lanes,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    slack: Lanes,
    pending: Mask,
) -> Mask:
    """In which pending lanes the line from (x, y) along (dx, dy) is clear.

    `lists` are those of `world.seen_walls` at one of its ends. `slack` is the two ends' distances
    to obstacles less its length: a line is clear if the free discs about its ends cover it.
    """
    unsure = pending & (slack < 2 * world.field.cell)
    if not unsure:
        return pending
    hidden = is_hidden(world.seen_walls, lists, x, y, dx, dy, 0.0, unsure)
    return pending & ~(hidden | is_behind_mover(world.patrols.radii, state.movers, x, y, dx, dy))
