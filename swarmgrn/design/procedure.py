"""What the whole search and random search share: their standings, and the closing validation."""

from abc import ABC, abstractmethod

import numpy as np

from evolve.algorithms.cmogp import ReviewedCMOGP
from evolve.selection.dominance import front_rows
from swarmgrn.design import racing
from swarmgrn.design.genomes import BODY, DECIMALS, GainSpace, Networks
from swarmgrn.design.judge import Judge
from swarmgrn.design.racing import Standings

MAX_FINALISTS = 8  # or twice that, with further objectives


class Procedure(ABC):
    """The base of a network search. `standings` is the ranking so far; `validated` is final."""

    def __init__(
        self,
        judge: Judge,
        family: Networks,
        breeder: ReviewedCMOGP,
        space: GainSpace,
        symbols: np.ndarray,
        samples: int,
    ) -> None:
        """`symbols` maps each of the breeder's symbols to its index in the family's alphabet.

        `samples` is the size of a generation in polishing.
        """
        self.samples = samples
        self.judge, self.family, self.breeder, self.space = judge, family, breeder, space
        self.standings: Standings | None = None
        self.validated: np.ndarray | None = None  # (row of the standings, episode, metric)
        self._symbols, self._rng = np.append(symbols, -1), breeder.rng.spawn(1)[0]
        self._gains = np.full(BODY, np.nan)  # The gains that new trees are given.
        self._gains[space.columns] = space.gains(space.default_shares)
        self._leaders: list[np.ndarray] = []  # each round's polished winner

    def run(self) -> None:
        self._search(racing.validation_budget(self.judge.budget))
        if self.judge.left and self.standings:
            finalists = self._finalists(self.standings)[: self.judge.left]
            finalists, self.validated = self._validate(finalists)
            self.standings = Standings(finalists, self.validated.mean(axis=1))

    @abstractmethod
    def _search(self, reserve: int) -> None:
        """Spend all but `reserve`; or more, if no network has drawn a pattern by then."""

    def _validate(self, finalists: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Spend the rest of the budget.

        Returns the finalists, perhaps with more, and their metrics.
        """
        return finalists, racing.validate(self.judge, finalists)

    def _finalists(self, standings: Standings) -> np.ndarray:
        """Pick the finalists: the last leader, the front under its gains, and earlier leaders."""
        rows, several = standings.rows, self.judge.goals.objectives > 1
        scores = racing.with_sizes(self.judge, standings.metrics, self.family.nodes(rows))
        best, front = rows[racing.promising(scores, MAX_FINALISTS)], rows[front_rows(scores)]
        leaders = self._leaders[::-1][: 1 + (MAX_FINALISTS if several else 1)]
        in_order = np.array([*leaders, *best[:4], *front[::-1], *best[4:]])
        return distinct(in_order)[: MAX_FINALISTS * (1 + several)]

    def _publish(self, rows: np.ndarray, metrics: np.ndarray) -> None:
        sound = np.isfinite(metrics).all(axis=1)
        if sound.any():
            self.standings = Standings(rows[sound], metrics[sound])

    def _rows(self, trees: np.ndarray) -> np.ndarray:
        gains = np.tile(self._gains, (len(trees), 1))
        return np.hstack(
            [gains, self._symbols[trees["symbol"]], trees["parameter"].round(DECIMALS)]
        )


def distinct(rows: np.ndarray) -> np.ndarray:
    first_of = {row.tobytes(): index for index, row in reversed(list(enumerate(rows)))}
    return rows[sorted(first_of.values())]
