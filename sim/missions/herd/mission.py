"""Herding as a mission: its stages, measures and fitness."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arenas.arena import Arena
from arenas.geometry.distance import build_wall_field
from arenas.obstacles import Disc
from arenas.parts import Target, Task
from sim.backend.records import pack
from sim.backend.stages import Call, StagePlan
from sim.frames import Frame
from sim.measures import HerdMeasures
from sim.missions.conduct import conduct_stages
from sim.missions.herd import flock
from sim.missions.herd.guidance import Homeward, guidance_stages
from sim.missions.herd.routes import (
    GoalRoutes,
    build_goal_routes,
    check_goals,
    directions,
    goals_of,
    lengths_for,
    targets_without_route,
)
from sim.missions.marks import Look, Mark
from sim.missions.mission import (
    BREACH_SHARE,
    CONTACTS,
    REVERSAL_SHARE,
    Measure,
    Metrics,
    Mission,
    Referee,
)
from sim.robots.model import Batch, Equipment
from sim.robots.observations import Observation
from sim.state import IS_STEERED, Starts, State
from sim.world.tables import World

LARGEST_GOAL = 0.15  # A target may wander by itself into a goal above this fraction of the floor.


class Herding(Mission):
    name = "herd"
    cost_accrues = False  # A late delivery still counts.
    totals = flock.TOTALS
    final = ("delivered",)
    reported = (
        Measure("delivered", "share of the targets that got home", True),
        Measure("time_to_deliver", "until the last target was home, s", False, unit="s"),
        BREACH_SHARE,
        *CONTACTS,
        REVERSAL_SHARE,
    )
    measures_class = HerdMeasures
    morphogens = ("p1", "p2", "lead")
    look = Look(in_place="herder", target="dart")

    def __init__(self, arena: Arena) -> None:
        super().__init__(arena)
        check_goals(arena)
        self._routes: GoalRoutes | None = None

    @staticmethod
    def fits(arena: Arena) -> bool:
        return any(target.goal for target in arena.targets)

    def summary(self) -> str:
        return "a goal to herd to"

    @staticmethod
    def target_marks(targets: Sequence[Target], task: Task) -> list[Mark]:
        radius = lengths_for(task).goal_radius
        goals = dict.fromkeys(target.goal for target in targets if target.goal)
        return [Mark(Disc(at, radius), "green", 0.16, dashed=True, label="goal") for at in goals]

    @property
    def steers_targets(self) -> bool:
        return True

    def paces(self, frame: Frame) -> np.ndarray:
        """Return each target's direction to its goal, or zero once it is there."""
        if self._routes is None:
            self._routes = pack(build_goal_routes(self.arena, build_wall_field(self.arena)))
        return directions(self._routes, frame.targets) * ~frame.entrapped[:, None]

    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        self._routes = self._routes or pack(build_goal_routes(self.arena, world.field))
        return HerdReferee(world, state, self._routes, flock.new_flock(self.arena, starts))

    def warnings(self) -> list[str]:
        arena, warnings = self.arena, []
        seconds, radius = arena.duration - arena.task.settle, lengths_for(arena.task).goal_radius
        if math.pi * radius**2 > LARGEST_GOAL * math.prod(arena.size):
            warnings.append(
                f"a goal reaches {radius:.3g} m, which is much of this floor, so a target may get "
                "home by itself; lower task.standoff, with which that radius scales"
            )
        for index, (target, goal) in enumerate(zip(arena.targets, goals_of(arena), strict=True), 1):
            to_go = math.dist(target.path[0], goal) - radius
            if to_go <= 0:
                warnings.append(f"target {index} starts within {radius:.3g} m of its goal")
            elif to_go > target.speed * seconds:
                warnings.append(
                    f"target {index} cannot reach its goal in time: it has {to_go:.1f} m to go in "
                    f"{seconds:g} s, at {target.speed:g} m/s; raise its speed or task.duration"
                )
        return warnings + self._gate_warnings(radius)

    def _gate_warnings(self, goal_radius: float) -> list[str]:
        """Warn of narrow gates: a target avoids their posts, and its herders must pass too."""
        arena = self.arena
        margin = max(target.wall_margin for target in arena.targets)
        width = max(margin, 2 * arena.task.clearance, 3 * arena.robots.radius)
        return [
            f"target {index + 1} must pass a gap under {width:.3g} m wide, which is tight for it "
            "and its herders; widen the gap, or lower wall_margin and task.clearance"
            for index in targets_without_route(arena, width - 1e-3, max(goal_radius, width))[:1]
        ]

    def inform(self, observation: Any, referees: Sequence[Any], batch: Batch, step: int) -> Any:
        blocks = zip(referees, batch.blocks, strict=True)
        homeward = batch.gather([each.homeward(equipment, step) for each, (equipment, _) in blocks])
        x, y = homeward[:, 0], homeward[:, 1]
        if isinstance(observation, Observation):
            return replace(observation, way_x=x, way_y=y)
        bearings = np.where((x == 0) & (y == 0), np.nan, np.arctan2(y, x))
        return replace(observation, way_bearing=bearings.T.ravel())

    def metrics(self, totals: np.ndarray) -> Metrics:
        last = totals[flock.LAST_DELIVERED]
        took = np.round((last - 1) * self.arena.task.time_step, 9)
        return super().metrics(totals) | {
            "delivered": totals[flock.DELIVERED] / len(self.arena.targets),
            "time_to_deliver": np.where(last > 0, took, np.nan),
        }

    def cost(self, totals: np.ndarray) -> np.ndarray:
        """Return the fitness. The time average of the remaining route rewards early progress."""
        arena, metrics = self.arena, self.metrics(totals)
        left = totals[flock.ROUTE_LEFT] / ((arena.steps - arena.settle_steps) * len(arena.targets))
        return 0.5 * (1 - metrics["delivered"]) + 0.5 * left + self.penalty(metrics)


class HerdReferee(Referee):
    def __init__(self, world: World, state: State, routes: GoalRoutes, own: flock.Flock) -> None:
        self._world, self._state, self._routes, self.flock = world, state, routes, own
        self._guidance: tuple[Homeward, StagePlan] | None = None
        state.target_modes[:] = IS_STEERED

    def stages(self, score_every: int) -> list[Call]:
        world, state = self._world, self._state
        return [
            flock.update_routes(world, state, self._routes, self.flock),
            flock.shy_away(world, state, self.flock),
            *conduct_stages(world, state, score_every),
        ]

    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        bodies, shy_range = self._state.bodies, self.flock.shy_range
        pressing = (bodies.to_target[:, lane] < shy_range) & (bodies.failed[:, lane] == 0)
        return self.flock.home[:, lane] > 0, pressing

    def homeward(self, equipment: Equipment, step: int) -> np.ndarray:
        """Every robot's `Homeward`, as (robot, xy, lane), once `step` steps have been taken."""
        if self._guidance is None:
            robots = self._world.rules.robots
            homeward = Homeward(robots)
            stages = guidance_stages(self.flock, equipment, homeward)
            self._guidance = homeward, StagePlan(stages, robots)
        homeward, plan = self._guidance
        plan.run(step + 1)
        return homeward.array
