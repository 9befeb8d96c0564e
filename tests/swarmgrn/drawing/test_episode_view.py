from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarmgrn
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import MANY_LINES, Canvas
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.field import MorphogenField
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.overlays import OVERLAYS
from swarmgrn.drawing.senses import LINKS_PER_ROBOT, rays_in_sight, shortest_links
from swarmgrn.drawing.shapes import round_length

NETWORK = swarmgrn.parse_network("ANDN(p1, p2; 0.4)")
SIZE = (640, 360)


def played(arena, steps, **options):
    episode = swarmgrn.Episode(NETWORK, arena, **options)
    history = FrameHistory(episode.frame(), 0.1)
    for _ in range(steps):
        history.add(episode.advance())
    return episode.setting, history.moment(history.latest.time)


@pytest.fixture(scope="module")
def in_the_tunnel():
    """The two targets are midway along the passage, at x = 12 and 13."""
    noiseless = swarmgrn.Conditions(ray_noise=0)
    return played("tunnel", 400, conditions=noiseless)


def colour_at(view, point):
    x, y = view.camera.to_pixels(point).astype(int)
    return tuple(view.canvas.pixels[y, x, 2::-1])


def test_bodies_and_walls_are_drawn_where_they_are(in_the_tunnel):
    setting, moment = in_the_tunnel
    view, frame = EpisodeView(setting, SIZE, set(), "close"), moment.frame
    view.draw(moment)
    guards = frame.robots[frame.guard & ~frame.breach]
    assert len(guards) >= 10
    assert {colour_at(view, guard) for guard in guards} == {palette.GUARD}
    assert colour_at(view, frame.targets[0]) == palette.ORANGE
    assert colour_at(view, (12.3, 14.3)) == palette.WALL
    assert colour_at(view, (16.3, 12.3)) == palette.FLOOR


def test_every_overlay_changes_the_picture(in_the_tunnel):
    setting, moment = in_the_tunnel
    view = EpisodeView(setting, SIZE, set(OVERLAYS), "follow")
    full = view.draw(moment).pixels.copy()
    assert (view.draw(moment).pixels == full).all()
    for name in OVERLAYS:
        view.overlays = set(OVERLAYS) - {name}
        assert (view.draw(moment).pixels != full).any(), name


def test_rays_end_on_the_walls(in_the_tunnel):
    setting, moment = in_the_tunnel
    camera = Camera(SIZE, setting.arena.size)
    x, y = camera.to_metres(rays_in_sight(camera, moment.frame)[1]).T
    across = abs(y[(x > 9) & (x < 16)] - 12.5)
    assert len(across) > 50
    assert across == pytest.approx(1.3, abs=0.01)


def test_the_links_shown_are_each_robots_shortest(in_the_tunnel):
    frame, expected = in_the_tunnel[1].frame, set()
    for robot, place in enumerate(frame.robots):
        heard = frame.links[frame.links[:, 1] == robot, 0]
        nearest = heard[np.argsort(np.hypot(*(frame.robots[heard] - place).T))][:LINKS_PER_ROBOT]
        expected |= {tuple(sorted((robot, other))) for other in nearest.tolist()}
    assert expected
    assert set(map(tuple, shortest_links(frame).tolist())) == expected


def contour_round(arena, frame):
    field, camera = MorphogenField(arena), Camera((1280, 720), arena.size)
    output = field.output(NETWORK, field.to_obstacles(camera, frame), frame)
    return np.concatenate(field.contour(*output)) - frame.targets[0]


def test_the_contour_is_a_circle_in_the_open_and_yields_to_a_mover():
    setting, moment = played("fleeing", 0)
    ring = contour_round(setting.arena, moment.frame)
    assert np.hypot(*ring.T) == pytest.approx(1.5, abs=0.01)

    arena = replace(setting.arena, movers=[swarmgrn.Mover([(22, 9), (20, 9)], 0.3, 0.5)])
    beside = replace(moment.frame, movers=moment.frame.targets + np.array([1.8, 0]))
    dented = contour_round(arena, beside)
    assert np.hypot(*(dented - (1.8, 0)).T).min() > 0.7
    assert dented[:, 0].min() == pytest.approx(-1.5, abs=0.02)


@given(st.tuples(*[st.floats(-40, 140)] * 4), st.floats(0.5, 4))
def test_quick_lines_look_like_aggs(ends, width):
    line = np.reshape(ends, (1, 2, 2))
    unseen = np.full((MANY_LINES, 2, 2), -1e9) + np.eye(2)
    quick, slow = Canvas((100, 80)), Canvas((100, 80))
    for canvas in (quick, slow):
        canvas.surface.fill((0, 0, 0))
    quick.thin_lines(np.concatenate([line, unseen]), palette.ORANGE, width, 0.8)
    slow.stroke(line, palette.ORANGE, width, 0.8)
    difference = abs(quick.pixels.astype(int) - slow.pixels)[2:-2, 2:-2].max(axis=-1)
    assert (difference > 40).sum() <= 12  # the two ends are cut differently


def test_a_moment_lies_between_its_steps(in_the_tunnel):
    first = replace(in_the_tunnel[1].frame, step=0, time=0.0, headings=np.full(20, 6.2))
    history = FrameHistory(first, 0.1)
    history.add(
        replace(first, step=1, time=0.1, robots=first.robots + 1, headings=np.full(20, 0.1))
    )
    between = history.moment(0.025).frame
    assert between.robots == pytest.approx(first.robots + 0.25)
    assert between.headings == pytest.approx(6.2 + (0.1 + 2 * np.pi - 6.2) / 4)


@given(st.floats(0.01, 100), st.tuples(st.floats(100, 540), st.floats(100, 260)))
def test_zooming_in_keeps_the_point_under_the_pointer(factor, pixel):
    camera = Camera(SIZE, (32, 18))
    held = camera.to_metres(pixel)
    camera.zoom(1 + factor, pixel)
    assert camera.to_pixels(held) == pytest.approx(pixel, abs=1e-6)


def test_the_camera_keeps_a_fast_swarm_large_on_a_wide_map(in_the_tunnel):
    setting, moment = in_the_tunnel
    camera, start = Camera(SIZE, (340, 164), "follow"), moment.frame
    for second in range(100):
        shift = np.array([3, 1]) * second
        frame = replace(
            start, time=second, robots=start.robots + shift, targets=start.targets + shift
        )
        camera.track(setting.arena, frame)
        assert camera.sees(frame.robots[frame.guard], 0).all()
        assert camera.scale > 30


@given(st.floats(1e-4, 1e4))
def test_a_scale_bar_is_round_and_nearly_as_long_as_allowed(limit):
    length = round_length(limit)
    assert limit / 2.5 <= length <= limit * (1 + 1e-6)
    assert f"{length:.3e}"[:5] in {"1.000", "2.000", "5.000"}
