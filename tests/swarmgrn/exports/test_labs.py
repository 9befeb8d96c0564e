"""The exports for ARGoS and ROS 2, as far as they can be checked with neither installed."""

import ast
import math
import runpy
import shutil
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import yaml

import swarmgrn
from benchmarks import argos
from swarmgrn import InputError

NAME = '"/><!-- $(touch x) \'\'\' """ */ ${name}'
SHELTERER = "ahead = 1 - white; avoid = 1 - white"


@pytest.fixture(scope="module")
def shelter(tmp_path_factory):
    folder, arena = tmp_path_factory.mktemp("argos"), swarmgrn.load_arena("shelter")
    for _ in range(2):  # an export may be made again
        swarmgrn.export(SHELTERER, folder, arena=replace(arena, name=NAME), target="argos")
    return folder, arena


def numbers(element, key):
    return np.array(element.get(key).replace(",", " ").split(), float)


def test_the_experiment_has_the_arena(shelter):
    folder, arena = shelter
    root = ElementTree.parse(folder / "experiment.argos")
    boxes = []
    for wall in root.iter("box"):
        (length, width, _), body = numbers(wall, "size"), wall.find("body")
        box = shapely.box(-length / 2, -width / 2, length / 2, width / 2)
        box = shapely.affinity.rotate(box, numbers(body, "orientation")[0])
        boxes.append(shapely.affinity.translate(box, *numbers(body, "position")[:2]))
    solid = shapely.union_all([each.area for each in arena.obstacles])
    walls, floor = shapely.union_all(boxes), arena.edge.core - solid
    assert (walls & floor).area < 1e-5 and walls.buffer(1e-5).covers(floor.boundary)
    areas = [
        shapely.Polygon(numbers(p[0], "points").reshape(-1, 2)).area for p in root.iter("paint")
    ]
    assert [p.get("color") for p in root.iter("paint")] == ["white", "black", "black"]
    assert areas == pytest.approx([0.6 * 0.15, math.pi * 0.09, math.pi * 0.09], rel=1e-3)
    # At its range, the lamp gives the reading at which the e-puck takes it to be seen.
    (lamp,) = root.iter("light")
    assert math.exp(-2 * math.hypot(1.4, 0.75) / float(lamp.get("intensity"))) == pytest.approx(0.2)
    assert len(list(root.iter("robot"))) == 20
    assert swarmgrn.load_arena(folder / "arena.toml").name == NAME
    assert [path.name for path in folder.iterdir() if "touch x" in path.read_text()] == [
        "arena.toml"
    ]


@pytest.mark.skipif(not shutil.which("argos3"), reason="needs ARGoS and its e-puck plug-in")
def test_in_argos_robots_stop_on_white_as_they_do_here(shelter):
    folder, arena = shelter
    argos.build(folder)
    theirs = [swarmgrn.score(trace, arena).score for trace in argos.run(folder, 4)]
    ours = swarmgrn.simulate_many(SHELTERER, arena, range(16), conditions="argos", workers=1)
    assert 0 < np.mean(theirs) == pytest.approx(np.mean([each.score for each in ours]), abs=0.03)


@pytest.mark.parametrize(
    ("controller", "arena", "target", "message"),
    [("ring", "patrolled", "argos", "no movers"), ("arc", "pen", "ros2", "way home")],
)
def test_what_a_platform_cannot_run_is_refused(tmp_path, controller, arena, target, message):
    with pytest.raises(InputError, match=message):
        swarmgrn.export(controller, tmp_path / "out", arena=arena, target=target)
    assert not (tmp_path / "out").exists()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder, arena = tmp_path_factory.mktemp("ros2"), swarmgrn.load_arena("tunnel")
    swarmgrn.export("ring", folder, arena=replace(arena, name=NAME).with_robots(3), target="ros2")
    return folder


def test_the_package_is_well_formed(package):
    for path in package.rglob("*.py"):
        ast.parse(path.read_text())
    assert ElementTree.parse(package / "package.xml").findtext("name") == "swarmgrn_robot"
    given = yaml.safe_load((package / "config/parameters.yaml").read_text())["/**"][
        "ros__parameters"
    ]
    assert given == runpy.run_path(package / "swarmgrn_robot/defaults.py")["PARAMETERS"]
    assert (given["robots"], given["scan_pose"]) == ("robot0, robot1, robot2", [-0.032, 0, 0])


@pytest.mark.parametrize(
    ("count", "first", "turn"), [(230, 0.02, 1), (460, -3.1, 1), (360, 3.1, -1)]
)
def test_a_scan_becomes_ranges_from_the_centre(package, count, first, turn):
    """The robot is in the middle of a round room, of radius 1."""
    angles = first + turn * math.tau / count * np.arange(count)
    ranges = 0.032 * np.cos(angles) + np.sqrt(1 - (0.032 * np.sin(angles)) ** 2)
    ranges[::7], ranges[3::7], ranges[np.sin(angles) < -0.9] = np.nan, 0, np.inf
    message = SimpleNamespace(
        ranges=ranges, angle_min=first, angle_increment=angles[1] - first, range_min=0, range_max=8
    )
    scan = runpy.run_path(package / "swarmgrn_robot/scans.py")["Scan"](message, (-0.032, 0, 0))
    bearings = np.radians([0, 90, 180, -90])
    assert scan.rays(bearings, 3.5) == pytest.approx([1, 1, 1, 3.5])
    scan.move(0.1, 0)
    scan.move(0, math.pi / 2)
    assert scan.rays(bearings, 3.5) == pytest.approx([0.995, 1.1, 3.5, 0.9], abs=0.01)
