"""What `explain` found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from swarmgrn.design.comparison.comparison import Estimate
from swarmgrn.design.explanation.knockouts import Explicable
from swarmgrn.tables import dataframe

VITAL, HELPS, HARMS, UNCLEAR, IDLE = VERDICTS = ("vital", "helps", "harms", "unclear", "idle")
# These are fractions of the score. A mission's own fitness counts as a score of 1.
VITAL_LOSS, LEAST_LOSS, IDLE_WITHIN = 0.1, 0.002, 0.02


@dataclass(frozen=True)
class Knockout:
    """What a controller loses without one of its parts, in the same episodes.

    Attributes:
        kind: `gene`, `term`, `drive`, `sense` or `gain`.
        part: Its name.
        loss: How far the mission's first measure falls, as a `mean` with the `low` and `high`
            ends of a 95% interval. None if the network then draws no pattern, and cannot run.
        cost: How far the fitness rises, likewise. It also counts breaches, contacts and
            reversals. For a stated score it is the same as `loss`.
        verdict: By the cost: `vital`, `helps`, `harms`, `idle`, or `unclear` if the interval is
            too wide to say.
    """

    kind: str
    part: str
    loss: Estimate | None
    cost: Estimate | None
    verdict: str


def verdict_of(cost: Estimate | None, scale: float) -> str:
    if cost is None:
        return VITAL
    if cost.low > 0 and cost.mean > LEAST_LOSS * scale:
        return VITAL if cost.mean > VITAL_LOSS * scale else HELPS
    if cost.high < 0 and cost.mean < -LEAST_LOSS * scale:
        return HARMS
    return IDLE if max(-cost.low, cost.high) <= IDLE_WITHIN * scale else UNCLEAR


class Sweep(NamedTuple):
    """The first measure as one factor changes."""

    conditions: str  # The name of the conditions that the sweep starts from.
    scores: dict[float, Estimate]  # by the factor's level


@dataclass(frozen=True, eq=False)
class Explanation:
    """What each part of a controller is worth, what its genes do, and what it withstands.

    Attributes:
        controller: The network or the circuit.
        measure: The name of the mission's first measure, such as `score` or `entrapped`.
        score: That measure for the whole controller: a `mean`, the `low` and `high` ends of its
            95% interval, and the number of `episodes`.
        knockouts: One for each part.
        times: The seconds at which `levels` were taken, in the first episode.
        levels: Each gene's level as (time, robot), by its name. A network's morphogens are here
            too.
        sweeps: For `robots`, `noise`, `message_loss` and `failures`: the `conditions` that the
            sweep starts from, and its `scores` by level.
    """

    controller: Explicable
    measure: str
    score: Estimate
    knockouts: tuple[Knockout, ...]
    times: np.ndarray
    levels: Mapping[str, np.ndarray]
    sweeps: Mapping[str, Sweep]

    def parts(self, verdict: str) -> list[str]:
        """List the parts that got this verdict.

        Args:
            verdict: `vital`, `helps`, `harms`, `unclear` or `idle`.
        """
        return [each.part for each in self.knockouts if each.verdict == verdict]

    @property
    def ranked(self) -> list[Knockout]:
        """The knockouts, the costliest first."""
        return sorted(self.knockouts, key=lambda each: -each.cost.mean if each.cost else -np.inf)

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header and the rows of `knockouts.csv`."""
        ends = [f"{name}{end}" for name in ("loss", "cost") for end in ("", "_low", "_high")]
        return ["kind", "part", "verdict", *ends], [
            [each.kind, each.part, each.verdict, *_ends(each.loss), *_ends(each.cost)]
            for each in self.ranked
        ]

    def to_dataframe(self) -> Any:
        """`table` as a pandas DataFrame."""
        return dataframe(*self.table())


def _ends(estimate: Estimate | None) -> tuple[float | None, ...]:
    return estimate[:3] if estimate else (None, None, None)
