"""A step, stage by stage: a controller steers, then bodies move, sense and are scored."""

from sim.backend.compiling import kernel
from sim.missions.encircle.scoring import score
from sim.scenario import World
from sim.state import State
from sim.world.motion import move
from sim.world.movers import advance_movers, place_movers
from sim.world.routing import find_routes
from sim.world.sensing import sense
from sim.world.targets import move_targets, steer_targets

ROUTE_EVERY = 5  # steps


@kernel
def finish_step(world: World, state: State, step: int, score_every: int) -> None:
    """Arrive at `step`. Step 0 is the start, so nothing moves.

    With `score_every` above 1, only that share of the steps after `settle` is scored.
    """
    if step == 0:
        place_movers(world.patrols, state.movers)
    else:
        move(world, state)
        if len(world.patrols.radii):
            advance_movers(world.rules, world.patrols, state.movers, state.bodies.x, state.bodies.y)
    move_targets(world, state, step)
    sense(world, state, step)
    if step % ROUTE_EVERY == 0 and not world.rules.realistic:
        find_routes(world, state)
    steer_targets(world, state, step)
    measured = step - world.rules.settle_steps - 1
    if score_every == 1 or (measured >= 0 and measured % score_every == 0):
        score(world, state, step)
