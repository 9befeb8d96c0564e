"""The shape mission's measures, against plain Shapely code."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely.affinity import translate

import swarmgrn
from swarmgrn import Arena, Conditions, Disc, Mover, Polygon, Robots, Target, Task

ELBOW = [(-2, -2), (2, -2), (2, -0.5), (-0.5, -0.5), (-0.5, 2), (-2, 2)]
HOLE = [(-1.6, -1.6), (-0.9, -1.6), (-0.9, 0.5), (-1.6, 0.5)]
SQUARE = [(-0.7, -0.7), (0.7, -0.7), (0.7, 0.7), (-0.7, 0.7)]


def scene(fill):
    """A wall, a disc, a mover and the floor's edge all cut the shapes, which are half formed."""
    targets = (
        Target([(4, 4), (5, 4)], 0.3, shape=ELBOW, holes=[HOLE], fill=fill),
        Target([(6, 7.5)], 0, shape=SQUARE, fill=fill),
    )
    return Arena(
        "cut",
        (10, 8),
        Robots(30, ((2, 2), (5, 7))),
        targets,
        (Polygon([(5.2, 0), (9, 0), (9, 2.6), (5.2, 2.6)]), Disc((2.2, 5.6), 0.4)),
        Task(settle=0.5, duration=2.5),
        (Mover([(1, 1), (4, 3)], 1, 0.4),),
    )


def sample_points(regions, fill):
    if not fill:
        lines = [line for region in regions for line in shapely.get_rings(region)]
        return np.concatenate(
            [line.interpolate(np.arange(0.01, line.length, 0.02)) for line in lines]
        )
    x, y = np.mgrid[0.025:10:0.05, 0.025:9:0.05]
    inside = shapely.contains_xy(shapely.union_all(regions), x, y)
    return shapely.points(x[inside], y[inside])


def room(arena, frame, points):
    """To the nearest obstacle, and 0 in one."""
    solids = [(shapely.box(-9, -9, 99, 99) - arena.edge.core, 0)]
    solids += [(each.core, each.radius) for each in arena.obstacles]
    solids += [(shapely.Point(frame.movers[0]), arena.movers[0].radius)]
    return np.min([shapely.distance(core, points) - radius for core, radius in solids], axis=0)


@pytest.mark.parametrize("fill", [False, True])
@pytest.mark.parametrize("conditions", [None, Conditions(failures=0.4)])
def test_the_measures_are_those_of_plain_geometry(fill, conditions):
    arena = scene(fill)
    episode = swarmgrn.Episode("p1", arena, conditions=conditions)
    episode.advance(arena.settle_steps)
    formed, coverage, breaches = [], [], []
    while not episode.finished:
        frame = episode.advance()
        placed = zip(arena.targets, frame.targets, strict=True)
        regions = [translate(target.outline.core, *place) for target, place in placed]
        whole, robots = shapely.union_all(regions), shapely.points(frame.robots)
        working = robots[~frame.failed]
        formed += list(shapely.distance(whole if fill else whole.boundary, working) <= 0.15)
        breaches += list(room(arena, frame, robots) < 0.25)
        spacing = np.sqrt(whole.area / len(working)) if fill else whole.length / len(working)
        points = sample_points(regions, fill)
        points = points[room(arena, frame, points) >= 0.25]
        coverage.append(shapely.dwithin(shapely.multipoints(working), points, spacing).mean())

    measures = frame.measures
    assert min(np.mean(formed), np.mean(breaches), 1 - np.mean(coverage)) > 0.02
    assert measures.formed == pytest.approx(np.mean(formed))
    assert measures.breaches == pytest.approx(np.mean(breaches))
    assert measures.coverage == pytest.approx(np.mean(coverage), abs=0.01)


def standing(poses, **shape):
    robots = Robots(len(poses), ((1, 1), (9, 9)), poses=poses)
    target = Target([(5, 5)], 0, **shape)
    arena = Arena("still", (10, 10), robots, (target,), task=Task(settle=0, duration=0.2))
    return swarmgrn.simulate(lambda seen: (0, 0), arena)


def test_robots_that_stand_still_score_what_a_ruler_gives():
    # The spacing is 1.4 m, so a robot at a corner covers two sides.
    far = [(9, 7), (9, 8), (9, 9)]
    outline = standing([(4.3, 4.3), *far], shape=SQUARE)
    assert (outline.formed, outline.coverage) == (0.25, pytest.approx(0.5, abs=0.005))
    # Filled, it is 0.7 m. To stand on the anchor is no breach.
    filled = standing([(5, 5), *far], shape=SQUARE, fill=True)
    assert (filled.formed, filled.breaches) == (0.25, 0)
    assert filled.coverage == pytest.approx(np.pi / 4, abs=0.015)


def test_a_numpy_controller_reads_a_noisy_compass():
    errors = []

    def spin(seen):
        errors.append(np.angle(np.exp(1j * (seen.compass - frame.headings))))
        return -0.1, 0.2

    episode = swarmgrn.Episode(spin, scene(False), conditions=Conditions(compass_noise=5))
    frame = episode.frame()
    while not episode.finished:
        frame = episode.advance()
    assert np.degrees([np.mean(errors), np.std(errors)]) == pytest.approx([0, 5], abs=0.5)


def test_a_shape_that_cannot_hold_its_robots_is_warned_of():
    arena = swarmgrn.load_arena("outline")
    assert swarmgrn.check_arena(arena) == []
    small = replace(arena, targets=(replace(arena.targets[0], shape=SQUARE),))
    assert "too small for 40 robots" in swarmgrn.check_arena(small)[0]
