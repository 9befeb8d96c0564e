"""Batches of networks or of rivals' parameters, as the simulator runs them."""

from functools import partial

import numpy as np

from sim.backend import lanes
from sim.block import Block
from sim.controller import CompiledController, Stepper
from sim.robots.conditions import Conditions
from sim.robots.wheeled.hardware import devices_of, new_readings
from sim.robots.wheeled.surroundings import new_surroundings
from swarmgrn.control.gains import gains_for
from swarmgrn.control.ideal_genes import new_steering, run_ideal_genes
from swarmgrn.control.local_loop import GENES, RIVALS, Program, run_locally
from swarmgrn.control.perception import MEMORY_ROWS
from swarmgrn.control.upper_layer import Circuits, build_circuits


class GeneController(CompiledController):
    """Encoded networks: one for each episode, or a single one for all."""

    def __init__(self, symbols: np.ndarray, thetas: np.ndarray) -> None:
        self.symbols, self.thetas = symbols, thetas

    def stepper(self, block: Block) -> Stepper:
        world, symbols, thetas = (
            block.scenario.world,
            _own(self.symbols, block),
            _own(self.thetas, block),
        )
        if world.rules.realistic:
            return _local_stepper(block, GENES, build_circuits(symbols, thetas, 1), lanes.zeros(0))
        robots = world.rules.robots
        circuits, work = (
            build_circuits(symbols, thetas, robots),
            new_steering(robots, len(block.state.targets.x)),
        )
        return partial(run_ideal_genes, world, block.state, gains_for(world.rules), circuits, work)


class RivalController(CompiledController):
    """One of the rival rules, with a row of parameters for each episode or a single one for all."""

    def __init__(self, kind: str, parameters: np.ndarray) -> None:
        self.rule, self.parameters = RIVALS[kind], parameters

    def stepper(self, block: Block) -> Stepper:
        parameters = lanes.zeros(self.parameters.shape[1])
        parameters[:] = _own(self.parameters, block).take(range(lanes.WIDTH), axis=0, mode="clip").T
        no_genes = Circuits(lanes.zeros(0, 0), lanes.zeros(0), lanes.zeros(0, 0, 0))
        return _local_stepper(block, self.rule, no_genes, parameters)


def _own(rows: np.ndarray, block: Block) -> np.ndarray:
    return rows[block.episodes.start : block.episodes.stop] if len(rows) > 1 else rows


def _local_stepper(block: Block, rule: int, circuits: Circuits, parameters: np.ndarray) -> Stepper:
    scenario, rules = block.scenario, block.scenario.world.rules
    ideal = Conditions(neighbour_range=min(2 * rules.standoff, 100))
    devices = devices_of(scenario.conditions or ideal)
    program = Program(rule, gains_for(rules), circuits, parameters)
    readings = new_readings(scenario, devices)
    workspace = (
        lanes.zeros(rules.robots, MEMORY_ROWS),
        readings,
        new_surroundings(scenario, len(readings.heard)),
    )
    return partial(
        run_locally, scenario.world, block.state, devices, block.hardware, program, *workspace
    )
