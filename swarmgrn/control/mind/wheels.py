"""From the velocity that a realistic robot wants to the speeds of its wheels."""

import math

from sim.backend.lane_math import bearing, clip, direction
from sim.backend.lanes import maximum, minimum, where
from sim.backend.stages import robot_stage
from sim.robots.readings import Wheels
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.foresight import Ahead
from swarmgrn.control.mind.perception.gaze import Gaze


@robot_stage
def turn_wheels(
    rules: Rules, devices: Devices, gains: ScaledGains, velocity: Velocity, wheels: Wheels
) -> None:
    """Drive forwards or backwards, whichever needs the lesser turn."""
    vx, vy = velocity.x, velocity.y
    sideways = where(vx < 0.0, -vy, vy) / (math.sqrt(vx * vx + vy * vy) + 0.05 * rules.max_speed)
    fastest = min(devices.max_turn_rate, rules.max_speed / devices.half_base)
    turn = clip(gains.turn * sideways, -fastest, fastest)
    spare = rules.max_speed - abs(turn) * devices.half_base
    speed = minimum(maximum(vx + 0.5 * rules.time_step * turn * vy, -spare), spare)
    wheels.left, wheels.right = speed - turn * devices.half_base, speed + turn * devices.half_base


@robot_stage
def steer_ahead(
    rules: Rules,
    devices: Devices,
    gains: ScaledGains,
    velocity: Velocity,
    gaze: Gaze,
    ahead: Ahead,
    queued: Wheels,
    wheels: Wheels,
) -> None:
    """Steer a robot that lags or has a narrow camera.

    It steers from where it will be when the command acts, and asks no more of its wheels than they
    can do in one step.
    """
    half_base, top, limit = devices.half_base, rules.max_speed, devices.max_acceleration
    old_speed, old_turn = 0.5 * (ahead.left + ahead.right), 0.5 * (ahead.right - ahead.left)
    cos, sin = direction(ahead.heading)
    vx, vy = cos * velocity.x + sin * velocity.y, cos * velocity.y - sin * velocity.x
    gaze_x, gaze_y = cos * gaze.x + sin * gaze.y, cos * gaze.y - sin * gaze.x

    # Forwards or backwards: whichever needs the lesser turn, once its present turn is allowed for.
    swing = old_turn * abs(old_turn) * (0.5 / (limit * half_base))
    backwards = vx * (1.0 + gaze_x) + vy * (swing + gaze_y) < 0.0
    staring = gaze.staring > 0.0
    face_x = where(staring, gaze_x, where(backwards, -vx, vx))
    face_y = where(staring, gaze_y, where(backwards, -vy, vy))
    angle = bearing(face_x, abs(face_y))
    wanted = math.sqrt(vx * vx + vy * vy)
    urgency = where(staring, 1.0, wanted / (wanted + gains.calm))

    # Turn no faster than it can stop turning in the angle that is left. Turns are wheel speeds.
    arc = where(face_y < 0.0, -angle, angle) * half_base - old_turn * (0.5 * rules.time_step)
    stoppable = math.sqrt(gains.turn_share * abs(arc) * limit)
    turn = minimum(gains.turn * urgency * abs(arc), stoppable)
    turn = minimum(turn, min(devices.max_turn_rate * half_base, top))
    most = limit * rules.time_step
    for_turning = gains.turn_share * most
    change = clip(where(arc < 0.0, -turn, turn) - old_turn, -for_turning, for_turning)
    turn = old_turn + change

    spare, most_left = maximum(top - abs(turn), 0.0), most - abs(change)
    speed = clip(vx + turn * vy * (0.5 * rules.time_step / half_base), -spare, spare)
    speed = clip(old_speed + clip(speed - old_speed, -most_left, most_left), -spare, spare)
    queued.left, queued.right = speed - turn, speed + turn
    wheels.left, wheels.right = speed - turn, speed + turn
