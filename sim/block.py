"""A block: up to sixteen episodes of a batch, one in each lane."""

from collections.abc import Iterable, Sequence

import numpy as np

from sim.backend.stages import Call, StagePlan
from sim.frames import Frame
from sim.measures import Measures
from sim.scenario import Scenario
from sim.state import Start, Starts, State, new_state, restart
from sim.stepping import look_around, move_bodies


class Block:
    """Up to sixteen episodes.

    `episodes` indexes the batch's `starts`; spare lanes repeat the last.
    """

    def __init__(
        self,
        scenario: Scenario,
        starts: Sequence[Start],
        episodes: range,
        state: State | None = None,
    ) -> None:
        """Set up the block, reusing the `state` of a finished block if one is given."""
        self.scenario, self.episodes, world = scenario, episodes, scenario.world
        self.starts = own = Starts(starts[episodes.start : episodes.stop])
        self.state = state or new_state(world, scenario.mission.totals, scenario.uses_cell_lists)
        restart(self.state, own)
        self.equipment = scenario.robots.equip(world, self.state, own)
        self.referee = scenario.mission.referee(world, self.state, own)
        # Arrays (robot, lane) that a controller wants frames to show, by name.
        self.layers: dict[str, np.ndarray] = {}
        # Arrays (..., lane) that hold a controller's genomes, by the names of `Genomes.tables`.
        self.inputs: dict[str, np.ndarray] = {}

    def calls(
        self, steering: Iterable[Call] = (), score_every: int = 1, watching: Iterable[Call] = ()
    ) -> list[Call]:
        """List the stages of one step: the robots steer, bodies move, and the result is scored.

        Step 0 is the start, and has no steering.
        """
        world, state = self.scenario.world, self.state
        return [
            *steering,
            move_bodies(world, state),
            look_around(world, state),
            *self.equipment.after_moving(),
            *self.judging(score_every),
            *watching,
        ]

    def judging(self, score_every: int = 1) -> list[Call]:
        return [*self.referee.stages(score_every), *self.equipment.judging(score_every)]

    def plan(
        self, steering: Iterable[Call] = (), score_every: int = 1, watching: Iterable[Call] = ()
    ) -> StagePlan:
        return StagePlan(
            self.calls(steering, score_every, watching), self.scenario.world.rules.robots
        )

    def measures(self, lane: int, step: int, seconds: float) -> Measures:
        return self.scenario.mission.measures(self.state.totals[:, lane], step, seconds)

    def frame(self, lane: int, step: int, seconds: float) -> Frame:
        state, bodies = self.state, self.state.bodies
        robots, targets, movers = (
            np.column_stack([part.x[:, lane], part.y[:, lane]])
            for part in (bodies, state.targets, state.movers)
        )
        targets_held, robots_in_place = self.referee.marks(lane)
        layers = self.referee.layers() | self.layers
        return Frame(
            step,
            round(step * self.scenario.arena.task.time_step, 9),
            self.measures(lane, step, seconds),
            robots,
            targets,
            movers,
            targets_held,
            robots_in_place,
            bodies.breach[:, lane] > 0,
            bodies.hit_wall[:, lane] + bodies.hit_robot[:, lane] > 0,
            bodies.failed[:, lane] > 0,
            **self.equipment.shown(lane, step),
            layers={name: layer[:, lane].copy() for name, layer in layers.items()},
        )
