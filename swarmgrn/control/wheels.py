"""From the velocity that a realistic robot wants to the speeds of its wheels."""

import math

from sim.backend.lane_math import clip
from sim.backend.lanes import maximum, minimum, where
from sim.backend.stages import robot_stage
from sim.robots.readings import Wheels
from sim.robots.wheeled.hardware import Devices
from sim.world.tables import Rules
from swarmgrn.control.belief import Velocity
from swarmgrn.control.gains import ScaledGains


@robot_stage
def turn_wheels(
    rules: Rules, devices: Devices, gains: ScaledGains, velocity: Velocity, wheels: Wheels
) -> None:
    """Drive forwards or backwards, whichever needs the lesser turn."""
    vx, vy = velocity.x, velocity.y
    sideways = where(vx < 0.0, -vy, vy) / (math.sqrt(vx * vx + vy * vy) + 0.05 * rules.max_speed)
    fastest = min(devices.max_turn_rate, rules.max_speed / rules.radius)
    turn = clip(gains.turn * sideways, -fastest, fastest)
    spare = rules.max_speed - abs(turn) * rules.radius
    speed = minimum(maximum(vx + 0.5 * rules.time_step * turn * vy, -spare), spare)
    wheels.left, wheels.right = speed - turn * rules.radius, speed + turn * rules.radius
