"""An arena and its robots as a MuJoCo model.

A robot is a round shell on two driven wheels, which grip the floor by friction. It is held upright,
as casters would hold it. Each wheel has a speed servo with a torque limit, and a geared motor's
inertia.
"""

import math
from collections.abc import Iterator

import numpy as np

from arenas.arena import Arena

WALLS, SHELLS, UNSEEN = range(3)  # MuJoCo's geom groups, which select what a ray can hit.
JOINTS = X, Y, Z, HEADING, LEFT, RIGHT = range(6)  # The joints of each robot, in order.

LONGEST_TICK = 0.01  # The longest step of the physics, in seconds.
DENSITY = 0.5 / 0.07**2  # Mass over squared radius, which gives the default robot 0.5 kg.
WHEEL_RADIUS = 0.4  # A fraction of the body's radius.
GRIP = 1.0  # A tyre's coefficient of friction.
STALL_ACCELERATION = 8.0  # In m/s^2. It is below what the tyres can grip.
SERVO_TIME = 0.02  # The time constant of a wheel's speed, in seconds.


def ticks_per_step(arena: Arena) -> int:
    """Return enough physics ticks that a robot moves at most a fifth of its radius in each."""
    longest = min(LONGEST_TICK, 0.2 * arena.robots.radius / arena.robots.max_speed)
    return math.ceil(arena.task.time_step / longest - 1e-9)


def scene_xml(arena: Arena, wheel_base: float, friction: float | None) -> str:
    """Write the model. `friction` acts between robots; the walls' priority keeps them smooth."""
    radius, robots = arena.robots.radius, range(arena.robots.count)
    tick = arena.task.time_step / ticks_per_step(arena)
    mass, wheel = DENSITY * radius**2, WHEEL_RADIUS * radius
    inertia = mass * wheel**2  # The load on one motor: half from the body, and half from its gears.
    gain, stall = inertia / SERVO_TIME, inertia * STALL_ACCELERATION / wheel
    height = 2 * radius
    return f"""<mujoco>
<compiler angle="radian"/>
<option timestep="{tick}" jacobian="sparse" tolerance="1e-5"/>
<default>
  <geom condim="1" contype="0" conaffinity="1" group="{WALLS}" solref="{2 * tick} 1" priority="1"/>
  <default class="shell">
    <geom type="capsule" size="{radius} {height}" contype="1" group="{SHELLS}" priority="0"
          condim="{3 if friction else 1}" friction="{friction or 1}"/>
  </default>
  <default class="wheel">
    <joint axis="0 1 0" armature="{inertia / 2}"/>
    <geom type="sphere" size="{wheel}" mass="{mass / 100}" contype="2" conaffinity="0" condim="3"
          friction="{GRIP}" group="{UNSEEN}"/>
  </default>
  <general dyntype="integrator" actlimited="true" actrange="-1 1"
           gainprm="{gain}" biastype="affine" biasprm="0 0 {-gain}"
           forcelimited="true" forcerange="{-stall} {stall}"/>
</default>
<worldbody>
  <geom type="plane" size="0 0 1" conaffinity="2" friction="{GRIP}" group="{UNSEEN}"/>
  {"".join(_walls(arena.walls, radius / 200, height))}
  {"".join(_mover(each.radius, height) for each in arena.movers)}
  {"".join(_robot(k, radius, mass, wheel_base) for k in robots)}
</worldbody>
<actuator>
  {"".join(f'<general joint="{side}{k}"/>' for k in robots for side in ("left", "right"))}
</actuator>
</mujoco>"""


def _walls(rows: np.ndarray, half_width: float, height: float) -> Iterator[str]:
    for ax, ay, bx, by, radius in rows.tolist():
        if radius:
            yield f'<geom type="capsule" size="{radius} {2 * height}" pos="{ax} {ay} 0"/>'
        else:
            size = f"{math.hypot(bx - ax, by - ay) / 2 + half_width} {half_width} {4 * height}"
            centre, turn = f"{(ax + bx) / 2} {(ay + by) / 2} 0", math.atan2(by - ay, bx - ax)
            yield f'<geom type="box" size="{size}" pos="{centre}" euler="0 0 {turn}"/>'


def _mover(radius: float, height: float) -> str:
    return f'<body mocap="true"><geom type="capsule" size="{radius} {2 * height}"/></body>'


def _robot(number: int, radius: float, mass: float, wheel_base: float) -> str:
    wheels = "".join(
        f'<body pos="0 {y} 0" childclass="wheel"><joint name="{side}{number}"/><geom/></body>'
        for side, y in (("left", wheel_base / 2), ("right", -wheel_base / 2))
    )
    moment = mass * radius**2 / 2
    return f"""<body name="robot{number}" pos="0 0 {WHEEL_RADIUS * radius}">
  <joint type="slide" axis="1 0 0"/><joint type="slide" axis="0 1 0"/>
  <joint type="slide" axis="0 0 1"/><joint type="hinge" axis="0 0 1"/>
  <inertial pos="0 0 0" mass="{mass}" diaginertia="{moment} {moment} {moment}"/>
  <geom class="shell"/>{wheels}
</body>"""
