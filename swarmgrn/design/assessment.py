"""How a finished controller does on episodes that neither the search nor the choice has seen."""

from dataclasses import dataclass

import numpy as np

from sim.backend.workers import Workers
from sim.simulation import run_totals
from swarmgrn.control.catalog import Loaded, runnable
from swarmgrn.design.comparison.comparison import Estimate, bootstrap
from swarmgrn.design.training import TEST, Draws, Training

# Beyond these, a result is called poor.
MOST_BREACHES, MOST_WALL_CONTACTS = 0.03, 1.0


@dataclass(frozen=True)
class Assessment:
    """A controller's measures on unseen episodes of its training arenas.

    Attributes:
        episodes: How many there were, over all the arenas.
        measures: For each of the mission's measures, its `mean` and the `low` and `high` ends of a
            95% bootstrap interval; or None if no episode had a value.
        good_success: The first measure is poor below this. None if the mission has no such level.
    """

    episodes: int
    measures: dict[str, Estimate | None]
    good_success: float | None = 0.9

    @property
    def shortcomings(self) -> list[str]:
        """A phrase for each measure that is poor."""
        if self.good_success is None:
            return []
        means = {name: each.mean if each else 0.0 for name, each in self.measures.items()}
        success, found = next(iter(means)), []
        if means[success] < self.good_success:
            found.append(f"{success} is only {means[success]:.2f}")
        if means["breaches"] > MOST_BREACHES:
            found.append(f"breaches are {means['breaches']:.2f}")
        if means["wall_contacts"] >= MOST_WALL_CONTACTS:
            found.append(f"robots touch a wall {means['wall_contacts']:.1f} times an episode")
        return found


def assess(controller: Loaded, training: Training, budget: int, workers: int | None) -> Assessment:
    """From 16 episodes of each arena after a small search, to 64."""
    episodes = Draws(TEST).take(16 * min(max(budget // 2000, 1), 4), 1)
    batch, parts = runnable(controller), []
    with Workers(workers) as threads:
        for group, members in enumerate(training.groups):
            if members[0].uses_cell_lists:  # each episode then takes a block of its own
                episodes = episodes[:4]
            for draw in np.unique(episodes[:, 1]).tolist():
                scenario = training.scenario(group, draw)
                starts = [
                    training.start(group, *each)
                    for each in episodes[episodes[:, 1] == draw].tolist()
                ]
                parts.append(scenario.mission.figures(run_totals(scenario, batch, starts, threads)))  # type: ignore[arg-type]
    samples = {
        m.name: np.concatenate([part[m.name] for part in parts]) for m in training.mission.tabled()
    }
    estimates = {name: bootstrap(each[np.isfinite(each)]) for name, each in samples.items()}
    return Assessment(len(next(iter(samples.values()))), estimates, training.mission.good_success)
