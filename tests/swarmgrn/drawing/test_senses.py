"""Uneven rays and a narrow camera, drawn from a recording."""

import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Conditions, Robots, Target, Task
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.senses import rays_in_sight, views_in_sight

ROBOT = Conditions(ray_angles=(-90, 10, -120), ray_noise=0, target_field_of_view=60)
BOX = Arena(
    "box",
    (6, 6),
    Robots(1, ((1, 1), (2, 2)), poses=((5, 1, 90),)),
    (Target(((3, 3),), 0),),
    task=Task(settle=0, duration=0.2),
)


def test_a_recording_keeps_the_rays_angles_and_the_field_of_view(tmp_path):
    swarmgrn.simulate("p1", BOX, conditions=ROBOT, recording=tmp_path / "run.npz")
    camera = Camera((600, 600), BOX.size)
    with swarmgrn.load_recording(tmp_path / "run.npz") as recording:
        setting, frame = recording.setting, recording[0]
    ends = camera.to_metres(rays_in_sight(camera, frame, setting.ray_angles)[1])
    assert ends == pytest.approx(np.array([(6, 1), (6, 1 - 3**-0.5)]), abs=1e-3)
    (wedge,) = camera.to_metres(views_in_sight(camera, frame, setting.field_of_view, 1))
    corners = [(5, 1), (5.5, 1 + 0.75**0.5), (4.5, 1 + 0.75**0.5)]
    assert wedge[[0, 1, -2]] == pytest.approx(np.array(corners), abs=1e-3)


@pytest.mark.parametrize(("angles", "version"), [(None, 1), ((0, 90), 2)])
def test_only_rays_that_an_older_release_would_misplace_raise_the_format(tmp_path, angles, version):
    robot = replace(ROBOT, ray_angles=angles)
    arena = replace(BOX, robots=replace(BOX.robots, poses=()))  # poses need format 2 themselves
    swarmgrn.simulate("p1", arena, conditions=robot, recording=tmp_path / "run.npz")
    with zipfile.ZipFile(tmp_path / "run.npz") as archive:
        assert json.loads(archive.read("header.json"))["format"] == version
