"""A realistic robot's mind: from its own readings, messages and memory to a belief, and from a
wanted velocity to wheel speeds. Every compiled controller shares it. All is in the robot's frame.
"""

import math

import numpy as np

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, clip, direction, inverse_length
from sim.backend.lanes import Lanes, Mask, broadcast, load, maximum, minimum, store, where
from sim.robots.wheeled.hardware import Devices, Readings
from sim.scenario import Rules
from swarmgrn.control.belief import Belief
from swarmgrn.control.gains import Gains

# The rows of a robot's memory, which starts as zeros. Points, then vectors, then numbers.
TARGET, WALL, WAY, TARGET_VELOCITY, VELOCITY = range(0, 10, 2)
SPEED, TURN, TRACKED, KNOWS_WALL, WAY_LENGTH, WAY_LIFE, AHEAD, BEHIND, MEMORY_ROWS = range(10, 19)
# The words of a message.
SAID_LENGTH, SAID_LIFE, SAID_RANK, SAID_WEIGHT = range(4)


TRACK_STEPS = 20.0  # for which a target out of sight is still expected
BLIND_STEPS = 3.0  # after which the robot stops following the pattern
NEWS_STEPS = 30.0  # for which news of a target is passed on
TRAIL_STEPS = 100.0  # for which a robot keeps to the last way that it knew


@inlined
def perceive(
    rules: Rules, devices: Devices, gains: Gains, readings: Readings, memory: np.ndarray
) -> Belief:
    _reckon(rules, memory)
    seen = _track_target(rules, gains, readings, memory)
    wall_distance, nx, ny = _find_wall(rules, devices, gains, readings, memory)
    _keep_way(rules, readings, memory, seen, wall_distance, nx, ny)
    x, y = recall(memory, TARGET)
    vx, vy = recall(memory, TARGET_VELOCITY)
    way_x, way_y = recall(memory, WAY)
    blocked = load(memory, TRACKED) < TRACK_STEPS - BLIND_STEPS
    distance = where(blocked, load(memory, WAY_LENGTH), math.sqrt(x * x + y * y))
    return Belief(x, y, distance, vx, vy, wall_distance, nx, ny, blocked, way_x, way_y)


@inlined
def turn_wheels(
    rules: Rules, devices: Devices, gains: Gains, memory: np.ndarray, vx: Lanes, vy: Lanes
) -> tuple[Lanes, Lanes]:
    """Drive forwards or backwards, whichever needs the lesser turn."""
    remember(memory, VELOCITY, vx, vy)
    sideways = where(vx < 0.0, -vy, vy) / (math.sqrt(vx * vx + vy * vy) + 0.05 * rules.max_speed)
    fastest = min(devices.max_turn_rate, rules.max_speed / rules.radius)
    turn = clip(gains.turn * sideways, -fastest, fastest)
    spare = rules.max_speed - abs(turn) * rules.radius
    speed = minimum(maximum(vx + 0.5 * rules.time_step * turn * vy, -spare), spare)
    store(memory, SPEED, speed)
    store(memory, TURN, turn)
    return speed - turn * rules.radius, speed + turn * rules.radius


@inlined
def recall(memory: np.ndarray, row: int) -> tuple[Lanes, Lanes]:
    return load(memory, row), load(memory, row + 1)


@inlined
def remember(memory: np.ndarray, row: int, x: Lanes, y: Lanes) -> None:
    store(memory, row, x)
    store(memory, row + 1, y)


@inlined
def _reckon(rules: Rules, memory: np.ndarray) -> None:
    """Carry what is remembered into the frame that the last command should have led to."""
    turn, stride = load(memory, TURN) * rules.time_step, load(memory, SPEED) * rules.time_step
    half_cos, half_sin = direction(0.5 * turn)
    cos, sin = 1.0 - 2.0 * half_sin * half_sin, 2.0 * half_sin * half_cos
    for row in range(TARGET, SPEED, 2):
        x, y = recall(memory, row)
        if row < TARGET_VELOCITY:
            x, y = x - stride * half_cos, y - stride * half_sin
        remember(memory, row, cos * x + sin * y, cos * y - sin * x)


@inlined
def _track_target(rules: Rules, gains: Gains, readings: Readings, memory: np.ndarray) -> Mask:
    """An alpha-beta filter on the nearest target. A jump means another target: start afresh."""
    x, y = recall(memory, TARGET)
    vx, vy = recall(memory, TARGET_VELOCITY)
    x, y = x + rules.time_step * vx, y + rules.time_step * vy
    tracked = load(memory, TRACKED) > 0.0
    least, seen_x, seen_y, jumped = broadcast(HUGE), x, y, ~tracked
    for slot in range(readings.counts[0]):
        sx, sy = load(readings.targets.x, slot), load(readings.targets.y, slot)
        distance = math.sqrt(sx * sx + sy * sy)
        gate = 0.2 * (rules.standoff + distance)
        same = tracked & ((sx - x) * (sx - x) + (sy - y) * (sy - y) < gate * gate)
        # Favouring the one in hand keeps noise from switching between two that are equally near.
        distance = where(same, 0.85 * distance, distance)
        nearer = (load(readings.targets.seen, slot) > 0.0) & (distance < least)
        least, jumped = where(nearer, distance, least), (nearer & ~same) | (~nearer & jumped)
        seen_x, seen_y = where(nearer, sx, seen_x), where(nearer, sy, seen_y)
    seen = least < HUGE
    ex, ey = seen_x - x, seen_y - y
    alpha, beta = (
        where(jumped, 1.0, gains.alpha),
        where(jumped, 0.0, gains.beta / rules.time_step),
    )
    remember(memory, TARGET, x + alpha * ex, y + alpha * ey)
    remember(
        memory,
        TARGET_VELOCITY,
        where(tracked, vx + beta * ex, 0.0),
        where(tracked, vy + beta * ey, 0.0),
    )
    store(memory, TRACKED, where(seen, TRACK_STEPS, maximum(load(memory, TRACKED) - 1.0, 0.0)))
    return seen


@inlined
def _find_wall(
    rules: Rules, devices: Devices, gains: Gains, readings: Readings, memory: np.ndarray
) -> tuple[Lanes, Lanes, Lanes]:
    """The distance and normal of the nearest wall, from the shortest ray and the two beside it.

    A corner can slip between rays, so the last nearest point is kept, and slowly let go.
    """
    rays, ways = readings.rays, devices.ray_ways
    count = len(rays)
    least, x, y = broadcast(devices.ray_range), broadcast(0.0), broadcast(0.0)
    for ray in range(count):
        before, after = (ray + count - 1) % count, (ray + 1) % count
        own = load(rays, ray)
        shorter = own < least
        weight_before, weight_after = (
            _fourth(own / load(rays, before)),
            _fourth(own / load(rays, after)),
        )
        x = where(
            shorter,
            ways[ray, 0] + weight_before * ways[before, 0] + weight_after * ways[after, 0],
            x,
        )
        y = where(
            shorter,
            ways[ray, 1] + weight_before * ways[before, 1] + weight_after * ways[after, 1],
            y,
        )
        least = minimum(own, least)
    scale = least * inverse_length(x, y)
    x, y = x * scale, y * scale

    old_x, old_y = recall(memory, WALL)
    old = math.sqrt(old_x * old_x + old_y * old_y)
    faded = old + gains.wall_fading
    keep = (load(memory, KNOWS_WALL) > 0.0) & (old > 0.0) & (faded < least)
    x, y = where(keep, old_x * (faded / old), x), where(keep, old_y * (faded / old), y)
    remember(memory, WALL, x, y)
    store(memory, KNOWS_WALL, where(keep | (least < devices.ray_range), 1.0, 0.0))
    scale = -inverse_length(x, y)
    distance = where(keep, faded, where(least < devices.ray_range, least, 10 * rules.standoff))
    return distance, x * scale, y * scale


@inlined
def _fourth(ratio: Lanes) -> Lanes:
    square = minimum(ratio * ratio, 1.0)
    return square * square


@inlined
def _keep_way(
    rules: Rules,
    readings: Readings,
    memory: np.ndarray,
    seen: Mask,
    wall_distance: Lanes,
    nx: Lanes,
    ny: Lanes,
) -> None:
    """The way to a target: straight, or by the neighbour with the shortest way, or by where either
    was last seen. With none of these, go straight on and bounce off walls."""
    x, y = recall(memory, WAY)
    length, life = broadcast(HUGE), load(memory, WAY_LIFE) - 1.0
    for slot in range(readings.counts[1]):
        sx, sy = load(readings.neighbours.x, slot), load(readings.neighbours.y, slot)
        its_life = load(readings.messages, (slot, SAID_LIFE))
        # The toll on each hop favours long ones, and breaks loops.
        through = (
            load(readings.messages, (slot, SAID_LENGTH))
            + math.sqrt(sx * sx + sy * sy)
            + rules.radius
        )
        shorter = (its_life > TRAIL_STEPS - NEWS_STEPS) & (through < length)
        length, life = where(shorter, through, length), where(shorter, its_life - 1.0, life)
        x, y = where(shorter, sx, x), where(shorter, sy, y)
    tx, ty = recall(memory, TARGET)
    x, y = where(seen, tx, x), where(seen, ty, y)
    length = where(
        seen, math.sqrt(tx * tx + ty * ty), where(length < HUGE, length, load(memory, WAY_LENGTH))
    )
    arrived = ~seen & (x * x + y * y < (2 * rules.radius) ** 2)
    life = where(seen, TRAIL_STEPS, where(arrived, 0.0, maximum(life, 0.0)))

    lost = life == 0.0
    on_x, on_y = (
        where(arrived, where(load(memory, SPEED) < 0.0, -1.0, 1.0), x),
        where(arrived, 0.0, y),
    )
    into = where(wall_distance < rules.standoff / 2, minimum(on_x * nx + on_y * ny, 0.0), 0.0)
    on_x, on_y = on_x - 2.0 * into * nx, on_y - 2.0 * into * ny
    scale = rules.max_distance * inverse_length(on_x, on_y)
    remember(memory, WAY, where(lost, on_x * scale, x), where(lost, on_y * scale, y))
    store(memory, WAY_LENGTH, where(lost, 4 * rules.max_distance, length))
    store(memory, WAY_LIFE, life)
