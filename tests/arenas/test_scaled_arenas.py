"""Arenas that are generated, imported or checked for a particular robot."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import swarmgrn
from sim.checking import tightest_point
from swarmgrn import Conditions, InputError, Task
from swarmgrn.cli import main

E_PUCK = swarmgrn.load_conditions("e-puck2")


@pytest.mark.parametrize(
    ("preset", "size", "distances", "passage"),
    [
        ("e-puck2", (2.4, 2.4), (0.3, 0.1, 0.5, 0.05), 0.5),
        ("robotarium", (3.2, 2), (0.4, 0.15, 0.65, 0.08), 0.7),
        ("turtlebot3", (26, 14), (1.5, 0.5, 2.5, 0.25), 1.6),
    ],
)
def test_a_generated_arena_takes_the_presets_scale(preset, size, distances, passage):
    arena, robot = (
        swarmgrn.load_arena("doors:5", conditions=preset),
        swarmgrn.load_conditions(preset),
    )
    assert arena == swarmgrn.generate_arena("doors", seed=5, conditions=preset)
    assert arena == swarmgrn.Episode("p1", "doors:5", conditions=preset).setting.arena
    assert (arena.size, arena.robots.count, arena.robots.radius) == (size, 8, robot.radius)
    assert arena.task == Task(*distances, settle=arena.task.settle)
    assert arena.targets[0].speed == pytest.approx(robot.max_speed / 3, rel=0.002)
    low, high = (wall.core for wall in arena.obstacles[:2])
    assert low.distance(high) == pytest.approx(passage, abs=0.001)


@pytest.mark.parametrize("kind", ["doors", "corridor", "open", "herd_doors"])
@pytest.mark.parametrize("floor", [(1.8, 1.2), (7, 3)])
def test_every_kind_fits_any_floor(kind, floor):
    robot = replace(E_PUCK, arena={"floor": floor, "standoff": 0.3})
    for seed in range(3):
        arena = swarmgrn.generate_arena(kind, seed=seed, conditions=robot)
        assert arena.size == floor
        assert tightest_point(arena, arena.targets[0].path)[0] > 0.12


def test_without_a_table_the_task_follows_from_the_senses_and_the_floor():
    def standoff(**changes):
        return swarmgrn.load_arena("doors", conditions=replace(E_PUCK, **changes)).task.standoff

    assert standoff(arena=None) == 0.35
    assert standoff(arena=None, target_range=0.5) == 0.25
    assert standoff(arena={"floor": (1.2, 1.2)}) == 0.15
    with pytest.raises(InputError, match="cannot ring a target"):
        standoff(arena=None, neighbour_range=0.1)
    with pytest.raises(InputError, match=r"floor must be at least \[1.8, 1.2\]"):
        standoff(arena={"floor": (1.2, 1.2), "standoff": 0.3})


def test_conditions_without_a_body_leave_a_generated_arena_alone():
    short_sighted = Conditions(target_range=1, delay=0.1)
    assert swarmgrn.load_arena("doors", conditions=short_sighted) == swarmgrn.load_arena("doors")


def test_a_table_top_is_imported_for_e_pucks(tmp_path):
    pixels = np.zeros((120, 240), np.uint8)
    pixels[2:-2, 2:-2] = 255
    pixels[:50, 118:122] = pixels[95:, 118:122] = 0
    Image.fromarray(pixels).save(tmp_path / "table.png")
    arena = swarmgrn.import_map(tmp_path / "table.png", cell_size=0.01, conditions="e-puck2")
    assert (arena.size, arena.robots.count, arena.task.standoff) == ((2.4, 1.2), 8, 0.3)
    assert arena.targets[0].length > 1.2
    assert swarmgrn.check_arena(arena, "e-puck2") == []
    assert swarmgrn.simulate("ANDN(p1, p2; 0.4)", arena, conditions="e-puck2").entrapped > 0.9


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"target_range": 0.3}, "too little for a standoff of 0.3 m"),
        ({"neighbour_range": 0.2}, "8 of them stand 0.23 m apart"),
        ({"ray_range": 0.05}, "cannot keep a clearance of 0.05 m"),
        ({"ray_range": 0.03}, "the rays end inside the robot"),
        ({"max_speed": 0.06}, "little speed"),
        ({"max_speed": 0.05}, "is faster"),
        ({"delay": 1.0}, "needs 0.054 m to stop"),
    ],
)
def test_a_robot_that_cannot_do_the_task_is_warned_of(changes, warning):
    arena = swarmgrn.load_arena("doors", conditions=E_PUCK)
    assert swarmgrn.check_arena(arena, E_PUCK) == []
    found, *others = swarmgrn.check_arena(arena, replace(E_PUCK, **changes))
    assert warning in found
    assert all("starts within sight" in each for each in others)


def test_a_preset_is_copied_and_used_from_the_command_line(tmp_path, monkeypatch, capsys):
    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    assert "turtlebot3" in run("conditions")[1]
    assert run("conditions e-puck2 --out mine.toml")[0] == 0
    assert "--overwrite" in run("conditions robotarium --out mine.toml")[1]
    assert "2.4 x 2.4 m" in run("arena generate doors --conditions mine.toml --out table.toml")[1]
    assert swarmgrn.load_arena("table.toml") == swarmgrn.load_arena("doors", conditions="e-puck2")
    assert "too little for a standoff" in run("arena check tunnel --conditions mine.toml")[1]
