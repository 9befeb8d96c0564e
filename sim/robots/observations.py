"""What a controller written in NumPy is given, and the check on what it gives back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.arena import Arena
from arenas.inputs.errors import InputError


@dataclass(frozen=True)
class Observation:
    """What ideal robots know at one step. Every array is float32, shaped (robots, episodes).

    Attributes:
        arena: The arena that they are in.
        time: Seconds since the start.
        memory: The controller's own, empty at the start and kept from step to step.
        x: The robot's x position, in metres.
        y: Its y position.
        vx: Its x velocity over the last step, in metres a second.
        vy: Its y velocity.
        target: The index of the nearest target.
        target_dx: The x offset from the robot to that target.
        target_dy: The y offset.
        target_distance: The distance to that target.
        target_vx: That target's x velocity.
        target_vy: Its y velocity.
        wall_distance: The distance to the nearest wall or mover.
        wall_nx: The x part of the gradient of `wall_distance`, a roughly unit vector away from the
            wall.
        wall_ny: Its y part.
        blocked: 1 where the robot cannot go straight to its target, else 0. It is renewed at
            every fifth step.
        waypoint_x: The x of the point that a blocked robot should head for, to get round the wall.
        waypoint_y: Its y.
        way_x: In herding, the x part of a unit vector along the target's route to its goal, or zero
            once the target is home. None in other missions.
        way_y: Its y part.
        floor: The paint under the robot: -1 on black, 0 on grey and 1 on white.
        light_x: The x part of a unit vector towards the light, or zero where no lamp is seen.
        light_y: Its y part.
    """

    arena: Arena
    time: float
    memory: dict[str, Any]
    x: np.ndarray
    y: np.ndarray
    vx: np.ndarray
    vy: np.ndarray
    target: np.ndarray
    target_dx: np.ndarray
    target_dy: np.ndarray
    target_distance: np.ndarray
    target_vx: np.ndarray
    target_vy: np.ndarray
    wall_distance: np.ndarray
    wall_nx: np.ndarray
    wall_ny: np.ndarray
    blocked: np.ndarray
    waypoint_x: np.ndarray
    waypoint_y: np.ndarray
    way_x: np.ndarray | None = None
    way_y: np.ndarray | None = None
    floor: np.ndarray | None = None
    light_x: np.ndarray | None = None
    light_y: np.ndarray | None = None


@dataclass(frozen=True)
class LocalObservation:
    """What realistic robots read at one step, each in its own frame, and nothing else.

    There is a row for each robot of each episode. Bearings are in radians, anticlockwise from
    straight ahead. Sightings come nearest first, and NaN fills the slots that are left.

    Attributes:
        time: Seconds since the start.
        memory: The controller's own, empty at the start and kept from step to step.
        target_range: Metres to each target in sight, as (row, slot).
        target_bearing: Their bearings.
        neighbour_range: Metres to each robot in sight, as (row, slot).
        neighbour_bearing: Their bearings.
        messages: What each of those sent in the step before, as (row, slot, 4); NaN if nothing
            arrived.
        rays: Metres to a wall along each ray, as (row, ray).
        way_bearing: In herding, the direction of the nearest target's way to its goal; NaN once
            that target is home. None in other missions.
        compass: In forming a shape, the robot's heading by its compass, anticlockwise from the
            arena's x axis. None in other missions.
        floor: The paint under the robot, as read: -1 on black, 0 on grey and 1 on white.
        light_x: A unit vector towards the light, or zeros where no lamp is seen: its part ahead.
        light_y: Its part to the left.
    """

    time: float
    memory: dict[str, Any]
    target_range: np.ndarray
    target_bearing: np.ndarray
    neighbour_range: np.ndarray
    neighbour_bearing: np.ndarray
    messages: np.ndarray
    rays: np.ndarray
    way_bearing: np.ndarray | None = None
    compass: np.ndarray | None = None
    floor: np.ndarray | None = None
    light_x: np.ndarray | None = None
    light_y: np.ndarray | None = None


def checked_actions(actions: Any, shapes: list[Any], step: int, wanted: str) -> list[np.ndarray]:
    try:
        parts = [
            np.broadcast_to(part, shape).astype(float)
            for part, shape in zip(actions, shapes, strict=True)
        ]
    except (TypeError, ValueError):
        raise InputError(f"controller: must return {wanted}") from None
    for index, part in enumerate(parts):
        if not np.isfinite(part).all():
            place = tuple(np.argwhere(~np.isfinite(part))[0].tolist())
            raise InputError(f"controller: step {step}: result {index} is not finite at {place}")
    return parts
