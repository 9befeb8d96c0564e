"""LSHADE44 as Yi Fang's thesis states it (Shantou 2018, chapter 3), and its two epsilon forms.

Four DE strategies compete: current-to-pbest/1 and randrl/1, each with binomial and exponential
crossover. The members are kept sorted, best first, so a lower row is a better candidate.
"""

from collections import deque
from functools import partial

import numpy as np

from evolve.compiled.compiling import allocating_kernel, choose, helper, kernel
from evolve.compiled.draws import below, below_except, cauchy, new_stream, normal, uniform
from evolve.evolution import MAX_POPULATION, EvolutionaryAlgorithm
from evolve.population import Arrays, Population
from evolve.problem import DEFAULT_BUDGET, Box
from evolve.selection.constraints import ConstraintRule, Terms, judge_one
from evolve.selection.rules import own_rule
from evolve.selection.sorting import copy_row, row_order
from evolve.settings import one_of, real, whole

SAFE_POPULATION, MIN_GENERATIONS = 100, 50
STALL_GENERATIONS, STALL_GAIN = 10, 0.01
STRATEGIES = 4
PRIOR_WINS, MIN_PROBABILITY = 2, 0.05  # These are the paper's n_0 and delta.
SPREAD = 0.1  # The spread of F and CR about their values in the memory.
MAX_GAIN = 1e100  # This caps the infinite gain from beating a failed evaluation.
STRATEGY, F, CR, GAIN = range(4)  # These are the columns of a trial's record.
WINS, SLOT = range(2)  # These are the columns of a strategy's tally.


class LSHADE44(EvolutionaryAlgorithm):
    """LSHADE44. The population shrinks from `population` to `final_population` over the budget.

    `memory` is the paper's H and `elite` its p. The result is the best point ever evaluated.

    Fang starts with 10 members a variable, which stalls on problems with few variables, so the
    default here is at least 100 if the budget is 5,000 or more. `stuck="release"`, our addition,
    restarts a population that has stalled outside the feasible region; `stay` leaves it, as Fang
    does.
    """

    single_objective = True

    def __init__(
        self,
        box: Box,
        *,
        population: int | None = None,
        final_population: int = 5,
        memory: int = 10,
        elite: float = 0.2,
        rule: str | ConstraintRule = "cdp",
        stuck: str = "release",
        evaluations: int = DEFAULT_BUDGET,
        seed: int = 0,
    ) -> None:
        self.budget = whole("evaluations", evaluations, 1)
        default = max(10 * len(box.lower), min(self.budget // MIN_GENERATIONS, SAFE_POPULATION))
        size = min(default, MAX_POPULATION) if population is None else population
        super().__init__(box, whole("population", size, 5, MAX_POPULATION), seed)
        self.final_size = whole("final_population", final_population, 4, self.size)
        self.elite, self.rule = real("elite", elite, 0, 1), own_rule(rule)
        self.releasing = one_of("stuck", stuck, ("release", "stay")) == "release"
        # The lowest violation of each recent generation.
        self.violations: deque[float] = deque(maxlen=STALL_GENERATIONS)
        self.restarting = False
        self.memory = np.full((STRATEGIES, whole("memory", memory, 1, 1000), 2), 0.5)
        self.tally = np.zeros((STRATEGIES, 2), dtype=np.int64)
        self.records = np.zeros((self.size, 4))
        self.stream = new_stream(self.rng)

    def _begin(self) -> None:
        self.archive.add(self.members)
        self._sort_and_shrink(self.members)

    def _breed(self) -> np.ndarray:
        x, box = self.members.variables, self.box
        if self.restarting:
            return box.sample(len(x), self.rng)
        trials, elite = x.copy(), max(1, round(self.elite * len(x)))
        state = self.tally, self.memory, self.records, self.stream
        _make_trials(x, trials, elite, box.lower, box.upper, *state)
        return trials

    def _select(self, children: Population) -> None:
        assert self.archive.members is not None
        if self.restarting:
            self.archive.add(children)
            self.members = children + self.members[len(children) :]
            self.violations.clear()
        else:
            arrays = self.members.arrays, children.arrays, self.archive.members.arrays
            _accept(*arrays, self.rule.terms(), self.tally, self.memory, self.records, self.stream)
        self._sort_and_shrink(children)
        self.restarting = self.releasing and self._has_stalled()

    def _has_stalled(self) -> bool:
        """Test whether the members have converged, and stopped improving, while infeasible."""
        least, most = self.members.violation[0], self.members.violation[-1]
        if least <= self.rule.epsilon:
            self.violations.clear()
            return False
        self.violations.append(least)
        enough = least * (1 + STALL_GAIN)
        return len(self.violations) == STALL_GENERATIONS and max(most, self.violations[0]) < enough

    def _sort_and_shrink(self, newcomers: Population) -> None:
        members, spent = self.members, min(self.evaluations / self.budget, 1)
        self.rule.update(members, newcomers, spent)
        order = _best_first(members.objectives, members.violation, self.rule.terms())
        self.members = members[order[: round(self.size - (self.size - self.final_size) * spent)]]


@allocating_kernel
def _best_first(objectives: np.ndarray, violation: np.ndarray, terms: Terms) -> np.ndarray:
    keys = np.empty((len(violation), 2))
    for row in range(len(keys)):
        keys[row, 0], keys[row, 1] = judge_one(terms, objectives[row, 0], violation[row])
    return row_order(keys)


@helper
def _choose_strategy(tally: np.ndarray, stream: np.ndarray) -> int:
    draw, strategy = below(stream, _total_wins(tally)), 0
    while draw >= tally[strategy, WINS] + PRIOR_WINS:
        draw, strategy = draw - tally[strategy, WINS] - PRIOR_WINS, strategy + 1
    return strategy


@helper
def _total_wins(tally: np.ndarray) -> int:
    total = 0
    for strategy in range(STRATEGIES):
        total += tally[strategy, WINS] + PRIOR_WINS
    return total


@helper
def _draw_parameters(memory: np.ndarray, stream: np.ndarray) -> tuple[float, float]:
    slot, weight, rate = below(stream, len(memory)), -1.0, -1.0
    while not 0 < weight <= 1:
        weight = memory[slot, 0] + SPREAD * cauchy(stream)
    while not 0 <= rate <= 1:
        rate = memory[slot, 1] + SPREAD * normal(stream)
    return weight, rate


@helper
def _donors(i: int, count: int, elite: int, greedy: bool, stream: np.ndarray) -> tuple:
    """Draw the rows for a mutant, which is base + F (goal - base) + F (plus - minus)."""
    a = below_except(stream, count, i, i, i)
    b = below_except(stream, count, i, a, a)
    if greedy:  # current-to-pbest/1
        return i, below(stream, elite), a, b
    c = below_except(stream, count, i, a, b)  # randrl/1 starts from the best of the three.
    best = min(a, b, c)
    return best, best, c if a == best else a, c if b == best else b


@kernel
def _make_trials(
    x: np.ndarray,
    trials: np.ndarray,
    elite: int,
    lower: np.ndarray,
    upper: np.ndarray,
    tally: np.ndarray,
    memory: np.ndarray,
    records: np.ndarray,
    stream: np.ndarray,
) -> None:
    count, width = x.shape
    for i in range(count):
        strategy = _choose_strategy(tally, stream)
        weight, rate = _draw_parameters(memory[strategy], stream)
        records[i, STRATEGY], records[i, F], records[i, CR] = strategy, weight, rate
        base, goal, plus, minus = _donors(i, count, elite, strategy < 2, stream)
        j = below(stream, width)
        for visited in range(width):
            crossed = (uniform(stream) < rate) | (visited == 0)
            if strategy % 2 and not crossed:  # Exponential crossover stops at its first miss.
                break
            mutant = x[base, j] + weight * (x[goal, j] - x[base, j] + (x[plus, j] - x[minus, j]))
            trials[i, j] = choose(crossed, min(max(mutant, lower[j]), upper[j]), x[i, j])
            j = j + 1 if j + 1 < width else 0


@kernel
def _accept(
    members: Arrays,
    trials: Arrays,
    best: Arrays,
    terms: Terms,
    tally: np.ndarray,
    memory: np.ndarray,
    records: np.ndarray,
    stream: np.ndarray,
) -> None:
    """Replace each parent whose trial is strictly better, and adapt the strategies' memories."""
    (_, f, violation), (_, trial_f, trial_violation) = members, trials
    leniency = terms[2] if terms[3] == 0 else 0.0  # One objective has no angles.
    for i in range(len(trial_f)):
        if (trial_violation[i], trial_f[i, 0]) < (best[2][0], best[1][0, 0]):
            copy_row(trials, i, best, 0)
        old = judge_one(terms, f[i, 0], violation[i])
        new = judge_one(terms, trial_f[i, 0], trial_violation[i])
        tied = old[0] == new[0] or (leniency > 0 and uniform(stream) < leniency)
        records[i, GAIN] = min(old[1] - new[1] if tied else old[0] - new[0], MAX_GAIN)
        if records[i, GAIN] > 0:
            copy_row(trials, i, members, i)
    _adapt(records[: len(trial_f)], tally, memory)


@helper
def _adapt(records: np.ndarray, tally: np.ndarray, memory: np.ndarray) -> None:
    for strategy in range(STRATEGIES):
        gains = weights = squares = rates = 0.0
        for i in range(len(records)):
            if (records[i, STRATEGY] == strategy) & (records[i, GAIN] > 0):
                gain, weight = records[i, GAIN], records[i, F]
                gains, rates = gains + gain, rates + gain * records[i, CR]
                weights, squares = weights + gain * weight, squares + gain * weight * weight
                tally[strategy, WINS] += 1
        if weights > 0:
            slot = tally[strategy, SLOT]
            memory[strategy, slot, 0], memory[strategy, slot, 1] = squares / weights, rates / gains
            tally[strategy, SLOT] = (slot + 1) % memory.shape[1]
    for strategy in range(STRATEGIES):
        if tally[strategy, WINS] + PRIOR_WINS < MIN_PROBABILITY * _total_wins(tally):
            for each in range(STRATEGIES):
                tally[each, WINS] = 0


ALGORITHMS = {
    "lshade44": LSHADE44,
    "lshade44-epsilon": partial(LSHADE44, rule="compounding-epsilon"),
    "lshade44-iepsilon": partial(LSHADE44, rule="iepsilon"),
}
