"""Encirclement as a mission: its stages, measures and fitness."""

import math
from functools import cached_property

import numpy as np

from arenas.arena import Arena
from sim.backend import lanes
from sim.backend.records import pack
from sim.backend.stages import Call
from sim.measures import Measures
from sim.missions.conduct import conduct_stages
from sim.missions.encircle import scoring
from sim.missions.encircle.fleeing import Flights, flee
from sim.missions.encircle.guards import SECTORS, new_ring_watch
from sim.missions.encircle.walls import Enclosure, score_enclosure
from sim.missions.marks import Look
from sim.missions.mission import (
    BREACH_SHARE,
    CONTACTS,
    REVERSAL_SHARE,
    Measure,
    Metrics,
    Mission,
    Referee,
)
from sim.robots.conditions import Conditions
from sim.state import IS_STEERED, SCORED_STEPS, WALL_CONTACTS, Starts, State
from sim.world.tables import World

SIGHT_TO_SPARE = 1.1  # A robot should see this multiple of the standoff.


class Encirclement(Mission):
    name = "encircle"
    totals = scoring.TOTALS
    measures_class = Measures
    look = Look(in_place="guard", target="ringed")
    reported = (
        Measure("entrapped", "share of the time with no gap over 90 degrees", True),
        BREACH_SHARE,
        Measure("standoff", "guards' mean distance from the target, m", None, unit="m"),
        *CONTACTS,
        Measure("time_to_entrap", "until all targets were first entrapped, s", False, unit="s"),
        Measure("enclosed", "as entrapped, with walls within standoff as guards", True),
        REVERSAL_SHARE,
    )

    def __init__(self, arena: Arena) -> None:
        super().__init__(arena)
        self._walls_guard = arena.task.walls_guard

    def tabled(self) -> tuple[Measure, ...]:
        entrapped, *others, enclosed = super().tabled()
        return (enclosed, *others, entrapped) if self._walls_guard else (entrapped, *others)

    @staticmethod
    def fits(arena: Arena) -> bool:
        return bool(arena.targets)

    def summary(self) -> str:
        return f"a route of {max(target.length for target in self.arena.targets):.1f} m"

    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        return _Referee(self.arena, world, state)

    def warnings(self) -> list[str]:
        if self.arena.robots.count < 4:
            return ["it takes at least 4 robots to entrap a target"]
        return []

    def robot_warnings(self, conditions: Conditions) -> list[str]:
        arena, standoff, warnings = self.arena, self.arena.task.standoff, []
        if conditions.target_range < SIGHT_TO_SPARE * standoff:
            warnings.append(
                f"robots see a target from {conditions.target_range:g} m (target_range), too "
                f"little for a standoff of {standoff:g} m"
            )
        guards = max(arena.robots.count // len(arena.targets), 2)
        apart = 2 * standoff * math.sin(math.pi / guards)
        if conditions.neighbour_range < apart:
            warnings.append(
                f"robots sense one another from {conditions.neighbour_range:g} m "
                f"(neighbour_range), but {guards} of them stand {apart:.2g} m apart on the ring"
            )
        return warnings

    def metrics(self, totals: np.ndarray) -> Metrics:
        guards, first = totals[scoring.GUARDS], totals[scoring.FIRST_ENTRAPPED]
        waited = np.round((first - 1) * self.arena.task.time_step, 9)
        return super().metrics(totals) | {
            "entrapped": self._mean_per_target(totals, scoring.ENTRAPPED),
            "enclosed": self._mean_per_target(totals, scoring.ENTRAPPED, scoring.HELD_BY_WALLS),
            "standoff": totals[scoring.GUARD_DISTANCE] / np.where(guards > 0, guards, np.nan),
            "time_to_entrap": np.where(first > 0, waited, np.nan),
        }

    def cost(self, totals: np.ndarray) -> np.ndarray:
        """Return the fitness. Its smooth terms reward near misses and safe margins."""
        metrics, task = self.metrics(totals), self.arena.task
        error = totals[scoring.STANDOFF_ERROR] / np.maximum(totals[scoring.GUARDS], 1)
        missed = 1 - metrics["enclosed" if self._walls_guard else "entrapped"]
        return (
            missed
            + self.penalty(metrics)
            + 0.15 * error / task.standoff
            + 0.2 * self._smooth(totals)
        )

    def smooth_cost(self, totals: np.ndarray) -> np.ndarray:
        robot_steps = self.arena.steps * self.arena.robots.count
        return self._smooth(totals) + totals[WALL_CONTACTS] / robot_steps

    def _smooth(self, totals: np.ndarray) -> np.ndarray:
        """The mean position cost of a robot plus the mean angle cost of a target."""
        positions = totals[scoring.POSITION_COST] / self.arena.robots.count
        row = scoring.WALLED_ANGLE_COST if self._walls_guard else scoring.ANGLE_COST
        angles = totals[row] / len(self.arena.targets)
        return (positions + angles) / totals[SCORED_STEPS]

    def _mean_per_target(self, totals: np.ndarray, *rows: int) -> np.ndarray:
        total = sum(totals[row] for row in rows)
        return total / (np.maximum(totals[SCORED_STEPS], 1) * len(self.arena.targets))


class _Referee(Referee):
    def __init__(self, arena: Arena, world: World, state: State) -> None:
        self._world, self._state, targets = world, state, arena.targets
        self._watch = new_ring_watch(world)
        self._walls_guard = arena.task.walls_guard
        self._flight: list[Call] = []
        if any(fleeing := [target.flees for target in targets]):
            state.target_modes[fleeing] = IS_STEERED
            flights = Flights(
                *np.array([[t.speed for t in targets], [t.wall_margin for t in targets]])
            )
            self._flight = [flee(world, state, flights, self._watch)]

    @cached_property
    def _enclosure(self) -> Enclosure:
        targets = len(self._state.targets.x)
        return pack(Enclosure._make([*lanes.zeros(2, SECTORS), lanes.zeros(targets)]))

    def stages(self, score_every: int) -> list[Call]:
        world, state, watch = self._world, self._state, self._watch
        stages = [
            *self._flight,
            *conduct_stages(world, state, score_every),
            scoring.score(world, state, watch, score_every),
        ]
        if self._walls_guard or score_every == 1:  # A search skips a measure that it does not use.
            enclosure, wants_angle = self._enclosure, int(self._walls_guard)
            stages.append(score_enclosure(world, state, watch, enclosure, score_every, wants_angle))
        return stages

    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        widest = (self._enclosure if self._walls_guard else self._watch).widest_angle
        return widest[:, lane] <= scoring.WIDEST_ALLOWED, self._watch.guard[:, lane] > 0
