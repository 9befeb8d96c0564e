"""Asking a user's NumPy controller what the robots of a batch should do next."""

from typing import Any

import numpy as np

from arenas.inputs.errors import InputError
from sim.block import Block
from sim.controller import LocalObservation, NumpyController, Observation
from sim.robots.wheeled import survey
from sim.robots.wheeled.drive import drive
from sim.robots.wheeled.hardware import MESSAGE_WORDS
from sim.state import Senses


def steer_ideal(
    controller: NumpyController, blocks: list[Block], step: int, memory: dict[str, Any]
) -> None:
    arena, episodes = blocks[0].scenario.arena, blocks[-1].episodes.stop
    arrays = {
        name: np.hstack(
            [getattr(getattr(b.state, part), name)[:, : len(b.episodes)] for b in blocks]
        )
        for part, names in (("bodies", ("x", "y", "vx", "vy")), ("senses", Senses._fields))
        for name in names
    }
    result = controller(Observation(arena, step * arena.task.time_step, memory, **arrays))
    shape = (arena.robots.count, episodes)
    wanted = np.array(_checked(result, [shape, shape], step, f"(vx, vy), each of shape {shape}"))
    # Far beyond any top speed, but small enough to square in float32.
    wanted /= np.maximum(np.abs(wanted).max(axis=0) / 1e15, 1)
    for block in blocks:
        block.state.bodies.wanted_vx[:], block.state.bodies.wanted_vy[:] = _in_lanes(wanted, block)


def steer_realistic(
    controller: NumpyController, blocks: list[Block], step: int, memory: dict[str, Any]
) -> None:
    robots, episodes = blocks[0].scenario.arena.robots.count, blocks[-1].episodes.stop
    result = controller(_observe_locally(blocks, step, memory))
    if isinstance(result, tuple | list) and len(result) == 2:
        result = (*result, 0.0)
    rows = robots * episodes
    shapes = [(rows,), (rows,), (rows, MESSAGE_WORDS)]
    wanted = f"(left, right) or (left, right, message), of shapes {shapes}"
    left, right, message = (
        part.clip(-1e30, 1e30) for part in _checked(result, shapes, step, wanted)
    )
    for block in blocks:
        hardware = block.hardware
        hardware.left[:] = _in_lanes(left.reshape(episodes, robots).T, block)
        hardware.right[:] = _in_lanes(right.reshape(episodes, robots).T, block)
        hardware.outbox[:] = _in_lanes(
            np.moveaxis(message.reshape(episodes, robots, -1), 0, -1), block
        )
        drive(block.scenario.world.rules, block.devices, block.state.bodies, hardware, step + 1)


def _observe_locally(blocks: list[Block], step: int, memory: dict[str, Any]) -> LocalObservation:
    arena = blocks[0].scenario.arena
    surveys = [block.survey(step) for block in blocks]
    rays = np.concatenate(
        [np.moveaxis(s.rays, -1, 0).reshape(-1, s.rays.shape[1]) for s in surveys]
    )
    rows = np.concatenate([each.rows for each in surveys])
    firsts = np.repeat([b.episodes.start for b in blocks], [len(each.rows) for each in surveys])
    owners = (firsts + rows[:, survey.LANE].astype(int)) * arena.robots.count + rows[
        :, survey.ROBOT
    ].astype(int)
    is_target = rows[:, survey.SENDER] == survey.NO_SENDER
    targets = _slotted(rows[is_target], owners[is_target], len(rays))
    others = _slotted(rows[~is_target], owners[~is_target], len(rays))
    messages = np.where(others[..., survey.HEARD, None] > 0, others[..., survey.MESSAGE :], np.nan)
    time = step * arena.task.time_step
    return LocalObservation(time, memory, *_polar(targets), *_polar(others), messages, rays)


def _slotted(rows: np.ndarray, owners: np.ndarray, count: int) -> np.ndarray:
    """An array (owner, slot, column), nearest first, padded with NaN."""
    order = np.lexsort((_polar(rows)[0], owners))
    owners = owners[order]
    slots = np.arange(len(owners)) - np.searchsorted(owners, owners)
    table = np.full((count, slots.max(initial=0) + 1, survey.COLUMNS), np.nan, np.float32)
    table[owners, slots] = rows[order]
    return table


def _polar(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y = rows[..., survey.X], rows[..., survey.Y]
    return np.hypot(x, y), np.arctan2(y, x)


def _in_lanes(array: np.ndarray, block: Block) -> np.ndarray:
    """The block's episodes, from a last axis that has them all."""
    own = array[..., block.episodes.start : block.episodes.stop]
    return own.take(range(block.state.totals.shape[1]), axis=-1, mode="clip")


def _checked(result: Any, shapes: list[Any], step: int, wanted: str) -> list[np.ndarray]:
    try:
        parts = [
            np.broadcast_to(part, shape).astype(float)
            for part, shape in zip(result, shapes, strict=True)
        ]
    except (TypeError, ValueError):
        raise InputError(f"controller: must return {wanted}") from None
    for index, part in enumerate(parts):
        if not np.isfinite(part).all():
            place = tuple(np.argwhere(~np.isfinite(part))[0].tolist())
            raise InputError(f"controller: step {step}: result {index} is not finite at {place}")
    return parts
