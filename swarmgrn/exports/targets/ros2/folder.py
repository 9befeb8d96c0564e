"""The files of an ament_python package. Only `controller.py` holds any of the user's text."""

import json
from pathlib import Path
from typing import Any

from arenas.inputs.errors import InputError
from sim.robots.conditions import read_preset
from swarmgrn import __version__
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.python.source_file import literal, python_file, rounded

PACKAGE = "swarmgrn_robot"
BURGER_LIDAR = [-0.032, 0.0, 0.0]
_HERE = Path(__file__).parent
_DEPENDENCIES = (
    *("rclpy", "rcl_interfaces", "geometry_msgs", "nav_msgs", "sensor_msgs", "std_msgs"),
    *("launch", "launch_ros", "python3-numpy", "python3-yaml"),
)
_DEPENDS = "".join(f"  <exec_depend>{name}</exec_depend>\n" for name in _DEPENDENCIES)
_MANIFEST = f"""\
<?xml version="1.0"?>
<package format="3">
  <name>{PACKAGE}</name>
  <version>{__version__}</version>
  <description>A swarm robot's controller, exported by swarmgrn</description>
  <maintainer email="nobody@example.com">Put your name here</maintainer>
  <license>MIT</license>
{_DEPENDS}  <export><build_type>ament_python</build_type></export>
</package>
"""
_SETUP = f"""\
from setuptools import setup

setup(
    name="{PACKAGE}",
    version="{__version__}",
    packages=["{PACKAGE}"],
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/{PACKAGE}"]),
        ("share/{PACKAGE}", ["package.xml"]),
        ("share/{PACKAGE}/config", ["config/parameters.yaml"]),
        ("share/{PACKAGE}/launch", ["launch/swarm.launch.py"]),
    ],
    entry_points={{"console_scripts": ["node = {PACKAGE}.node:main"]}},
)
"""
_SCRIPTS = f"""\
[develop]
script_dir=$base/lib/{PACKAGE}
[install]
install_scripts=$base/lib/{PACKAGE}
"""


def ros2_folder(program: Program) -> dict[str, str]:
    arena = program.scenario.arena
    if "homeward" in program.sensed:
        raise InputError(
            f"{arena.name}: a herding robot must be told the target's way home, and the ROS 2 node "
            "has no source for that; export a .py or .c file, and fill in `homeward`"
        )
    parameters = _parameters(program)
    defaults = {name: value for name, value, _ in parameters}
    radii = [mover.radius for mover in arena.movers]
    lines = (
        f"    # {about}\n    {name}: {json.dumps(value)}\n" for name, value, about in parameters
    )
    return {
        "package.xml": _MANIFEST,
        "setup.py": _SETUP,
        "setup.cfg": _SCRIPTS,
        f"resource/{PACKAGE}": "",
        "config/parameters.yaml": f"/**:\n  ros__parameters:\n{''.join(lines)}",
        "launch/swarm.launch.py": (_HERE / "swarm.launch.py.in").read_text(),
        f"{PACKAGE}/__init__.py": "",
        f"{PACKAGE}/controller.py": python_file(program),
        f"{PACKAGE}/node.py": (_HERE / "node.py.in").read_text(),
        f"{PACKAGE}/scans.py": (_HERE / "scans.py.in").read_text(),
        f"{PACKAGE}/defaults.py": (
            '"""What the node assumes where config/parameters.yaml does not say."""\n\n'
            f"PARAMETERS = {literal(defaults)}\nMOVER_RADII = {literal(radii)}\n"
        ),
    }


def _parameters(program: Program) -> list[tuple[str, Any, str]]:
    """List each parameter's name, default and meaning.

    Lists are strings, as ROS has no empty list.
    """
    arena, robot = program.scenario.arena, program.equipment.conditions
    is_burger = robot.wheel_base == read_preset("turtlebot3").wheel_base
    lidar, step = BURGER_LIDAR if is_burger else [0.0] * 3, arena.task.time_step

    def names(word: str, count: int) -> str:
        return ", ".join(f"{word}{number}" for number in range(count))

    return [
        ("robots", names("robot", arena.robots.count), "The robots' namespaces."),
        ("targets", names("target", len(arena.targets)), "The tracked targets, in order."),
        ("movers", names("mover", len(arena.movers)), "The tracked moving obstacles, in order."),
        ("pose_topic", "/{name}/pose", 'Each body\'s pose. With "", no other body is sensed.'),
        ("pose_type", "PoseStamped", "Or PoseWithCovarianceStamped, or Odometry in one frame."),
        ("origin", rounded(arena.origin or (0, 0, 0)), "The arena's lower left corner: x, y, yaw."),
        ("scan_topic", "scan", 'A LaserScan. With "", the rays come from the poses and the map.'),
        ("scan_pose", lidar, "The lidar on the robot: x, y, yaw."),
        ("odom_topic", "odom", 'Odometry. With "", the wheels are taken to do as they are told.'),
        ("cmd_vel_topic", "cmd_vel", "The commands."),
        ("stamped", True, "True sends TwistStamped. False sends Twist, as Humble's robots need."),
        ("stale_after", max(0.5, 2 * step), "Seconds without sensor data before the robot stops."),
        ("message_stale_after", round(3.5 * step, 6), "Seconds for which a message is used."),
    ]
