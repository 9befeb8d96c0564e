"""MOEA/D (Zhang and Li 2007; with DE, Li and Zhang 2009). Its constrained forms differ by rule."""

from functools import partial
from typing import NamedTuple, Unpack

import numpy as np

from evolve.algorithms.decomposition import subproblems
from evolve.algorithms.decomposition.subproblems import DECOMPOSITIONS, Subproblems, match, offer
from evolve.compiled.compiling import kernel
from evolve.compiled.draws import below, below_except, new_stream
from evolve.compiled_problem import CompiledProblem, Handle, score_one
from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Arrays, Population
from evolve.problem import DEFAULT_BUDGET, Box, Problem
from evolve.selection.constraints import ConstraintRule, Terms
from evolve.selection.rules import own_rule
from evolve.settings import flag, one_of, real, whole
from evolve.variation.real import Operators, Variation, make_variation, vary


class Generation(NamedTuple):
    """The arrays of one generation. Child `row` is bred for the subproblem `order[row]`."""

    order: np.ndarray
    local: np.ndarray  # True where mates come from the neighbourhood, not the whole population.
    neighbours: np.ndarray
    members: Arrays
    children: Arrays


class MOEAD(EvolutionaryAlgorithm):
    """MOEA/D. `neighbours` is the paper's T, `locality` its delta and `replacements` its n_r.

    As published, each child is scored before the next is bred. `batch` asks for a generation at a
    time, and raises n_r from 2 to 4. `normalize` divides each objective by its range. The front
    comes from an archive.
    """

    def __init__(
        self,
        box: Box,
        *,
        population: int = 300,
        rule: str | ConstraintRule = "cdp",
        decomposition: str = "tchebycheff",
        pbi_penalty: float = 5,
        neighbours: int | None = None,
        locality: float = 0.9,
        replacements: int | None = None,
        normalize: bool = False,
        batch: bool = False,
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
        **operators: Unpack[Operators],
    ) -> None:
        super().__init__(box, whole("population", population, 3, MAX_POPULATION), seed)
        self.rule, self.budget = own_rule(rule), whole("evaluations", evaluations, 1)
        self.form = DECOMPOSITIONS.index(one_of("decomposition", decomposition, DECOMPOSITIONS))
        self.pbi_penalty = float(real("pbi_penalty", pbi_penalty, 0))
        if neighbours is None:
            neighbours = max(self.size // 10, 3)
        self.neighbourhood_size = whole("neighbours", neighbours, 2, self.size)
        self.locality = real("locality", locality, 0, 1)
        self.normalize, self.batch = flag("normalize", normalize), flag("batch", batch)
        self.sequential = not self.batch
        if replacements is None:
            replacements = 4 if batch else 2
        self.replacements = whole("replacements", replacements, 1, MAX_POPULATION)
        self.variation = make_variation(box, self.rng, "de", **operators)

    def advance(self, problem: Problem, limit: int) -> None:
        """Run a generation. A compiled problem is called from compiled code, to the same result."""
        under_way = self.evaluations >= self.size and self._generation is None
        if self.batch or not under_way or not isinstance(problem, CompiledProblem):
            return super().advance(problem, limit)
        rows = self.done, min(self.done + whole("limit", limit, 1), self.size)
        scorer = problem.handle(), np.empty(problem.inequalities + problem.equalities)
        problem.failures += _run(
            self.round, *rows, self.variation, self.parts, self.rule.terms(), *scorer
        )
        self.evaluations += rows[1] - self.done
        self._mark_done(rows[1])

    def _begin(self) -> None:
        width, ideal = self.members.objectives.shape[1], self.members.objectives.min(axis=0)
        factors = subproblems.factors(self.form, self.size, width)
        scratch = np.empty(self.size, np.int64), new_stream(self.rng)
        self.parts = Subproblems(
            self.form, factors, self.pbi_penalty, ideal, np.ones(width), self.replacements, *scratch
        )
        self.neighbours = subproblems.neighbourhoods(self.size, width, self.neighbourhood_size)
        self.members, self.children = self._members(), self._members()
        self._mark_done(self.size)

    def _breed(self) -> np.ndarray:
        stop = self.size if self.batch else self.done + 1
        _breed_rows(self.round, self.done, stop, self.variation)
        return self.children.variables[self.done : stop]

    def _select(self, children: Population) -> None:
        rows = slice(self.done, self.done + len(children))
        self.children.objectives[rows] = children.objectives
        self.children.violation[rows] = children.violation
        self._replace(rows)
        self._mark_done(rows.stop)

    def _replace(self, rows: slice) -> None:
        terms = self.rule.terms()
        if self.batch:
            children = self.children[rows].arrays
            match(self.parts, terms, children, self.round.members, self.round.order)
        else:
            offer_rows(self.round, rows.start, rows.stop, self.parts, terms)

    def _mark_done(self, done: int) -> None:
        self.done = done % self.size
        if self.done:
            return
        self._record(self.children)
        self.rule.update(self.members, self.children, self.evaluations / self.budget)
        if self.normalize:
            finite = self.members.objectives[self.members.violation < np.inf]
            span = finite.max(axis=0, initial=-np.inf) - self.parts.ideal
            self.parts.scale[:] = 1 / np.where(span > 1e-12, span, 1)
        order, local = self.rng.permutation(self.size), self.rng.random(self.size) < self.locality
        arrays = self.members.arrays, self.children.arrays
        self.round = Generation(order, local, self.neighbours, *arrays)

    def _holdings(self) -> Population:
        if not self.archive.members or not self.done:
            return super()._holdings()
        return self.archive.joined(self.members + self.children[: self.done])


@kernel
def _breed_rows(generation: Generation, start: int, stop: int, variation: Variation) -> None:
    x, children = generation.members[0], generation.children[0]
    for row in range(start, stop):
        parent = generation.order[row]
        pool = generation.neighbours[parent] if generation.local[row] else generation.order
        a = below(variation.stream, len(pool))
        b = below_except(variation.stream, len(pool), a, a, a)
        for j in range(x.shape[1]):
            children[row, j] = x[parent, j]
        vary(variation, children[row], x[pool[a]], x[pool[b]])


@kernel
def offer_rows(
    generation: Generation, start: int, stop: int, parts: Subproblems, terms: Terms
) -> None:
    for row in range(start, stop):
        parent = generation.order[row]
        pool = generation.neighbours[parent] if generation.local[row] else generation.order
        offer(parts, terms, generation.children, row, generation.members, pool)


@kernel
def _run(
    generation: Generation,
    start: int,
    stop: int,
    variation: Variation,
    parts: Subproblems,
    terms: Terms,
    problem: Handle,
    breaches: np.ndarray,
) -> int:
    """Breed, score and offer one child after another. Returns how many failed."""
    (x, f, violation), failures = generation.children, 0
    for row in range(start, stop):
        _breed_rows(generation, row, row + 1, variation)
        violation[row] = score_one(problem, x[row], f[row], breaches)
        offer_rows(generation, row, row + 1, parts, terms)
        failures += violation[row] == np.inf
    return failures


ALGORITHMS = {
    "moead": partial(MOEAD, population=100, variation="sbx"),
    "moead-cdp": MOEAD,
    "moead-sr": partial(MOEAD, rule="sr"),
    "moead-epsilon": partial(MOEAD, rule="epsilon"),
    "cmoead": partial(MOEAD, rule="adaptive-epsilon"),
    "moead-acdp": partial(MOEAD, rule="acdp"),
    "pps-moead": partial(MOEAD, rule="push-pull"),
}
