"""The searches that `evolve` can run, each from its settings to its front."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from evolve.algorithms.cmogp import CMOGP, ReviewedCMOGP
from evolve.checkpoints import Journal, JournalledProblem
from evolve.search import search
from evolve.selection.dominance import front_rows
from evolve.trees import Grammar
from swarmgrn.design import racing
from swarmgrn.design.batches import WIDE
from swarmgrn.design.genomes import GainSpace, Networks
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import Goals
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.design.procedure import Procedure
from swarmgrn.design.pruned_search import PrunedSearch
from swarmgrn.design.published.problem import DesignProblem
from swarmgrn.design.racing import Standings
from swarmgrn.design.random_search import RandomNetworkSearch
from swarmgrn.design.structure.procedure import StructureSearch
from swarmgrn.design.training import Training
from swarmgrn.design.whole_search import WholeSearch
from swarmgrn.networks.alphabet import Alphabet
from swarmgrn.networks.morphogens import Morphogen
from swarmgrn.networks.motifs import Motif
from swarmgrn.runs.pools import Pool

METRIC_DIGITS = 4


@dataclass(frozen=True)
class SearchSetup:
    """All that a search is given."""

    training: Training
    goals: Goals
    on_pattern: bool  # the fitness is that of the contour alone
    parts: Sequence[Morphogen | Motif]
    gains: Sequence[str]  # The names of the gains to search.
    cmogp: Mapping[str, Any]
    samples: int  # in a generation of polishing
    budget: int


class Search(ABC):
    """Making a search checks its settings. That happens before a run's folder is claimed."""

    @abstractmethod
    def run(self, journal: Journal | None, report: Callable[[], None]) -> None:
        """`report` is called between batches, and may raise to end the search."""

    @abstractmethod
    def so_far(self) -> Evolution | None:
        """Return the result so far, or None until some network has drawn a pattern."""


class Published(Search):
    def __init__(self, setup: SearchSetup, pool: Pool) -> None:
        training, alphabet = setup.training, Alphabet.of(setup.parts)
        if training.ranges or setup.goals.needs_every_step or alphabet.parts != tuple(setup.parts):
            raise InputError(
                "the published search and the pattern fitness take no range of arenas, no "
                "objective or limit of one's own, and no morphogens that leave out p1 or p2"
            )
        if setup.on_pattern and len(alphabet.morphogens) > 2:
            raise InputError("the pattern fitness runs no episode, so it knows only p1 and p2")
        fitness = "pattern" if setup.on_pattern else "swarm"
        self._problem = DesignProblem(training.scenarios, fitness, alphabet, training.seed, pool)
        self._cmogp = CMOGP(self._problem.grammar, seed=training.seed, **setup.cmogp)
        self._budget = setup.budget
        self._history: list[tuple[int, float]] = []

    def run(self, journal: Journal | None, report: Callable[[], None]) -> None:
        cmogp, history = self._cmogp, self._history
        problem = JournalledProblem(self._problem, journal) if journal else self._problem
        for used in search(cmogp, problem, self._budget):
            if cmogp.best_fitness < (history[-1][1] if history else math.inf):
                history.append((used, cmogp.best_fitness))
            if used < self._budget:
                report()

    def so_far(self) -> Evolution | None:
        if not self._history:
            return None
        front = self._cmogp.front()[::-1]
        networks = map(self._problem.network, front.variables)
        candidates = tuple(map(Candidate, networks, front.objectives[:, 0].tolist()))
        spent = self._cmogp.evaluations, self._budget, self._problem.robot_steps
        return Evolution(candidates, tuple(self._history), *spent)


class Judged(Search):
    """A search that spends its budget through a judge, and ends by validating its finalists."""

    def __init__(self, procedure: Procedure | StructureSearch, good_enough: float) -> None:
        self._procedure, self._judge, self._good_enough = procedure, procedure.judge, good_enough
        self._history: list[tuple[int, float]] = []
        self._shown: Standings | None = None
        self._front: tuple[Candidate, ...] = ()
        self._choice: int | None = None

    @abstractmethod
    def _choose(self, fitness: np.ndarray, nodes: np.ndarray) -> int:
        """Choose a finalist from `fitness`, which is (candidate, episode) on the same episodes."""

    def run(self, journal: Journal | None, report: Callable[[], None]) -> None:
        def before_batch() -> None:
            self._catch_up()
            report()

        self._judge.journal, self._judge.before_batch = journal, before_batch
        self._procedure.run()

    def so_far(self) -> Evolution | None:
        self._catch_up()
        spent = self._judge.evaluations, self._judge.budget, self._judge.robot_steps
        if not self._front:
            return None
        return Evolution(
            self._front, tuple(self._history), *spent, self._choice, good_enough=self._good_enough
        )

    def _catch_up(self) -> None:
        standings, family, judge = self._procedure.standings, self._procedure.family, self._judge
        if standings is None or standings is self._shown:
            return
        self._shown, nodes = standings, family.nodes(standings.rows)
        metrics = np.vectorize(lambda x: float(f"{x:.{METRIC_DIGITS}g}"))(standings.metrics)
        scores = racing.with_sizes(judge, metrics, nodes)
        if not np.isfinite(scores.violation).any():
            return
        rows = front_rows(scores)
        rows = rows[np.lexsort((metrics[rows, 0], nodes[rows]))]
        self._front = tuple(
            Candidate(
                family.controller(standings.rows[row]),
                float(metrics[row, 0]),
                judge.goals.named(metrics[row]),
                bool(scores.violation[row] == 0),
            )
            for row in rows
        )
        validated = self._procedure.validated
        fitness = metrics[rows, :1] if validated is None else validated[rows, :, 0]
        self._choice = self._choose(fitness, nodes[rows])
        best = float(metrics[rows, 0].min())
        sound = [entry for entry in self._history if entry[1] >= best]
        has_improved = not sound or sound[-1][1] > best
        self._history = [*sound, (judge.evaluations, best)] if has_improved else sound


class Whole(Judged):
    """The search over networks and their gains."""

    procedures: tuple[type[Procedure], ...] = (WholeSearch, PrunedSearch)  # for each revision

    def __init__(self, setup: SearchSetup, pool: Pool) -> None:
        training, family = setup.training, Networks(Alphabet.of(setup.parts))
        judge = Judge(training, family, setup.goals, setup.budget, pool)
        symbols = np.array([family.alphabet.parts.index(part) for part in setup.parts])
        known = family.grammar.symbols
        grammar = Grammar([known[symbol] for symbol in symbols])
        breeder = ReviewedCMOGP(grammar, seed=training.seed, **setup.cmogp)
        space = GainSpace(setup.gains, training.realistic)
        procedure = self.procedures[setup.goals.revision - 1]
        super().__init__(
            procedure(judge, family, breeder, space, symbols, setup.samples),
            racing.good_enough(setup.goals),
        )

    def _choose(self, fitness: np.ndarray, nodes: np.ndarray) -> int:
        return racing.smallest_not_clearly_worse(fitness, nodes, self._good_enough)


class Random(Whole):
    procedures = (RandomNetworkSearch, RandomNetworkSearch)


class Structures(Judged):
    """The search over circuits or state machines."""

    _procedure: StructureSearch

    def __init__(self, procedure: StructureSearch) -> None:
        super().__init__(procedure, -math.inf)

    def _choose(self, fitness: np.ndarray, nodes: np.ndarray) -> int:
        """Scores are noisy and the finalists are pruned already, so a smaller one must be within
        one standard error of the best."""
        scaled = fitness / self._procedure.scale
        return racing.smallest_not_clearly_worse(scaled, nodes, confidence=1.0)


# The search `wide` differs from `whole` only in the sizes that `batches` gives it.
SEARCHES: dict[str, Callable[[SearchSetup, Pool], Search]] = {
    "whole": Whole,
    WIDE: Whole,
    "published": Published,
    "random": Random,
}
