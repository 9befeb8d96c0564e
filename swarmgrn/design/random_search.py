"""The whole search's candidates, budget and choice, with no selection."""

import numpy as np

from swarmgrn.design import racing
from swarmgrn.design.genomes import FIRST_STEP
from swarmgrn.design.procedure import Procedure

RACES = 4  # its one race is as long as this many of the whole search's


class RandomNetworkSearch(Procedure):
    """A search in which every tree is random, with gains drawn as in the first polish."""

    def _search(self, reserve: int) -> None:
        judge, breeder = self.judge, self.breeder
        heats = min(RACES * racing.FULL_RACE, reserve) // racing.FIRST_HEAT
        kept_back, episode = reserve + heats * racing.FIRST_HEAT, judge.fresh(1, 1)
        while judge.left > (kept_back if self.standings else 0):
            room = judge.left - kept_back
            if not self.standings:
                room = min(max(room, breeder.size), judge.left)
            rows = self._drawn(min(breeder.size * breeder.de_size, room))
            metrics = judge.metrics(rows, episode)[:, 0]
            if self.standings:
                rows = np.concatenate([rows, self.standings.rows])
                metrics = np.concatenate([metrics, self.standings.metrics])
            scores = racing.with_sizes(judge, metrics, self.family.nodes(rows))
            best = racing.promising(scores, racing.FIRST_HEAT)
            self._publish(rows[best], metrics[best])
        if self.standings and judge.left - reserve >= racing.FIRST_HEAT:
            rows = self.standings.rows
            self._publish(
                rows, racing.race(judge, rows, self.family.nodes(rows), judge.left - reserve)
            )

    def _drawn(self, count: int) -> np.ndarray:
        rows = self._rows(self.breeder.breeder.plant(count, self.breeder.rng))
        steps = self._rng.normal(0, FIRST_STEP, (count, len(self.space)))
        shares = (self.space.shares(self._gains) + steps).clip(0, 1)
        rows[:, self.space.columns] = self.space.gains(shares)
        return rows
