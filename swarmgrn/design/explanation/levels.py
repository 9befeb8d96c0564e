"""Each gene's level in each robot through one episode."""

import math
from collections import defaultdict

import numpy as np

from sim.scenario import Scenario
from sim.simulation import Simulation
from sim.state import Start
from swarmgrn.control.catalog import runnable
from swarmgrn.control.pattern.kind import GeneController
from swarmgrn.control.pattern.watching import WatchedGeneController
from swarmgrn.design.explanation.knockouts import Explicable

MAX_TIMES = 1000
MAX_LEVELS = 5_000_000  # The limit on stored levels. Above it, they are sampled less often.
_PREFIX = "gene:"


def gene_levels(
    controller: Explicable, scenario: Scenario, start: Start
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The times, and each gene's levels as (time, robot)."""
    compiled = runnable(controller)
    if isinstance(compiled, GeneController):
        compiled = WatchedGeneController(compiled.gains, compiled.networks)
    simulation = Simulation(scenario, compiled, [start])
    layers = {
        name.removeprefix(_PREFIX): layer
        for name, layer in simulation.blocks[0].layers.items()
        if name.startswith(_PREFIX)
    }
    most = min(MAX_TIMES, MAX_LEVELS / max(len(layers) * scenario.arena.robots.count, 1))
    times, levels = [], defaultdict(list)
    while layers and not simulation.finished:
        simulation.advance(math.ceil(scenario.steps / most))
        times.append(round(simulation.step * scenario.arena.task.time_step, 9))
        for name, layer in layers.items():
            levels[name].append(layer[:, 0].copy())
    return np.array(times), {name: np.array(rows) for name, rows in levels.items()}
