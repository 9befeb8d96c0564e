"""The stages that every step has. `Block.calls` puts them in order with the mission's."""

from sim.backend.stages import stage
from sim.state import State
from sim.world.motion import move
from sim.world.movers import advance_movers, place_movers
from sim.world.sensing import sense
from sim.world.tables import World
from sim.world.targets import lead_targets, move_targets


@stage
def move_bodies(world: World, state: State, step: int) -> None:
    """Move the robots and the movers. Step 0 only sets up the start."""
    if step == 0:
        place_movers(world.patrols, state.movers)
    else:
        move(world, state)
        if len(world.patrols.radii):
            advance_movers(world.rules, world.patrols, state.movers, state.bodies.x, state.bodies.y)


@stage
def look_around(world: World, state: State, step: int) -> None:
    """Move the targets, and compute the ground truth about each robot's surroundings."""
    move_targets(world, state, step)
    sense(world, state, step)
    lead_targets(world, state)
