"""The distance that robots must keep from each other."""

from typing import NamedTuple

from sim.backend.lanes import broadcast, load, store, where
from sim.backend.stages import stage
from sim.missions.conduct import is_scored
from sim.state import BREACHES, State, accumulate
from sim.world.cells import near
from sim.world.tables import Rules


class Spacing(NamedTuple):
    least: float  # between centres


@stage
def find_crowding(
    rules: Rules, spacing: Spacing, state: State, score_every: int, step: int
) -> None:
    """Count robots that are too close as breaches. This runs after the mission's referee."""
    if not is_scored(rules, step, score_every):
        return
    bodies, cells, added = state.bodies, state.robot_cells, broadcast(0.0)
    for robot in range(len(bodies.x)):
        x, y, breach = load(bodies.x, robot), load(bodies.y, robot), load(bodies.breach, robot)
        for k in range(near(cells, x, y, spacing.least, len(bodies.x))):
            j = cells.found[k]
            if j != robot:
                dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
                breach = where(dx * dx + dy * dy < spacing.least**2, 1.0, breach)
        added += breach - load(bodies.breach, robot)
        store(bodies.breach, robot, breach)
    if step > rules.settle_steps:
        accumulate(state.totals, BREACHES, added)
