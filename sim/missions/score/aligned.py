"""`aligned`: the length of the robots' mean velocity, over their top speed."""

import math

from sim.backend.lanes import broadcast, load
from sim.backend.stages import stage
from sim.measures import Measure
from sim.missions.score.gauge import BoundGauge, Gauge, Meter, add_reading, is_due
from sim.state import State
from sim.world.tables import World


class Aligned(Gauge):
    measure = Measure("aligned", "length of the mean velocity, over the top speed", True)

    def start(self, world: World, state: State, meter: Meter) -> BoundGauge:
        return BoundGauge([_measure_alignment(world, state, meter)])


@stage
def _measure_alignment(world: World, state: State, meter: Meter, step: int) -> None:
    if not is_due(meter, step):
        return
    bodies, rules = state.bodies, world.rules
    dx = dy = broadcast(0.0)
    for robot in range(len(bodies.x)):
        dx, dy = dx + load(bodies.step_x, robot), dy + load(bodies.step_y, robot)
    furthest = rules.robots * rules.max_speed * rules.time_step
    add_reading(meter, state, math.sqrt(dx * dx + dy * dy) / furthest)
