"""Episodes that are also judged by a fitness of the user's own."""

from collections.abc import Iterator, Sequence

import numpy as np

from sim.backend.stages import StagePlan
from sim.controller import Controller
from sim.measures import Measures
from sim.scenario import Scenario
from sim.simulation import Simulation
from sim.trajectories import Trajectories
from swarmgrn.design.objectives import Goal, Goals


def run_judged(
    scenario: Scenario, controller: Controller, seeds: Sequence[int], fitness: Goal
) -> Iterator[tuple[float | None, Measures]]:
    """Each episode's fitness, as a search would see it, and its measures.

    A fitness that is not finite has no value. Positions are large, so one block runs at a time.
    """
    goals, robots = Goals(scenario.mission, fitness), scenario.arena.robots.count
    for span in scenario.blocks_of(len(seeds)):
        simulation = Simulation(scenario, controller, [scenario.start(seeds[k]) for k in span])
        state, trajectories = simulation.blocks[0].state, Trajectories(scenario)
        recording = StagePlan([trajectories.recording(state)], robots)
        recording.run(0)
        while not simulation.finished:
            simulation.advance(trajectories.track.every)
            recording.run(simulation.step)
        totals = state.totals[:, : len(span)]
        kept = trajectories.arrays(trajectories.track.positions[..., : len(span)])
        metrics = goals.metrics(scenario.mission, totals, kept)[:, 0]
        found = [value if np.isfinite(value) else None for value in metrics.tolist()]
        yield from zip(found, simulation.measures(), strict=True)
