"""How a finished controller does on episodes that neither the search nor the choice has seen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sim.backend.workers import Workers
from sim.controller import CompiledController
from sim.missions.mission import Metrics, Mission
from sim.workloads import workload_of
from swarmgrn.control.catalog import Loaded, load_controller, runnable
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.design.comparison.comparison import Estimate, bootstrap
from swarmgrn.design.racing import NEGLIGIBLE
from swarmgrn.design.training import TEST, Draws, Training

# Beyond these, a result is called poor.
MAX_BREACHES, MAX_WALL_CONTACTS = 0.03, 1.0
FITNESS = "mission fitness"  # no term of a score can have this name, since it is two words


class RivalResult(NamedTuple):
    """A shipped rival in the same episodes. A lead is paired, and positive if it does better."""

    measures: dict[str, Estimate | None]
    success_lead: Estimate | None  # The lead in the mission's first measure.
    fitness_lead: Estimate | None


def is_clear(difference: Estimate | None) -> bool:
    """Whether it is above zero at 95% confidence, and large enough to matter."""
    return difference is not None and difference.low > 0 and difference.mean > NEGLIGIBLE


@dataclass(frozen=True)
class Assessment:
    """A controller's measures on unseen episodes of its training arenas.

    Attributes:
        episodes: The number of episodes, over all the arenas.
        measures: For each of the mission's measures, its `mean` and the `low` and `high` ends of a
            95% bootstrap interval; or None if no episode had a value.
        good_success: The first measure is poor below this. None if the mission has no such level.
        rivals: For each shipped rival of the mission, its `measures` in the same episodes, and by
            how much it does better: `success_lead` in the first measure, and `fitness_lead`.
    """

    episodes: int
    measures: dict[str, Estimate | None]
    good_success: float | None = 0.9
    rivals: dict[str, RivalResult] = field(default_factory=dict)

    @property
    def better_rivals(self) -> dict[str, str]:
        """A phrase for each rival that clearly succeeds more, or ties and is clearly fitter."""
        success, found = next(iter(self.measures)), {}
        for name, (_, lead, fitness) in self.rivals.items():
            if lead and is_clear(lead):
                found[name] = f"its {success} is higher by {_formatted(lead)}"
            elif lead and lead.mean > -NEGLIGIBLE and fitness and is_clear(fitness):
                found[name] = (
                    f"it succeeds as often, and its fitness is lower by {_formatted(fitness)}"
                )
        return found

    @property
    def verdict(self) -> str:
        """Whether a shipped rival is better, in plain sentences."""
        better = self.better_rivals.items()
        sentences = [f"The shipped rival {name} is better: {why}." for name, why in better]
        if sentences:
            return "\n".join(sentences)
        if not self.rivals:
            return "No rival comes tuned for this mission. `swarmgrn tune chocolate` designs one."
        return "No shipped rival is clearly better. `swarmgrn tune` can fit one to these arenas."

    @property
    def shortcomings(self) -> list[str]:
        """A phrase for each measure that is poor."""
        if self.good_success is None:
            return []
        means = {name: each.mean if each else 0.0 for name, each in self.measures.items()}
        success, found = next(iter(means)), []
        if means[success] < self.good_success:
            found.append(f"{success} is only {means[success]:.2f}")
        if means["breaches"] > MAX_BREACHES:
            found.append(f"breaches are {means['breaches']:.2f}")
        if means["wall_contacts"] >= MAX_WALL_CONTACTS:
            found.append(f"robots touch a wall {means['wall_contacts']:.1f} times an episode")
        return found


def assess(controller: Loaded, training: Training, budget: int, workers: int | None) -> Assessment:
    """Test a controller on unseen episodes: 16 of each arena after a small search, up to 64."""
    mission, episodes = training.mission, 16 * min(max(budget // 2000, 1), 4)
    names = list(dict.fromkeys([*(each.name for each in mission.tabled()), "reversals"]))
    shipped = shipped_rivals(mission)
    with Workers(workers) as threads:
        ours, *theirs = unseen_together(
            [controller, *shipped.values()], training, episodes, threads
        )
    rivals = {
        name: RivalResult(
            _estimates(own, names),
            bootstrap(own[names[0]] - ours[names[0]]),
            bootstrap(ours[FITNESS] - own[FITNESS]),
        )
        for name, own in zip(shipped, theirs, strict=True)
    }
    return Assessment(len(ours[FITNESS]), _estimates(ours, names), mission.good_success, rivals)


def shipped_rivals(mission: Mission) -> dict[str, Loaded]:
    """Load the rivals that ship tuned for this mission. Rivals for any mission ship untuned."""
    fitting = (name for name, rival in RIVALS.items() if mission.of_targets.name in rival.missions)
    return {name: load_controller(name) for name in fitting}


def unseen_metrics(controller: Loaded, training: Training, count: int, threads: Workers) -> Metrics:
    """Every measure, and the mission's fitness, in the first test episodes of each arena."""
    return unseen_together([controller], training, count, threads)[0]


def unseen_together(
    controllers: Sequence[Loaded], training: Training, count: int, threads: Workers
) -> list[Metrics]:
    """`unseen_metrics` for several controllers, which share their starts and run as one batch."""
    tests = []
    for group, members in enumerate(training.groups):
        # With cell lists, each episode takes a block of its own.
        episodes = Draws(TEST).take(count, 1)[: 4 if members[0].uses_cell_lists else count]
        for draw in np.unique(episodes[:, 1]).tolist():
            own = episodes[episodes[:, 1] == draw].tolist()
            tests.append((training.scenario(group, draw), [training.start(group, *e) for e in own]))
    workloads = []
    for compiled in map(runnable, controllers):
        assert isinstance(compiled, CompiledController)
        workloads += [workload_of(scenario, compiled, starts) for scenario, starts in tests]
    results = iter(threads.run(workloads))
    return [
        _joined(
            [_with_fitness(scenario.mission, np.hstack(next(results))) for scenario, _ in tests]
        )
        for _ in controllers
    ]


def _with_fitness(mission: Mission, totals: np.ndarray) -> Metrics:
    return mission.metrics(totals) | {FITNESS: mission.cost(totals) + mission.roughness(totals)}


def _joined(parts: list[Metrics]) -> Metrics:
    shared = [name for name in parts[0] if all(name in part for part in parts)]
    return {name: np.concatenate([part[name] for part in parts]) for name in shared}


def _formatted(estimate: Estimate) -> str:
    return f"{estimate.mean:.3f} ({estimate.low:.3f} to {estimate.high:.3f})"


def _estimates(metrics: Metrics, names: list[str]) -> dict[str, Estimate | None]:
    found = (name for name in names if name in metrics)
    return {name: bootstrap(metrics[name][np.isfinite(metrics[name])]) for name in found}
