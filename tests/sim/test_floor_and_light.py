"""What a NumPy controller is told of the floor's paint and of the lamps."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import swarmgrn
from swarmgrn import Arena, Conditions, Disc, Lamp, Polygon, Robots, Task, Zone

SQUARE, SPOT = Polygon(((0, 0), (2, 0), (2, 2), (0, 2))), Disc((2, 2), 0.9)
ZONES = (
    Zone("a", SQUARE, colour="white"),
    Zone("b", SPOT, colour="black"),
    Zone("c", Disc((1, 1), 1)),
)
WALL = Polygon(((1, 2.9), (3, 2.9), (3, 3), (1, 3)))
LAMPS = Lamp((2, 6)), Lamp((4, 0), range=2)
ROBOTS, TASK = Robots(60, ((0, 0), (4, 4))), Task(settle=0, duration=1)
HALL = Arena("hall", (4, 4), ROBOTS, (), [WALL], TASK, zones=ZONES, lamps=LAMPS)
EXACT = Conditions(floor_misses=0, light_noise=0, failures=0)


def sensed(arena, conditions, command=(0.3, 0.5)):
    """Positions, headings, floors and lights, each as (step, robot). Vectors are complex."""
    readings = []

    def note(seen):
        readings.append([seen.floor.ravel().copy(), (seen.light_x + 1j * seen.light_y).ravel()])
        return command

    frames = list(swarmgrn.Episode(note, arena, conditions=conditions).frames())[:-1]
    headings = np.array([[0] if f.headings is None else f.headings for f in frames])
    floors, lights = np.swapaxes(readings, 0, 1)
    return (
        np.array([f.robots @ [1, 1j] for f in frames]),
        np.exp(1j * headings),
        floors.real,
        lights,
    )


def paint_at(places):
    on_square = shapely.contains_xy(SQUARE.core, places.real, places.imag)
    return np.where(abs(places - (2 + 2j)) <= 0.9, -1, on_square)


def light_at(places, has_shadows):
    total = np.zeros(len(places), complex)
    for index, place in enumerate(places):
        others = shapely.multipoints(np.delete(places, index).view(float).reshape(-1, 2))
        for lamp in LAMPS:
            towards = complex(*lamp.at) - place
            near = shapely.LineString(
                np.array([place, place + towards / 10]).view(float).reshape(2, 2)
            )
            is_shaded = near.intersects(WALL.core) or near.dwithin(others, ROBOTS.radius)
            if abs(towards) <= (lamp.range or np.inf) and not (has_shadows and is_shaded):
                total[index] += towards / abs(towards) ** 2
    return total / np.maximum(abs(total), 1e-12)


@pytest.mark.parametrize("conditions", ["ideal", EXACT, replace(EXACT, floor_offset=0.06)])
def test_the_floor_and_the_light_agree_with_plain_geometry(conditions):
    places, headings, floors, lights = sensed(HALL, conditions)
    offset = getattr(conditions, "floor_offset", 0)
    assert np.array_equal(floors, paint_at(places + offset * headings))
    assert set(floors.ravel()) == {-1, 0, 1}
    expected = np.array([light_at(each, conditions != "ideal") for each in places[::3]])
    assert np.mean(abs((lights * headings)[::3] - expected) < 1e-3) > 0.99  # A few rays graze.
    assert (expected == 0).any() == (conditions != "ideal")


@pytest.mark.parametrize("lamp", [(2, 3.8), (2, 9)])
def test_an_outer_wall_casts_no_shadow(lamp):
    rim = Polygon(((0, 0), (4, 0), (4, 4), (0, 4)), [((0.5, 0.5), (3.5, 0.5), (3, 3.5), (1, 3.5))])
    robots = Robots(2, ((1, 1), (2, 2)), poses=[(1.2, 3.42), (2.8, 3.42)])
    arena = replace(HALL, robots=robots, obstacles=[rim], lamps=[Lamp(lamp)])
    assert abs(sensed(arena, EXACT, (0, 0))[3]) == pytest.approx(1, abs=1e-3)


def test_the_noise_is_what_the_conditions_state():
    arena = replace(HALL, obstacles=(), lamps=LAMPS[:1], task=replace(TASK, duration=20))
    noisy = replace(EXACT, floor_misses=0.2, light_noise=5)
    places, headings, floors, lights = sensed(arena, noisy, (0, 0))
    paint = paint_at(places)
    assert np.array_equal(floors[paint >= 0], paint[paint >= 0])
    assert np.mean(floors[paint < 0] == -1) == pytest.approx(0.8**3, abs=0.04)
    errors = np.angle((lights * headings / (2 + 6j - places))[lights != 0], deg=True)
    assert (errors.mean(), errors.std()) == pytest.approx((0, 5), abs=0.3)


def test_a_vote_over_several_steps_takes_time_to_see_a_colour():
    places, _, floors, _ = sensed(HALL, replace(EXACT, floor_votes=5), (0, 0))
    assert not floors[:3].any()
    assert np.array_equal(floors[3:], paint_at(places)[3:])


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_with_no_paint_and_no_lamp_both_read_zero(conditions):
    _, _, floors, lights = sensed(replace(HALL, zones=(), lamps=()), conditions)
    assert not (floors.any() or lights.any())
