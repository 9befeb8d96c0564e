"""The published constraint rules, by name.

They follow the Shantou theses of 2018 (epsilon, IEpsilon, stochastic ranking, C-MOEA/D and ACDP)
and 2020 (push and pull search).
"""

import copy
import math
import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from evolve.population import Population
from evolve.selection.constraints import ConstraintRule
from evolve.settings import SettingError, configured, flag, one_of, real, whole

# This admits any violation except the infinite one of a failed evaluation.
ANY_VIOLATION = sys.float_info.max


class Penalty(ConstraintRule):
    epsilon = ANY_VIOLATION

    def __init__(self, *, weight: float = 1e6) -> None:
        self.penalty = real("weight", weight, 0)


class StochasticRanking(ConstraintRule):
    pairwise = True

    def __init__(self, *, chance: float = 0.05) -> None:
        self.leniency = real("chance", chance, 0, 1)


class Epsilon(ConstraintRule):
    """The epsilon constraint rule.

    Epsilon starts at the violation that a fraction `start` of the first population exceeds, and is
    0 after the fraction `until` of the budget. If `power` is None, it is chosen so that epsilon is
    1e-5 after 95% of that time.

    With `compounding`, each decrease starts from the previous epsilon, as Fang (2018) prints it.
    """

    def __init__(
        self,
        *,
        start: float = 0.05,
        until: float = 0.8,
        power: float | None = 2,
        compounding: bool = False,
    ) -> None:
        self.start, self.until = real("start", start, 0, 1), real("until", until, 0, 1)
        self.power = None if power is None else real("power", power, 0)
        self.compounding = flag("compounding", compounding)
        self.first: float | None = None

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        if self.first is None:
            falling = np.sort(_finite(members.violation))[::-1]
            self.epsilon = self.first = float(falling[max(round(self.start * len(falling)), 1) - 1])
        elif spent >= self.until or not self.first:
            self.epsilon = 0.0
        else:
            power = self.power
            if power is None:
                power = max((-5 - math.log10(self.first)) / math.log10(0.05), 3)
            base = self.epsilon if self.compounding else self.first
            self.epsilon = base * (1 - spent / self.until) ** power


class IEpsilon(Epsilon):
    """Once a share `alpha` is feasible, epsilon jumps to 1 + `tau` times the worst ever seen."""

    def __init__(
        self, *, alpha: float = 0.5, tau: float = 0.1, until: float = 0.8, power: float = 5
    ) -> None:
        super().__init__(start=0.2, until=until, power=power, compounding=True)
        self.alpha, self.tau = real("alpha", alpha, 0, 1), real("tau", tau, 0, 1)
        self.worst = 0.0

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        if spent < self.until:
            self.worst = max(self.worst, _largest(newcomers.violation))
        if self.first is None or spent >= self.until or _feasible_share(members) < self.alpha:
            super().update(members, newcomers, spent)
        else:
            self.epsilon = self.first = min((1 + self.tau) * self.worst, ANY_VIOLATION)


class AdaptiveEpsilon(ConstraintRule):
    """C-MOEA/D's rule: the feasible share times the mean violation."""

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        self.epsilon = _feasible_share(members) * float(_finite(members.violation).mean())


class ACDP(ConstraintRule):
    """Angle-based CDP: the angle grows from pi / 2N to pi / 2, which is CDP, by `until`."""

    pairwise = True

    def __init__(self, *, until: float = 0.8) -> None:
        self.until = real("until", until, 0.001, 1)

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        size = len(members)
        power = math.log(size) / math.log(1 + self.until)
        self.angle = math.pi / (2 * size) * (1 + min(spent, self.until)) ** power
        self.leniency = _feasible_share(members)


class PushPull(ConstraintRule):
    """Ignores the constraints until the ideal and nadir points move by less than `threshold` in
    `window` generations, then pulls the population back with a falling epsilon.
    """

    epsilon = ANY_VIOLATION

    def __init__(
        self,
        *,
        threshold: float = 1e-3,
        window: int = 20,
        alpha: float = 0.95,
        tau: float = 0.1,
        until: float = 0.8,
        power: float = 2,
    ) -> None:
        self.threshold, self.power = real("threshold", threshold, 0), real("power", power, 0)
        self.alpha, self.tau = real("alpha", alpha, 0, 1), real("tau", tau, 0, 1)
        self.until = real("until", until, 0, 1)
        self.corners: deque[np.ndarray] = deque(maxlen=whole("window", window, 1, 10**6) + 1)
        self.first: float | None = None

    def update(self, members: Population, newcomers: Population, spent: float) -> None:
        if spent >= self.until:
            self.epsilon = 0.0
        elif self.first is None:
            if self._has_settled(members, newcomers):
                self.epsilon = self.first = _largest(members.violation)
        elif _feasible_share(members) < self.alpha:
            self.epsilon *= 1 - self.tau
        else:
            self.epsilon = self.first * (1 - spent / self.until) ** self.power

    def _has_settled(self, members: Population, newcomers: Population) -> bool:
        finite = members.objectives[members.violation < np.inf]
        if not len(finite):
            return False
        ideal = newcomers.objectives.min(axis=0)
        ideal = np.minimum(ideal, self.corners[-1][0] if self.corners else finite.min(axis=0))
        self.corners.append(np.array([ideal, finite.max(axis=0)]))
        then, now = self.corners[0], self.corners[-1]
        settled = abs(now / 2 - then / 2) <= self.threshold / 2 * np.maximum(abs(then), 1e-6)
        return len(self.corners) == self.corners.maxlen and bool(settled.all())


def _feasible_share(members: Population) -> float:
    return 1 - int(np.count_nonzero(members.violation)) / len(members.violation)


def _finite(violation: np.ndarray) -> np.ndarray:
    finite = violation[violation < np.inf]
    return finite if len(finite) else np.zeros(1)


def _largest(violation: np.ndarray) -> float:
    largest = float(violation[violation.argmax()])
    return largest if largest < math.inf else float(_finite(violation).max())


RULES: dict[str, Callable[..., ConstraintRule]] = {
    "cdp": ConstraintRule,
    "penalty": Penalty,
    "sr": StochasticRanking,
    "epsilon": Epsilon,
    "compounding-epsilon": partial(Epsilon, start=0.2, power=None, compounding=True),
    "iepsilon": IEpsilon,
    "adaptive-epsilon": AdaptiveEpsilon,
    "acdp": ACDP,
    "push-pull": PushPull,
}


def get_rule(name: str, **settings: Any) -> ConstraintRule:
    """A constraint rule with settings of your choice, to pass to an algorithm as `rule`.

    Args:
        name: `cdp`, `penalty`, `sr`, `epsilon`, `compounding-epsilon`, `iepsilon`,
            `adaptive-epsilon`, `acdp` or `push-pull`.
        **settings: The rule's settings, which the manual's page on optimisers lists.
    """
    name = one_of("constraint rule", name, RULES)
    return RULES[name](**configured(name, RULES[name], settings))


def own_rule(rule: str | ConstraintRule, *, ranking: bool = False) -> ConstraintRule:
    """Return a private copy of a rule, since rules keep state. `ranking` refuses pairwise rules."""
    rule = copy.deepcopy(rule) if isinstance(rule, ConstraintRule) else get_rule(rule)
    if ranking and rule.pairwise:
        raise SettingError(
            f"the rule {type(rule).__name__} compares pairs and cannot rank a whole population; "
            "use it with moead"
        )
    return rule
