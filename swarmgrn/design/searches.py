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
from swarmgrn.design.genomes import GainSpace, Networks
from swarmgrn.design.judge import Judge
from swarmgrn.design.objectives import Goals
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.design.procedure import Procedure
from swarmgrn.design.pruned_search import PrunedSearch
from swarmgrn.design.published.problem import DesignProblem
from swarmgrn.design.racing import Standings
from swarmgrn.design.random_search import RandomNetworkSearch
from swarmgrn.design.structure.procedure import PARENTS, RandomStructures, StructureSearch
from swarmgrn.design.structure.space import Space
from swarmgrn.design.training import Training
from swarmgrn.design.whole_search import WholeSearch
from swarmgrn.networks.alphabet import Alphabet
from swarmgrn.networks.morphogens import Morphogen
from swarmgrn.networks.motifs import Motif
from swarmgrn.runs.pools import Pool

FIGURE_DIGITS = 4


@dataclass(frozen=True)
class Brief:
    """All that a search is given."""

    training: Training
    goals: Goals
    on_pattern: bool  # the fitness is that of the contour alone
    parts: Sequence[Morphogen | Motif]
    gains: Sequence[str]  # The names of the gains to search.
    cmogp: Mapping[str, Any]
    budget: int


class Search(ABC):
    @abstractmethod
    def __init__(self, brief: Brief, pool: Pool) -> None:
        """Check the settings. This happens before a run's folder is claimed."""

    @abstractmethod
    def run(self, journal: Journal | None, report: Callable[[], None]) -> None:
        """`report` is called between batches, and may raise to end the search."""

    @abstractmethod
    def so_far(self) -> Evolution | None:
        """Return the result so far, or None until some network has drawn a pattern."""


class Published(Search):
    def __init__(self, brief: Brief, pool: Pool) -> None:
        training, alphabet = brief.training, Alphabet.of(brief.parts)
        if training.ranges or brief.goals.needs_every_step or alphabet.parts != tuple(brief.parts):
            raise InputError(
                "the published search and the pattern fitness take no range of arenas, no "
                "objective or limit of one's own, and no morphogens that leave out p1 or p2"
            )
        if brief.on_pattern and len(alphabet.morphogens) > 2:
            raise InputError("the pattern fitness runs no episode, so it knows only p1 and p2")
        fitness = "pattern" if brief.on_pattern else "swarm"
        self._problem = DesignProblem(training.scenarios, fitness, alphabet, training.seed, pool)
        self._cmogp = CMOGP(self._problem.grammar, seed=training.seed, **brief.cmogp)
        self._budget = brief.budget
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


class Whole(Search):
    procedures: tuple[type[Procedure], ...] = (WholeSearch, PrunedSearch)  # for each revision

    def __init__(self, brief: Brief, pool: Pool) -> None:
        training, family = brief.training, Networks(Alphabet.of(brief.parts))
        self._judge = Judge(training, family, brief.goals, brief.budget, pool)
        places = np.array([family.alphabet.parts.index(part) for part in brief.parts])
        grammar = Grammar([family.grammar.symbols[place] for place in places])
        breeder = ReviewedCMOGP(grammar, seed=training.seed, **brief.cmogp)
        space = GainSpace(brief.gains, training.realistic)
        procedure = self.procedures[brief.goals.revision - 1]
        self._begin(procedure(self._judge, family, breeder, space, places))
        self._good_enough = racing.good_enough(brief.goals)

    def _begin(self, search: Any) -> None:
        self._search, self._good_enough = search, -math.inf
        self._history: list[tuple[int, float]] = []
        self._shown: Standings | None = None
        self._front: tuple[Candidate, ...] = ()
        self._choice: int | None = None

    def _choose(self, fitness: np.ndarray, nodes: np.ndarray) -> int:
        """Choose a finalist from `fitness`, which is (candidate, episode) on the same episodes."""
        return racing.smallest_not_clearly_worse(fitness, nodes, self._good_enough)

    def run(self, journal: Journal | None, report: Callable[[], None]) -> None:
        def before_batch() -> None:
            self._catch_up()
            report()

        self._judge.journal, self._judge.before_batch = journal, before_batch
        self._search.run()

    def so_far(self) -> Evolution | None:
        self._catch_up()
        spent = self._judge.evaluations, self._judge.budget, self._judge.robot_steps
        if not self._front:
            return None
        return Evolution(
            self._front, tuple(self._history), *spent, self._choice, good_enough=self._good_enough
        )

    def _catch_up(self) -> None:
        standings, family, judge = self._search.standings, self._search.family, self._judge
        if standings is None or standings is self._shown:
            return
        self._shown, nodes = standings, family.nodes(standings.rows)
        figures = np.vectorize(lambda x: float(f"{x:.{FIGURE_DIGITS}g}"))(standings.figures)
        scores = racing.with_sizes(judge, figures, nodes)
        if not np.isfinite(scores.violation).any():
            return
        rows = front_rows(scores)
        rows = rows[np.lexsort((figures[rows, 0], nodes[rows]))]
        self._front = tuple(
            Candidate(
                family.controller(standings.rows[row]),
                float(figures[row, 0]),
                judge.goals.named(figures[row]),
                bool(scores.violation[row] == 0),
            )
            for row in rows
        )
        validated = self._search.validated
        fitness = figures[rows, :1] if validated is None else validated[rows, :, 0]
        self._choice = self._choose(fitness, nodes[rows])
        best = float(figures[rows, 0].min())
        sound = [entry for entry in self._history if entry[1] >= best]
        has_improved = not sound or sound[-1][1] > best
        self._history = [*sound, (judge.evaluations, best)] if has_improved else sound


class Random(Whole):
    procedures = (RandomNetworkSearch, RandomNetworkSearch)


class Structures(Whole):
    """The search over circuits or state machines."""

    def __init__(self, judge: Judge, space: Space, search: str, parents: int = PARENTS) -> None:
        self._judge = judge
        procedure = RandomStructures if search == "random" else StructureSearch
        self._begin(procedure(judge, space, parents, judge.training.seed))

    def _choose(self, fitness: np.ndarray, nodes: np.ndarray) -> int:
        """Scores are noisy and the finalists are pruned already, so a smaller one must be within
        one standard error of the best."""
        scaled = fitness / self._search.scale
        return racing.smallest_not_clearly_worse(scaled, nodes, confidence=1.0)


SEARCHES: dict[str, type[Search]] = {"whole": Whole, "published": Published, "random": Random}
