"""The whole search, with an ending that looks for a smaller network that does as well.

A small network looks poor under gains that were polished for a large one. So the small networks
of the front are polished too, each for itself, beside the best of other shapes. Validation then
cuts parts out of its favourite for as long as that costs nothing.
"""

import numpy as np

from evolve.population import Scores
from evolve.selection.dominance import front_rows
from swarmgrn.design import racing
from swarmgrn.design.genomes import BODY
from swarmgrn.design.polishing import polish_together
from swarmgrn.design.procedure import MAX_FINALISTS, distinct
from swarmgrn.design.racing import Standings
from swarmgrn.design.training import VALIDATION
from swarmgrn.design.whole_search import WholeSearch
from swarmgrn.networks.network import Network
from swarmgrn.networks.pruning import prunings, tidied

SLIMMING_SHARE = 0.3  # of the budget, for polishing the small networks
MAX_CHALLENGERS = 4  # networks that are polished besides the leader
FAR_BEHIND = 4.0  # Polishing does not make up for this multiple of the best fitness.
CHALLENGER_NODE_COST = 0.03  # In choosing them, each node adds this fraction to the fitness.
MIN_GENERATIONS = 4  # A shorter polish than this is skipped.
SMALLER_SAMPLES = 4  # a small network's generations are smaller by this factor
SMALLEST_STEP = 0.06  # The least initial step of a polish, as a fraction of a gain's range.
SCREENING = 8  # Every pruning runs this many episodes, and only the best two run the rest.


class PrunedSearch(WholeSearch):
    def _search(self, reserve: int) -> None:
        judge = self.judge
        self._small_samples = max(self.samples // SMALLER_SAMPLES, min(self.samples, 32))
        slimming = int(SLIMMING_SHARE * judge.budget)
        if slimming < 3 * MIN_GENERATIONS * self._small_samples:
            slimming = 0
        super()._search(reserve + slimming)
        if slimming and self._leaders and self.standings:
            self._slim(self.standings, judge.left - reserve)

    def _slim(self, standings: Standings, evaluations: int) -> None:
        """Polish the challengers for two thirds of the time, and the favourite for the rest."""
        judge, end = self.judge, self.judge.evaluations + evaluations
        for_race = min(evaluations // 10, racing.FULL_RACE)
        leader = self._tidied(self._leaders[-1])
        bred = standings.rows[racing.promising(self._scores(standings), racing.SECOND_HEAT * 2)]
        bred[:, :BODY] = leader[:BODY]
        rows = distinct(np.array([leader, *map(self._tidied, bred), *self._prunings(leader)]))
        raced = self._raced(rows[: min(racing.FIRST_HEAT * 2, for_race)], for_race)

        for_polish = 2 * (evaluations - 2 * for_race) // 3
        count = min(MAX_CHALLENGERS, for_polish // (MIN_GENERATIONS * self._small_samples))
        polished = self._polished(self._challengers(raced, leader, count), for_polish)

        raced = self._raced(distinct(np.array([leader, *polished])), for_race)
        scores = self._scores(raced)
        favourite = self._ranking(scores.objectives[:, 0], scores)[0]
        raced.rows[[favourite]] = self._polished(raced.rows[[favourite]], end - judge.evaluations)
        self._publish(*raced)
        self._leaders[-1] = raced.rows[favourite]

    def _challengers(self, raced: Standings, leader: np.ndarray, count: int) -> np.ndarray:
        """Choose `count` networks to polish, each of a shape of its own and none the leader's.

        The race's winner comes first, since tidying may have spoilt the leader. Next come the
        front's smaller networks, and then the best of the rest.
        """
        scores, nodes = self._scores(raced), self.family.nodes(raced.rows)
        fitness = scores.objectives[:, 0]
        winner, *rest = self._ranking(fitness, scores, CHALLENGER_NODE_COST)
        front = sorted(front_rows(scores), key=nodes.__getitem__)
        small = [k for k in front if nodes[k] < self.family.nodes(leader[None])[0]]
        # The very smallest can seldom sense a wall, so it is dropped first.
        if small and (len(small) > count or fitness[small[0]] > FAR_BEHIND * fitness.min() > 0):
            del small[0]
        by_shape = {self._shape(leader): -1}
        for k in (winner, *small, *rest):
            by_shape.setdefault(self._shape(raced.rows[k]), k)
        return raced.rows[list(by_shape.values())[1 : count + 1]]

    def _shape(self, row: np.ndarray) -> bytes:
        """The symbols of a row's network, without its numbers."""
        return self.family.encoded(row[None]).symbols.tobytes()

    def _finalists(self, standings: Standings) -> np.ndarray:
        rows = super()._finalists(standings)
        return distinct(np.array([self._tidied(row) for row in rows]))

    def _validate(self, finalists: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Validate the finalists, adding the favourite's best prunings on the same episodes.

        When none is left to try, all run more episodes, which may change the favourite.
        """
        judge, family = self.judge, self.family
        count = judge.left // (2 * max(len(finalists), MAX_FINALISTS // 2))
        if count < 2:
            return super()._validate(finalists)
        episodes = judge.fresh(count, len(finalists), VALIDATION)
        metrics, tried = judge.metrics(finalists, episodes), {row.tobytes() for row in finalists}
        while True:
            favourite = finalists[racing.chosen(judge, metrics, family.nodes(finalists))]
            rows = [row for row in self._prunings(favourite) if row.tobytes() not in tried]
            few = min(SCREENING, (judge.left - 2 * len(episodes)) // (2 * len(rows) or 1))
            if rows and few > 0:
                tried.update(row.tobytes() for row in rows)
                best = self._screened(np.array(rows), episodes[:few])
                finalists = np.concatenate([finalists, best])
                metrics = np.concatenate([metrics, judge.metrics(best, episodes)])
            elif (count := judge.left // (2 * len(finalists))) >= SCREENING:
                more = judge.fresh(count, len(finalists), VALIDATION)
                episodes = np.concatenate([episodes, more])
                metrics = np.hstack([metrics, judge.metrics(finalists, more)])
            else:
                return finalists, np.hstack([metrics, racing.validate(judge, finalists)])

    def _screened(self, rows: np.ndarray, episodes: np.ndarray) -> np.ndarray:
        """The fittest of the rows, and the smallest that is not clearly worse."""
        metrics = self.judge.metrics(rows, episodes)
        smallest = racing.chosen(self.judge, metrics, self.family.nodes(rows))
        return rows[list(dict.fromkeys([smallest, int(metrics[..., 0].mean(axis=1).argmin())]))]

    def _raced(self, rows: np.ndarray, evaluations: int) -> Standings:
        return Standings(rows, racing.race(self.judge, rows, self.family.nodes(rows), evaluations))

    def _scores(self, standings: Standings) -> Scores:
        return racing.with_sizes(self.judge, standings.metrics, self.family.nodes(standings.rows))

    def _polished(self, rows: np.ndarray, evaluations: int) -> np.ndarray:
        """Polish rows side by side, with equal budgets and at least the leader's step sizes."""
        steps, polished = np.maximum(self._steps, SMALLEST_STEP), rows.copy()
        tunable = [k for k, row in enumerate(rows) if self._has_numbers(row)]
        lines = [self._strategy(rows[k], steps, self._small_samples) for k in tunable]
        polish_together(self.judge, lines, evaluations // max(len(rows), 1))
        for k, line in zip(tunable, lines, strict=True):
            polished[k] = self._centre(*line)
        return polished

    def _tidied(self, row: np.ndarray) -> np.ndarray:
        return next(iter(self._valid_rows([self.family.network(row)], row)), row)

    def _prunings(self, row: np.ndarray) -> np.ndarray:
        return self._valid_rows(prunings(self.family.network(row)), row)

    def _valid_rows(self, networks: list[Network], like: np.ndarray) -> np.ndarray:
        """Tidy the networks, and return the rows of those that draw a pattern."""
        family = self.family
        rows = np.array([family.row(tidied(n, family.alphabet.motifs), like) for n in networks])
        return distinct(rows[family.is_valid(rows)]) if networks else like[None][:0]
