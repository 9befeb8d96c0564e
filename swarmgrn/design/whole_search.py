"""Designing the whole controller: CMOGP finds the network, and an evolution strategy its gains.

The two alternate. A generation of trees is tuned by DE under the current gains, and the best of
them are raced on fresh episodes. The winner's gains and thetas are then optimised ("polished"), and
the next generation inherits those gains. At the end, the finalists run episodes that the search
never saw.
"""

import numpy as np

from evolve.algorithms.snes import SNES
from evolve.population import Population, Scores
from evolve.trees import sizes
from swarmgrn.design import racing
from swarmgrn.design.genomes import BODY, FIRST_STEP, Variations
from swarmgrn.design.polishing import Merit, polish
from swarmgrn.design.procedure import Procedure, distinct

BREEDING_SHARE = 0.35  # The fraction of the budget, after validation, that goes to breeding.
HOPELESS = 2.0  # A child's episode ends once it costs this multiple of the best fitness.
NODE_COST = 0.01  # In choosing a leader, each node adds this fraction to the fitness.


class WholeSearch(Procedure):
    def _search(self, reserve: int) -> None:
        judge, breeder = self.judge, self.breeder
        # The step size of each gain, kept between rounds.
        self._steps = np.full(len(self.space), FIRST_STEP)
        generation = breeder.size * breeder.de_size * (breeder.de_iterations + 1)
        for_breeding = max(int(BREEDING_SHARE * (judge.budget - reserve)), breeder.size)
        for rounds_left in range(max(round(for_breeding / generation), 1), 0, -1):
            self._round(min(generation, for_breeding), (judge.left - reserve) // rounds_left)
        while judge.left and not self.standings:
            self._round(generation, judge.left)

    def _round(self, breeding: int, evaluations: int) -> None:
        judge, end = self.judge, self.judge.evaluations + evaluations
        if evaluations <= 0:
            return
        trees, metrics = self._breed(min(breeding, evaluations))
        if (for_race := min((end - judge.evaluations) // 4, racing.FULL_RACE)) >= racing.FIRST_HEAT:
            trees = self._entrants()
            metrics = racing.race(judge, self._rows(trees), sizes(trees), for_race)
            self._publish(self._rows(trees), metrics)
        scores = racing.with_sizes(judge, metrics, sizes(trees))
        if np.isfinite(scores.violation).any() and judge.evaluations < end:
            merit = self._merit(scores.objectives[:, :-1])
            leader = self._ranking(merit(scores.objectives[:, :-1]), scores)[0]
            row = self._polish(self._rows(trees[[leader]])[0], end - judge.evaluations, merit)
            self._gains = row[:BODY]
            self._leaders.append(row)
            trees["parameter"][leader] = row[(BODY + len(row)) // 2 :]
            self._publish(self._rows(trees), metrics)
        self.breeder.breed_from(Population(trees, scores.objectives, scores.violation))

    @staticmethod
    def _ranking(cost: np.ndarray, scores: Scores, node_cost: float = NODE_COST) -> np.ndarray:
        """Return the rows' indices, best first, with a penalty on nodes, the last objective."""
        handicapped = cost + np.abs(cost) * node_cost * scores.objectives[:, -1]
        return np.lexsort((handicapped, scores.violation))

    def _breed(self, evaluations: int) -> tuple[np.ndarray, np.ndarray]:
        """Breed one generation, and return its trees and their metrics.

        All share one episode, because DE compares a tree's thetas with one another.
        """
        judge, breeder = self.judge, self.breeder
        end, episode = judge.evaluations + evaluations, judge.fresh(1, 1)
        metrics_of: dict[bytes, np.ndarray] = {}
        best = np.inf
        while True:
            asked = breeder.ask(end - judge.evaluations)
            metrics = judge.metrics(self._rows(asked), episode, HOPELESS * best)[:, 0]
            best = min(best, metrics[:, 0].min())
            metrics_of.update(zip(_keys(asked), metrics, strict=True))
            breeder.tell(judge.goals.scores(metrics))
            breeder.end_generation()
            trees = breeder.children().variables.copy()
            metrics = np.array([metrics_of[key] for key in _keys(trees)])
            if not self._leaders:  # nothing better is known yet
                self._publish(self._rows(trees), metrics)
            if judge.evaluations == end or breeder.awaits_review:
                return trees, metrics

    def _entrants(self) -> np.ndarray:
        """A few of the parents, and then the children, the most promising first."""
        children, parents = self.breeder.children(), self.breeder.parents
        trees = children.variables[racing.promising(children, len(children))]
        if parents:
            kept = racing.promising(parents.population, racing.SECOND_HEAT)
            trees = np.concatenate([parents.population.variables[kept], trees])
        return distinct(trees)[: racing.FIRST_HEAT]

    def _merit(self, objectives: np.ndarray) -> Merit:
        """Return the cost to polish for: the fitness, or a random blend of several objectives."""
        weights = np.eye(objectives.shape[1])[0]
        sound = objectives[np.isfinite(objectives).all(axis=1)]
        if len(weights) > 1 and self._leaders:
            spreads = np.subtract(*np.percentile(sound, [75, 25], axis=0))
            blend = self._rng.dirichlet(np.ones(len(weights)))
            weights = blend * np.where(spreads > 0, spreads[0] / np.where(spreads, spreads, 1), 1)
        return lambda each: np.where(weights > 0, each, 0) @ weights

    def _polish(self, row: np.ndarray, evaluations: int, merit: Merit) -> np.ndarray:
        """Return the polished row, and keep the step size that each gain ended with."""
        if not self._has_numbers(row):
            return row
        strategy, variations = self._strategy(row, self._steps, self.samples)
        polish(self.judge, strategy, variations, evaluations, merit)
        self._steps = strategy.steps[: len(self.space)]
        return self._centre(strategy, variations)

    def _has_numbers(self, row: np.ndarray) -> bool:
        return len(self.space) > 0 or self.family.nodes(row[None])[0] > 1

    def _strategy(
        self, row: np.ndarray, steps: np.ndarray, samples: int
    ) -> tuple[SNES, Variations]:
        """Start an evolution strategy at this row, with these step sizes for the gains."""
        variations, seed = Variations(self.family, row, self.space), int(self._rng.integers(2**32))
        strategy = SNES(variations.cube, population=samples, sigma=FIRST_STEP / 2, seed=seed)
        strategy.mean, strategy.steps[: len(self.space)] = variations.start, steps
        return strategy, variations

    def _centre(self, strategy: SNES, variations: Variations) -> np.ndarray:
        """The row at the strategy's mean; or the original, if that one draws no pattern."""
        rows = variations.rows(strategy.centre[None])
        return rows[0] if self.family.is_valid(rows)[0] else variations.original


def _keys(trees: np.ndarray) -> list[bytes]:
    return [row.tobytes() for row in trees.view(np.uint8)]  # Records are slow to slice.
