"""Every robot's readings at once, as NumPy arrays: for a user's controller, and for pictures."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import load, store
from sim.backend.stages import Call, StagePlan, robot_stage
from sim.robots.observations import LocalObservation
from sim.robots.readings import MESSAGE_WORDS, NEIGHBOURS, TARGETS, Ambient, Readings, Sightings
from sim.robots.wheeled.surroundings import Surroundings

# The columns of a survey's rows. A target has no SENDER, and nothing after it.
ROBOT, LANE, X, Y, SENDER, HEARD, MESSAGE = range(7)
COLUMNS = MESSAGE + MESSAGE_WORDS
NO_SENDER = -1
_ROWS, _LANES = range(2)  # the entries of `_Sheet.counts`


class Survey(NamedTuple):
    rows: np.ndarray  # one for each thing that a robot sees
    rays: np.ndarray  # (robot, ray, lane)
    ambient: np.ndarray  # (robot, field, lane)


class _Sheet(NamedTuple):
    rows: np.ndarray
    rays: np.ndarray
    ambient: np.ndarray
    counts: np.ndarray  # the rows so far, even if they did not all fit; and the lanes wanted


class Surveyor:
    """Repeats the robots' sensing to copy out their readings. The next survey reuses the arrays."""

    def __init__(
        self, sensing: list[Call], readings: Readings, around: Surroundings, robots: int
    ) -> None:
        self._sensing, self._readings, self._around = sensing, readings, around
        self._make_room(robots, 16 * robots)

    def survey(self, step: int, used: int) -> Survey:
        while True:
            rows, rays, ambient, counts = self._sheet
            counts[:] = 0, used
            self._plan.run(step + 1)
            if counts[_ROWS] <= len(rows):
                return Survey(rows[: counts[_ROWS]], rays[..., :used], ambient[..., :used])
            self._make_room(len(rays), counts[_ROWS] * 5 // 4)

    def _make_room(self, robots: int, rows: int) -> None:
        rays = lanes.zeros(robots, len(self._readings.rays))
        self._sheet = _Sheet(
            np.empty((rows, COLUMNS), np.float32),
            rays,
            Ambient(robots).array,
            np.zeros(2, np.int64),
        )
        copying = _copy_readings(self._readings, self._around, self._sheet)
        self._plan = StagePlan([*self._sensing, copying], robots)


@robot_stage
def _copy_readings(readings: Readings, around: Surroundings, sheet: _Sheet, robot: int) -> None:
    ambient = readings.ambient.floor, readings.ambient.light_x, readings.ambient.light_y
    for field in range(3):
        store(sheet.ambient, (robot, field), ambient[field])
    for ray in range(len(readings.rays)):
        store(sheet.rays, (robot, ray), load(readings.rays, ray))
    for slot in range(readings.counts[TARGETS]):
        for lane in range(sheet.counts[_LANES]):
            _add_row(sheet, readings.targets, robot, slot, lane)
    for slot in range(readings.counts[NEIGHBOURS]):
        for lane in range(sheet.counts[_LANES]):
            if _add_row(sheet, readings.neighbours, robot, slot, lane):
                row = sheet.rows[sheet.counts[_ROWS] - 1]
                row[SENDER], row[HEARD] = around.senders[slot, lane], readings.heard[slot, lane]
                for word in range(MESSAGE_WORDS):
                    row[MESSAGE + word] = readings.messages[slot, word, lane]


@inlined
def _add_row(sheet: _Sheet, sightings: Sightings, robot: int, slot: int, lane: int) -> bool:
    """Write a row for a sighting. Returns False if the slot is empty or the sheet is full."""
    if not sightings.seen[slot, lane]:
        return False
    sheet.counts[_ROWS] += 1
    if sheet.counts[_ROWS] > len(sheet.rows):
        return False
    row = sheet.rows[sheet.counts[_ROWS] - 1]
    row[ROBOT], row[LANE], row[SENDER] = robot, lane, NO_SENDER
    row[X], row[Y] = sightings.x[slot, lane], sightings.y[slot, lane]
    return True


def observation(surveys: Sequence[Survey], time: float, memory: dict[str, Any]) -> LocalObservation:
    """Build a LocalObservation from the surveys of a batch's blocks."""
    robots, count = surveys[0].rays.shape[:2]
    rays = np.concatenate([np.moveaxis(each.rays, -1, 0).reshape(-1, count) for each in surveys])
    rows = np.concatenate([each.rows for each in surveys])
    firsts = np.cumsum([0, *(each.rays.shape[-1] for each in surveys[:-1])])
    episodes = firsts.repeat([len(each.rows) for each in surveys]) + rows[:, LANE].astype(int)
    owners = episodes * robots + rows[:, ROBOT].astype(int)
    is_target = rows[:, SENDER] == NO_SENDER
    targets = _slotted(rows[is_target], owners[is_target], len(rays))
    others = _slotted(rows[~is_target], owners[~is_target], len(rays))
    messages = np.where(others[..., HEARD, None] > 0, others[..., MESSAGE:], np.nan)
    ambient = np.concatenate([each.ambient for each in surveys], axis=-1).transpose(1, 2, 0)
    sensed = dict(zip(Ambient.names, ambient.reshape(len(ambient), -1), strict=True))
    sightings = *_polar(targets), *_polar(others)
    return LocalObservation(time, memory, *sightings, messages, rays, **sensed)


def _slotted(rows: np.ndarray, owners: np.ndarray, count: int) -> np.ndarray:
    """An array (owner, slot, column), nearest first, padded with NaN."""
    order = np.lexsort((_polar(rows)[0], owners))
    owners = owners[order]
    slots = np.arange(len(owners)) - np.searchsorted(owners, owners)
    table = np.full((count, slots.max(initial=0) + 1, COLUMNS), np.nan, np.float32)
    table[owners, slots] = rows[order]
    return table


def _polar(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y = rows[..., X], rows[..., Y]
    return np.hypot(x, y), np.arctan2(y, x)
