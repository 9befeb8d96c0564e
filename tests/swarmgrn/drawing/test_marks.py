from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from arenas.zones import Zone
from sim.missions.catalog import MISSIONS
from swarmgrn import Arena, Disc, Robots, Target, Task
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.charts import chart
from swarmgrn.drawing.marks import Markings, zone_marks
from swarmgrn.drawing.themes import LIGHT
from swarmgrn.drawing.vector_pen import VectorPen

SIZE, EXTENT = (800, 400), (20, 10)
CAMERA = Camera(SIZE, EXTENT)
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def on_a_canvas(draw, tmp_path):
    canvas = Canvas(SIZE, LIGHT)
    canvas.surface.fill(LIGHT.floor)
    draw(canvas)
    return canvas.pixels[..., 2::-1]


def on_a_sheet(draw, tmp_path):
    with chart(tmp_path / "sheet.png", (SIZE[0] / 720, SIZE[1] / 720)) as figure:
        figure.set(layout_engine="none", dpi=720)
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        draw(VectorPen(axes, SIZE, LIGHT))
    return np.asarray(Image.open(tmp_path / "sheet.png").convert("RGB"))


@pytest.fixture(params=[on_a_canvas, on_a_sheet])
def inked(request, tmp_path):
    """The points, in metres, that the marks cover, and their colours."""

    def find(targets=(), zones=(), places=()):
        own = [mark for kind in MISSIONS for mark in kind.target_marks(targets, Task())]
        markings = Markings(EXTENT, zone_marks(zones) + own)
        pixels = request.param(
            lambda pen: markings.draw(pen, CAMERA, np.array(places), 1), tmp_path
        )
        chosen = (pixels != LIGHT.floor).any(axis=-1)
        return CAMERA.to_metres(np.argwhere(chosen)[:, ::-1] + 0.5), pixels[chosen]

    return find


def area(points):
    return len(points) / CAMERA.scale**2


def test_a_filled_shape_travels_with_its_anchor_and_keeps_its_hole(inked):
    target = Target([(3, 3)], 0, shape=(2 * SQUARE).tolist(), holes=[SQUARE.tolist()], fill=True)
    points, _ = inked([target], places=[(12, 6)])
    assert points.mean(axis=0) == pytest.approx((12, 6), abs=0.03)
    assert area(points) == pytest.approx(16 - 4, rel=0.05)


def test_an_outline_is_not_filled(inked):
    points, _ = inked([Target([(3, 3)], 0, shape=SQUARE.tolist())], places=[(3, 3)])
    assert abs(points - 3).max(axis=1) == pytest.approx(1, abs=0.06)


def test_a_goal_is_a_circle_of_one_metre_that_stays_where_it_is(inked):
    points, _ = inked([Target([(3, 3)], 0.5, goal=(15, 4))], places=[(5, 5)])
    assert np.hypot(*(points - (15, 4)).T).max() == pytest.approx(1, abs=0.05)
    assert area(points) == pytest.approx(np.pi, rel=0.07)


def test_a_zone_to_avoid_differs_by_more_than_its_colour(inked):
    roughness = []
    for avoid in (False, True):
        points, colours = inked(zones=[Zone("wet", Disc((10, 5), 4), avoid)])
        radii = np.hypot(*(points - (10, 5)).T)
        roughness.append(np.ptp(colours[(radii > 1) & (radii < 3.8), 1]))
        assert colours[radii < 0.5, 1].min() < 150  # its name
    assert roughness[0] == 0 < roughness[1]


def test_the_camera_frames_a_shape_that_is_far_larger_than_a_ring():
    target = Target([(50, 50)], 0, shape=(20 * SQUARE).tolist())
    robots = Robots(3, [(49, 49), (51, 51)])
    arena = Arena("wide", (100, 100), robots, [target], task=Task(duration=20))
    places, failed = np.full((1, 2), 50.0), np.zeros(1, bool)
    frame = SimpleNamespace(time=0, targets=places, robots=places, failed=failed)
    camera = Camera(SIZE, arena.size, "close")
    camera.track(arena, frame)
    assert camera.sees(50 + 20 * SQUARE, 0).all()
