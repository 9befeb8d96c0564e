"""The targets of `export --for NAME`."""

from arenas.inputs.errors import unknown
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.exports.python.source_file import python_file
from swarmgrn.exports.targets import robotarium
from swarmgrn.exports.targets.argos.folder import argos_folder
from swarmgrn.exports.targets.ros2.folder import ros2_folder
from swarmgrn.exports.targets.target import ExportTarget

TARGETS = {
    "c": ExportTarget(source_file, suffix=".c"),
    "python": ExportTarget(python_file, suffix=".py"),
    "argos": ExportTarget(argos_folder, robot="argos"),
    "ros2": ExportTarget(ros2_folder, robot="turtlebot3"),
    "robotarium": ExportTarget(robotarium.script, robot="robotarium", suffix=".py"),
}


def target_named(name: str) -> ExportTarget:
    if (target := TARGETS.get(str(name).strip().lower())) is None:
        raise unknown("target", name, TARGETS)
    return target
