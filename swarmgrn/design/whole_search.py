"""Designing the whole controller: CMOGP finds the network, and an evolution strategy its gains.

They take turns. A generation of trees is tuned by DE under the present gains, and its best race
over fresh episodes. The winner's gains and thetas are then polished, and the next generation
inherits those gains. At the end, the finalists meet episodes that the search never saw.
"""

from collections.abc import Callable

import numpy as np

from evolve.algorithms.cmogp import ReviewedCMOGP
from evolve.algorithms.snes import SNES
from evolve.population import Population
from evolve.selection.dominance import front_rows
from evolve.trees import sizes
from swarmgrn.design import racing
from swarmgrn.design.genomes import BODY, DECIMALS, GainSpace, Networks, Variations
from swarmgrn.design.judge import Judge
from swarmgrn.design.polishing import FIRST_STEP, polish
from swarmgrn.design.racing import Standings

VALIDATION_SHARE, MOST_VALIDATION = 0.07, 4096
BREEDING_SHARE = 0.35  # of the rest; racing and polishing take what remains
MAX_FINALISTS = 8
NODE_COST = 0.01  # the share of its fitness by which each node handicaps a would-be leader


class WholeSearch:
    """`standings` holds the best knowledge so far, and `validated` the last word."""

    def __init__(
        self,
        judge: Judge,
        family: Networks,
        breeder: ReviewedCMOGP,
        space: GainSpace,
        leaves: np.ndarray,
    ) -> None:
        """`leaves` gives the place in the family's alphabet of each symbol of the breeder's."""
        self.judge, self.family, self.breeder, self.space = judge, family, breeder, space
        self.standings: Standings | None = None
        self.validated: np.ndarray | None = None  # (row of the standings, episode, figure)
        self._places, self._rng = np.append(leaves, -1), breeder.rng.spawn(1)[0]
        self._gains, self._steps = np.full(BODY, np.nan), np.full(len(space), FIRST_STEP)
        self._gains[space.columns] = space.gains(space.shares(self._gains))
        self._leaders: list[np.ndarray] = []

    def run(self) -> None:
        judge, breeder = self.judge, self.breeder
        reserve = min(int(VALIDATION_SHARE * judge.budget), MOST_VALIDATION)
        whole = breeder.size * breeder.de_size * (breeder.de_iterations + 1)
        for_breeding = max(int(BREEDING_SHARE * (judge.budget - reserve)), breeder.size)
        rounds = max(round(for_breeding / whole), 1)
        for later in reversed(range(rounds)):
            self._round(min(whole, for_breeding), (judge.left - reserve) // (later + 1))
        while judge.left and not self.standings:  # nothing has drawn a pattern yet
            self._round(whole, judge.left)
        if judge.left and self.standings:
            finalists = self._finalists()[: judge.left]
            self.validated = racing.validate(judge, finalists)
            self.standings = Standings(finalists, self.validated.mean(axis=1))

    def _round(self, breeding: int, evaluations: int) -> None:
        judge, end = self.judge, self.judge.evaluations + evaluations
        if evaluations <= 0:
            return
        self._breed(min(breeding, evaluations))
        contenders, figures = self._race((end - judge.evaluations) // 4)
        scores = racing.with_sizes(judge, figures, sizes(contenders))
        if np.isfinite(scores.violation).any() and judge.evaluations < end:
            merit = self._merit(scores.objectives[:, :-1])
            cost = merit(scores.objectives[:, :-1])
            with np.errstate(invalid="ignore"):
                leader = np.lexsort(
                    (cost + np.abs(cost) * NODE_COST * sizes(contenders), scores.violation)
                )[0]
            row = self._polish(self._rows(contenders[[leader]])[0], end - judge.evaluations, merit)
            contenders["parameter"][leader] = row[(BODY + len(row)) // 2 :]
            self._post(Standings(self._rows(contenders), figures))
        self.breeder.breed_from(Population(contenders, scores.objectives, scores.violation))

    def _breed(self, evaluations: int) -> None:
        """One generation. DE compares a tree's thetas with one another, so all share an episode."""
        judge, breeder = self.judge, self.breeder
        end, episode = judge.evaluations + evaluations, judge.fresh(1, 1)
        self._seen: dict[bytes, np.ndarray] = {}
        while judge.evaluations < end and not breeder.awaits_review:
            trees = breeder.ask(end - judge.evaluations)
            figures = judge.figures(self._rows(trees), episode)[:, 0]
            self._seen.update(zip(map(np.ndarray.tobytes, trees), figures, strict=True))
            breeder.tell(judge.goals.scores(figures))
            breeder.end_generation()
            if not self._leaders:
                self._post(
                    Standings(
                        self._rows(breeder.children().variables),
                        self._figures_seen(breeder.children()),
                    )
                )

    def _figures_seen(self, trees: Population) -> np.ndarray:
        return np.array([self._seen[tree.tobytes()] for tree in trees.variables])

    def _race(self, evaluations: int) -> tuple[np.ndarray, np.ndarray]:
        """The best parents and children, and their figures on the same fresh episodes."""
        children, parents = self.breeder.children(), self.breeder.parents
        evaluations = min(evaluations, racing.FULL_RACE)
        if evaluations < racing.FIRST_HEAT:
            return children.variables.copy(), self._figures_seen(children)
        kept = children.variables[:0]
        if parents:
            kept = parents.population.variables[
                racing.promising(parents.population, racing.SECOND_HEAT)
            ]
        ranked = children.variables[racing.promising(children, len(children))]
        entrants = _distinct(np.concatenate([kept, ranked]))[: racing.FIRST_HEAT]
        figures = racing.race(self.judge, self._rows(entrants), sizes(entrants), evaluations)
        self._post(Standings(self._rows(entrants), figures))
        return entrants, figures

    def _merit(self, objectives: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """The fitness; or with further objectives, another blend of them all in each round."""
        weights = np.eye(objectives.shape[1])[0]
        sound = objectives[np.isfinite(objectives).all(axis=1)]
        if len(weights) > 1 and self._leaders:
            spreads = np.subtract(*np.percentile(sound, [75, 25], axis=0))
            blend = self._rng.dirichlet(np.ones(len(weights)))
            weights = blend * np.where(spreads > 0, spreads[0] / np.where(spreads, spreads, 1), 1)
        return lambda each: np.where(weights > 0, each, 0) @ weights

    def _polish(
        self, row: np.ndarray, evaluations: int, merit: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        variations = Variations(self.family, row, self.space)
        strategy = SNES(variations.cube, sigma=FIRST_STEP / 2, seed=int(self._rng.integers(2**32)))
        strategy.mean, strategy.steps[: len(self.space)] = variations.start, self._steps
        polish(self.judge, strategy, variations, evaluations, merit)
        polished = variations.rows(strategy.centre[None])
        row = polished[0] if self.family.is_valid(polished)[0] else row
        self._gains, self._steps = row[:BODY], strategy.steps[: len(self.space)]
        self._leaders.append(row)
        return row

    def _finalists(self) -> np.ndarray:
        """The last leader and the front under its gains, and earlier leaders with their own."""
        assert self.standings
        rows, figures = self.standings
        scores = racing.with_sizes(self.judge, figures, self.family.nodes(rows))
        best = rows[racing.promising(scores, MAX_FINALISTS)]
        smallest = rows[front_rows(scores)]
        earlier = self._leaders[-2::-1][: MAX_FINALISTS if self.judge.goals.objectives > 1 else 1]
        candidates = np.array(
            [*self._leaders[-1:], *earlier, *best[:4], *smallest[::-1], *best[4:]]
        )
        return _distinct(candidates)[
            : MAX_FINALISTS * (2 if self.judge.goals.objectives > 1 else 1)
        ]

    def _post(self, standings: Standings) -> None:
        sound = np.isfinite(standings.figures).all(axis=1)
        if sound.any():
            self.standings = Standings(standings.rows[sound], standings.figures[sound])

    def _rows(self, trees: np.ndarray) -> np.ndarray:
        gains = np.tile(self._gains, (len(trees), 1))
        return np.hstack([gains, self._places[trees["symbol"]], trees["parameter"].round(DECIMALS)])


class RandomSearch(WholeSearch):
    """The same candidates, budget and choice, with no selection: every tree is freshly planted,
    with gains drawn as the first polish draws them."""

    def run(self) -> None:
        judge, breeder = self.judge, self.breeder
        reserve = min(int(VALIDATION_SHARE * judge.budget), MOST_VALIDATION)
        for_race = min(racing.FULL_RACE * 4, reserve) // racing.FIRST_HEAT * racing.FIRST_HEAT
        episode = judge.fresh(1, 1)
        while judge.left > (reserve + for_race if self.standings else 0):
            count = min(
                breeder.size * breeder.de_size,
                judge.left - (reserve + for_race if self.standings else 0),
            )
            if not self.standings:
                count = min(count, max(judge.left - reserve - for_race, breeder.size))
            rows = self._rows(breeder.breeder.plant(count, breeder.rng))
            shares = self.space.shares(self._gains) + self._rng.normal(
                0, FIRST_STEP, (count, len(self.space))
            )
            rows[:, self.space.columns] = self.space.gains(shares.clip(0, 1))
            found = Standings(rows, judge.figures(rows, episode)[:, 0])
            rows, figures = (
                map(np.concatenate, zip(found, self.standings, strict=True))
                if self.standings
                else found
            )
            scores = racing.with_sizes(judge, figures, self.family.nodes(rows))
            best = racing.promising(scores, racing.FIRST_HEAT)
            self._post(Standings(rows[best], figures[best]))
        if self.standings and (evaluations := judge.left - reserve) >= racing.FIRST_HEAT:
            rows = self.standings.rows
            self._post(
                Standings(rows, racing.race(judge, rows, self.family.nodes(rows), evaluations))
            )
        if judge.left and self.standings:
            finalists = self._finalists()[: judge.left]
            self.validated = racing.validate(judge, finalists)
            self.standings = Standings(finalists, self.validated.mean(axis=1))


def _distinct(rows: np.ndarray) -> np.ndarray:
    first_of = {row.tobytes(): index for index, row in reversed(list(enumerate(rows)))}
    return rows[sorted(first_of.values())]
