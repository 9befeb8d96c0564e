"""The totals that every mission keeps: steps scored, breaches, travel and reversals."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE
from sim.backend.lanes import broadcast, load, store, where
from sim.backend.stages import Call, stage
from sim.state import BREACHES, REVERSALS, SCORED_STEPS, TRAVEL, State, accumulate
from sim.world.movers import nearer_mover
from sim.world.nearby_walls import is_near_wall
from sim.world.tables import Rules, World
from sim.world.zones import Zones, signed_distance

STILL = 1e-4  # A move below this fraction of a step at top speed is only rounding error.


@inlined
def is_scored(rules: Rules, step: int, score_every: int) -> bool:
    """Test whether a step is scored.

    With `score_every` 1, steps before `settle` are examined too, but add nothing to the totals of
    fractions.
    """
    measured = step - rules.settle_steps - 1
    return score_every == 1 or (measured >= 0 and measured % score_every == 0)


def conduct_stages(
    world: World, state: State, score_every: int, keep_from_targets: bool = True
) -> list[Call]:
    stages = [_find_breaches(world, state, score_every, int(keep_from_targets))]
    if len(world.avoided.edges):
        stages.append(_find_trespassers(world.rules, world.avoided, state, score_every))
    return [
        *stages,
        _add_up(world, state, score_every),
        _count_reversals(world.rules, state, score_every),
    ]


@stage
def _find_breaches(
    world: World, state: State, score_every: int, keep_from_targets: int, step: int
) -> None:
    bodies, rules = state.bodies, world.rules
    if not is_scored(rules, step, score_every):
        return
    for robot in range(len(bodies.x)):
        to_wall = load(state.senses.wall_distance, robot)
        breach = load(bodies.to_target, robot) < rules.min_distance * keep_from_targets
        breach = breach | (to_wall < rules.clearance - world.field.cell)
        unsure = ~breach & (to_wall < rules.clearance + world.field.cell)
        if unsure:
            x, y, far = load(bodies.x, robot), load(bodies.y, robot), broadcast(HUGE)
            to_mover = nearer_mover(world.patrols.radii, state.movers, x, y, far, x, y)[0]
            breach = breach | (to_mover < rules.clearance)
            breach = breach | (
                unsure & is_near_wall(world, state.close_walls, robot, x, y, rules.clearance)
            )
        store(bodies.breach, robot, where(breach, 1.0, 0.0))


@stage
def _find_trespassers(
    rules: Rules, zones: Zones, state: State, score_every: int, step: int
) -> None:
    bodies = state.bodies
    for robot in range(len(bodies.x) if is_scored(rules, step, score_every) else 0):
        inside = signed_distance(zones, load(bodies.x, robot), load(bodies.y, robot))[0] < 0.0
        store(bodies.breach, robot, where(inside, 1.0, load(bodies.breach, robot)))


@stage
def _add_up(world: World, state: State, score_every: int, step: int) -> None:
    if not is_scored(world.rules, step, score_every):
        return
    bodies = state.bodies
    breaches = travel = broadcast(0.0)
    for robot in range(len(bodies.x)):
        dx, dy = load(bodies.step_x, robot), load(bodies.step_y, robot)
        travel += math.sqrt(dx * dx + dy * dy)
        breaches += load(bodies.breach, robot)
    accumulate(state.totals, TRAVEL, travel * score_every)
    if step > world.rules.settle_steps:
        accumulate(state.totals, SCORED_STEPS, broadcast(1.0))
        accumulate(state.totals, BREACHES, breaches)


@stage
def _count_reversals(rules: Rules, state: State, score_every: int, step: int) -> None:
    """A robot reverses when two moves in a row have a negative dot product."""
    bodies = state.bodies
    if step > rules.settle_steps and is_scored(rules, step, score_every):
        least, reversals = -((STILL * rules.max_speed * rules.time_step) ** 2), broadcast(0.0)
        for robot in range(len(bodies.x)):
            along = load(bodies.step_x, robot) * load(bodies.last_step_x, robot)
            along += load(bodies.step_y, robot) * load(bodies.last_step_y, robot)
            reversals += where(along < least, 1.0, 0.0)
        accumulate(state.totals, REVERSALS, reversals)
    if is_scored(rules, step + 1, score_every):
        for robot in range(len(bodies.x)):
            store(bodies.last_step_x, robot, load(bodies.step_x, robot))
            store(bodies.last_step_y, robot, load(bodies.step_y, robot))
