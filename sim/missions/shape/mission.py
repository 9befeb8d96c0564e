"""Forming a shape as a mission: its stages, measures and fitness."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from arenas.parts import Target, Task
from sim.backend import lanes
from sim.backend.records import pack
from sim.backend.stages import Call, StagePlan
from sim.measures import Measures
from sim.missions.conduct import conduct_stages
from sim.missions.marks import Look, Mark
from sim.missions.mission import CONTACTS, REVERSAL_SHARE, Measure, Metrics, Mission, Referee
from sim.missions.shape import scoring
from sim.missions.shape.figure import ShapeTables, shape_tables
from sim.missions.shape.parts import ShapePart, parts_of, spacing_of
from sim.robots.model import Batch
from sim.robots.observations import LocalObservation
from sim.robots.wheeled.compass import Compass, read_compass
from sim.robots.wheeled.robots import WheeledEquipment
from sim.state import SCORED_STEPS, Starts, State
from sim.world.tables import World

COMPLETE = 0.95  # A picture shows a piece as complete from this coverage up.
MIN_SPACING = 2.5  # The smallest sensible spacing of robots, in radii.


@dataclass(frozen=True, kw_only=True)
class ShapeMeasures(Measures):
    """How a shape was formed, over the steps after `settle`. The target is only an anchor, so
    `breaches` counts obstacles alone, and the measures of entrapment mean nothing.

    Attributes:
        formed: The share of (step, working robot) pairs within a tenth of `standoff` of the
            outline, or of the area.
        coverage: The share of the shape's points that have a working robot within one spacing,
            leaving out those within `clearance` of an obstacle.
    """

    formed: float
    coverage: float


class Formation(Mission):
    name = "shape"
    totals = scoring.TOTALS
    measures_class = ShapeMeasures
    look = Look(target="anchor")
    reported = (
        Measure("formed", "share of working robots on the shape", True),
        Measure("coverage", "share of the shape with a robot within one spacing", True),
        Measure("breaches", "share of robots too near a wall", False),
        *CONTACTS,
        REVERSAL_SHARE,
    )

    def __init__(self, arena: Arena) -> None:
        super().__init__(arena)
        for index, target in enumerate(arena.targets, 1):
            _check_on_floor(arena, index, target)

    @staticmethod
    def fits(arena: Arena) -> bool:
        return any(target.shape for target in arena.targets)

    def summary(self) -> str:
        return "a shape to form"

    @staticmethod
    def target_marks(targets: Sequence[Target], task: Task) -> list[Mark]:
        return [
            Mark(each.outline, "orange", 0.16 * each.fill, dashed=True, meaning="shape", target=k)
            for k, each in enumerate(targets)
            if each.outline
        ]

    @cached_property
    def parts(self) -> list[ShapePart]:
        return parts_of(self.arena)

    @cached_property
    def _figure(self) -> ShapeTables:
        return shape_tables(self.parts, self.arena.robots.count)

    def referee(self, world: World, state: State, starts: Starts) -> Referee:
        return _ShapeReferee(world, state, self._figure)

    def warnings(self) -> list[str]:
        robots = self.arena.robots
        spacing, warnings = spacing_of(self.parts, robots.count), []
        if spacing < MIN_SPACING * robots.radius:
            warnings.append(
                f"the shape is too small for {robots.count:,} robots: they would stand "
                f"{spacing:.2f} m apart, and each is {2 * robots.radius:g} m wide"
            )
        if robots.count < len(self.parts):
            warnings.append(f"the shape has {len(self.parts)} pieces and lines, but fewer robots")
        return warnings

    def inform(self, observation: Any, referees: Sequence[Any], batch: Batch, step: int) -> Any:
        if not isinstance(observation, LocalObservation):
            return observation
        headings = batch.gather([_compasses(equipment, step) for equipment, _ in batch.blocks])
        return replace(observation, compass=headings.T.ravel())

    def metrics(self, totals: np.ndarray) -> Metrics:
        return super().metrics(totals) | {
            "formed": totals[scoring.FORMED] / np.maximum(totals[scoring.WORKING], 1),
            "coverage": totals[scoring.COVERAGE] / np.maximum(totals[SCORED_STEPS], 1),
        }

    def cost(self, totals: np.ndarray) -> np.ndarray:
        """Return the fitness. Its smooth terms reward near misses and even spacing."""
        metrics = self.metrics(totals)
        missed = 1 - (metrics["formed"] + metrics["coverage"]) / 2
        distance = totals[scoring.DISTANCE] / np.maximum(totals[scoring.WORKING], 1)
        gaps = totals[scoring.GAPS] / np.maximum(totals[SCORED_STEPS], 1)
        return missed + self.penalty(metrics) + 0.2 * distance + 0.1 * gaps


def _check_on_floor(arena: Arena, index: int, target: Target) -> None:
    """Refuse a shape that is mostly off the floor, since coverage ignores that part."""
    assert target.outline
    figure = target.outline.core if target.fill else target.outline.core.boundary
    size = shapely.area if target.fill else shapely.length

    def is_mostly_on(anchors: np.ndarray, unit: float = 1.0) -> bool:
        floors = shapely.box(*(-anchors / unit).T, *((arena.size - anchors) / unit).T)
        return bool(size(shapely.intersection(figure, floors)).max() >= 0.5 * size(figure))

    along = np.concatenate([target.path, target.point_after(np.linspace(0, target.length, 20))])
    if is_mostly_on(along):
        return
    if is_mostly_on(np.zeros((1, 2))):
        advice = "its vertices are measured from the target, not from the arena's corner"
    elif np.ptp(target.outline.vertices, axis=0).max() > 5 * max(arena.size):
        advice = "its vertices are in metres, not in millimetres or pixels"
    else:
        advice = "make it smaller, or move the target"
    raise InputError(f"target {index}: most of its shape lies outside the arena; {advice}")


def _compasses(equipment: WheeledEquipment, step: int) -> np.ndarray:
    """Return the compass readings after `step` steps, in radians, as (robot, lane)."""
    robots = equipment.world.rules.robots
    compass = Compass(robots)
    StagePlan([read_compass(equipment.devices, equipment.hardware, compass)], robots).run(step + 1)
    return np.arctan2(compass.sin, compass.cos)


class _ShapeReferee(Referee):
    def __init__(self, world: World, state: State, figure: ShapeTables) -> None:
        self._world, self._state, self._figure = world, state, figure
        formed, near_x, near_y = lanes.zeros(3, world.rules.robots)
        counted, covered = lanes.zeros(2, len(state.targets.x))
        self._progress = pack(scoring.ShapeProgress(formed, counted, covered, near_x, near_y))

    def stages(self, score_every: int) -> list[Call]:
        return [
            *conduct_stages(self._world, self._state, score_every, keep_from_targets=False),
            scoring.score(self._world, self._state, self._figure, self._progress, score_every),
        ]

    def marks(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        progress = self._progress
        complete = progress.covered[:, lane] >= COMPLETE * progress.counted[:, lane]
        return complete, progress.formed[:, lane] > 0
