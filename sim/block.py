"""A block: up to sixteen episodes of a batch, one in each lane."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sim.backend.lanes import WIDTH
from sim.frames import Frame
from sim.measures import Measures, measure
from sim.missions.encircle.scoring import WIDEST_ALLOWED
from sim.robots.wheeled import survey
from sim.robots.wheeled.hardware import Devices, Hardware, devices_of, new_hardware
from sim.scenario import Scenario, Start
from sim.state import State, new_state, restart


class Block:
    """`episodes` are its places among the batch's `starts`. Spare lanes repeat the last."""

    def __init__(
        self,
        scenario: Scenario,
        starts: Sequence[Start],
        episodes: range,
        state: State | None = None,
    ) -> None:
        """It may take over the `state` of a block that has finished."""
        self.scenario, self.episodes = scenario, episodes
        self._starts = list(starts[episodes.start : episodes.stop])
        self._starts += self._starts[-1:] * (WIDTH - len(episodes))
        self.state = state or new_state(scenario)
        restart(self.state, np.array([start.places for start in self._starts]))

    @cached_property
    def hardware(self) -> Hardware:
        return new_hardware(self._starts)

    @cached_property
    def devices(self) -> Devices:
        assert self.scenario.conditions
        return devices_of(self.scenario.conditions)

    def survey(self, step: int) -> survey.Survey:
        return survey.survey(
            self.scenario, self.devices, self.state, self.hardware, step, len(self.episodes)
        )

    def measures(self, lane: int, step: int, seconds: float) -> Measures:
        return measure(self.scenario.arena, self.state.totals[:, lane], step, seconds)

    def frame(self, lane: int, step: int, seconds: float) -> Frame:
        state, bodies = self.state, self.state.bodies
        robots, targets, movers = (
            np.column_stack([part.x[:, lane], part.y[:, lane]])
            for part in (bodies, state.targets, state.movers)
        )
        return Frame(
            step,
            round(step * self.scenario.arena.task.time_step, 9),
            self.measures(lane, step, seconds),
            robots,
            targets,
            movers,
            state.watch.widest_angle[:, lane] <= WIDEST_ALLOWED,
            state.watch.guard[:, lane] > 0,
            state.watch.breach[:, lane] > 0,
            bodies.hit_wall[:, lane] + bodies.hit_robot[:, lane] > 0,
            bodies.failed[:, lane] > 0,
            *(self._senses(lane, step) if self.scenario.conditions else ()),
        )

    def _senses(self, lane: int, step: int) -> tuple[np.ndarray, ...]:
        rows, rays = self.survey(step)
        rows = rows[(rows[:, survey.LANE] == lane) & (rows[:, survey.SENDER] != survey.NO_SENDER)]
        links = rows[rows[:, survey.HEARD] > 0][:, [survey.SENDER, survey.ROBOT]].astype(int)
        links = links[self.state.bodies.failed[links[:, 1], lane] == 0]
        return self.hardware.heading[:, lane].copy(), rays[..., lane].copy(), links
