"""Each measure of a score agrees with plain NumPy or Shapely code on an episode's trace."""

import math
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import swarmgrn
from sim.backend.workers import Workers
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn import Arena, Disc, Polygon, Robots, Target, Task, Term, Zone, check_arena
from swarmgrn.control.catalog import load_controller, runnable

HOOK = ((0, 0), (4, 0), (4, 0.8), (1, 0.8), (1, 1.6), (0, 1.6))
FRAME = Polygon(((2.4, 1), (3.8, 1), (3.8, 2), (2.4, 2)), [((2.8, 1.3), (3.4, 1.3), (3.1, 1.7))])
ZONES = (
    Zone("nest", Polygon(HOOK)),
    Zone("source", Disc((1.8, 1.5), 0.5)),
    Zone("source", FRAME),
    Zone("pit", Disc((0.8, 2.4), 0.5), avoid=True),
    Zone("corner", Disc((3.9, 2.9), 0.15)),
)
PILLAR, LINE = Disc((2.2, 2.3), 0.3), ((1.5, 0.5), (2, 2))
TERMS = {
    "any": Term("inside", zone="source"),
    "fullest": Term("inside", zone="source", piece="fullest"),
    "plenty": Term("carried", from_="source", to="nest"),
    "scarce": Term("carried", from_="source", to="nest", stock=2),
    "gate": Term("crossed", line=LINE),
    "floor": Term("distance"),
    "area": Term("distance", zone="source", within=0.1),
    "rim": Term("distance", zone="source", edge=True, within=0.05),
    "empty": Term("distance", zone="corner", within=0),
    "swept": Term("visited", reach=0.1),
    "swept_nest": Term("visited", reach=0.2, zone="nest"),
    "group": Term("linked", reach=0.8),
    "cover": Term("linked", reach=0.8, covers=0.5),
    "heading": Term("aligned"),
    "turning": Term("circling"),
    "glowing": Term("showing", zone="source"),
}
TARGETS = Target(((1, 2), (3, 1.2)), 0.2), Target(((3.4, 2.6),), 0)
TASK = Task(0.6, 0.2, 1.4, 0.15, settle=0, duration=10)
YARD = Arena("yard", (4, 3), Robots(12, ((0, 0), (4, 3))), TARGETS, [PILLAR], TASK, zones=ZONES)
FLOOR = shapely.box(0, 0, 4, 3) - PILLAR.area


def stand_still(seen):
    return 0.0, 0.0


def wander(seen):
    """Each robot turns and glows anew every second."""
    rng = np.random.default_rng(round(seen.time * 10) // 10)
    angle = rng.uniform(0, math.tau, (len(seen.x), 1))
    return np.cos(angle), np.sin(angle), rng.random((len(seen.x), 1))


def pieces(name):
    return [zone.region.core.buffer(zone.region.radius, 256) for zone in ZONES if zone.name == name]


@cache
def region(name):
    return shapely.union_all(pieces(name))


def holds(area, points):
    return shapely.contains_xy(area, points[..., 0], points[..., 1])


@cache
def points_of(area):
    if not area.area:
        return shapely.get_coordinates(area.interpolate(np.arange(1000) / 1000, normalized=True))
    left, bottom, right, top = area.bounds
    grid = np.stack(np.meshgrid(*np.linspace((left, bottom), (right, top), 161)[1::2].T), axis=-1)
    return grid[holds(area, grid)]


def distance(area, robots, within=math.inf):
    near = shapely.distance(area, shapely.points(robots)) <= within
    if not len(counted := robots[near & ~holds(region("pit"), robots)]):
        return pdist(shapely.get_coordinates(area.convex_hull)).max()
    return cdist(points_of(area), counted).min(axis=1).mean()


def visited(area, track, reach):
    seen = [cdist(points_of(area), robots).min(axis=1) <= reach for robots in track]
    return np.logical_or.accumulate(seen).mean(axis=1)[1:]


def largest_group(robots):
    groups = nx.connected_components(nx.from_numpy_array(cdist(robots, robots) <= 0.8))
    return robots[list(max(groups, key=len))]


def deliveries(track, stock):
    stocks, loaded, brought = [stock, stock], set(), np.zeros(len(track))
    in_nest, in_source = holds(region("nest"), track), [holds(p, track) for p in pieces("source")]
    for step, robot in np.ndindex(track.shape[:2]):
        if in_nest[step, robot] and robot in loaded:
            loaded.remove(robot)
            brought[step] += 1
        for source in range(2):
            if in_source[source][step, robot] and robot not in loaded and stocks[source]:
                loaded.add(robot)
                stocks[source] -= 1
    return brought[1:]


def crossings(track):
    moves = shapely.linestrings(np.stack([track[:-1], track[1:]], axis=2))
    along, moved = np.subtract(*LINE[::-1]) @ [1, 1j], np.diff(track, axis=0) @ [1, 1j]
    rightwards = -np.sign((moved / along).imag)
    return (shapely.intersects(moves, shapely.LineString(LINE)) * rightwards).sum(axis=1)


def angular_speeds(track, targets):
    offsets = (track @ [1, 1j])[:, :, None] - (targets @ [1, 1j])[:, None]
    nearest = abs(offsets[1:]).argmin(axis=2, keepdims=True)
    return np.take_along_axis(np.angle(offsets[1:] / offsets[:-1]), nearest, 2).mean((1, 2)) / 0.1


def showing(robots, glow):
    inside = holds(region("source"), robots)
    shares = glow[inside] > 0.5, glow[~inside] <= 0.5
    return sum(share.mean() if len(share) else 0 for share in shares) / 2


def frames_of(controller, arena, terms):
    score = [replace(term, name=name) for name, term in terms.items()]
    return list(swarmgrn.Episode(controller, replace(arena, score=score), seed=3).frames())


@cache
def plain_readings(controller):
    """Each term's value after each step. The trace is the same whatever the score or `settle`."""
    frames = frames_of(controller, YARD, TERMS)
    track = np.array([frame.robots for frame in frames], float)
    later, source = track[1:], region("source")
    return {
        "any": holds(source, later).mean(axis=1),
        "fullest": np.max([holds(piece, later).mean(axis=1) for piece in pieces("source")], axis=0),
        "plenty": deliveries(track, math.inf),
        "scarce": deliveries(track, 2),
        "gate": crossings(track),
        "floor": [distance(FLOOR, robots) for robots in later],
        "area": [distance(source, robots, 0.1) for robots in later],
        "rim": [distance(source.simplify(1e-4).boundary, robots, 0.05) for robots in later],
        "empty": [distance(region("corner") & FLOOR, robots, 0) for robots in later],
        "swept": visited(FLOOR, track, 0.1),
        "swept_nest": visited(region("nest"), track, 0.2),
        "group": [len(largest_group(robots)) / 12 for robots in later],
        "cover": [shapely.MultiPoint(largest_group(robots)).buffer(0.5).area for robots in later],
        "heading": np.linalg.norm(np.diff(track, axis=0).mean(axis=1), axis=1) / 0.1,
        "turning": angular_speeds(track, np.array([frame.targets for frame in frames], float)),
        "glowing": [showing(frame.robots, frame.layers["glow"]) for frame in frames[1:]],
    }


@pytest.mark.parametrize(
    ("controller", "when", "settle"),
    [(wander, "mean", 0), (wander, "end", 0), (wander, "mean", 4), (stand_still, "mean", 0)],
)
def test_every_measure_agrees_with_plain_code(controller, when, settle):
    terms = {name: replace(term, when=when) for name, term in TERMS.items()}
    frames = frames_of(controller, replace(YARD, task=replace(TASK, settle=settle)), terms)
    readings, expected = plain_readings(controller), {}
    if settle:  # Targets wait for that long, so their trace is another.
        trace = (np.array([getattr(f, part) for f in frames]) for part in ("robots", "targets"))
        readings = readings | {"turning": angular_speeds(*trace)}
    for name, term in terms.items():
        own = np.array(readings[name][10 * settle :])
        is_count = term.measure in ("carried", "crossed")
        expected[name] = own.sum() if is_count else own.mean() if when == "mean" else own[-1]
        is_sampled = term.measure in ("distance", "visited") or name == "cover"
        close = pytest.approx(expected[name], rel=0.02 if is_sampled else 1e-4, abs=1e-5)
        assert frames[-1].measures[name] == close, name
    if controller is stand_still:
        assert [expected[name] for name in ("plenty", "gate", "heading", "glowing")] == [
            0,
            0,
            0,
            0.5,
        ]
    elif not settle:
        assert expected["plenty"] > expected["scarce"] > 0
        assert {-1, 1} <= set(readings["gate"])
        assert np.mean(readings["any"]) > np.mean(readings["fullest"])


def test_the_score_weighs_its_terms_and_takes_in_the_measures_of_the_targets_mission():
    terms = {
        "held": Term("entrapped", weight=3),
        "held_last": Term("entrapped", when="end"),
        "unsafe": Term("breaches", weight=2),
        "unsafe_last": Term("breaches", when="end"),
        "far": Term("travel", weight=0.1),
        "bumps": Term("robot_contacts", weight=0.01, when="end"),
        "Spread": Term("distance", weight=0.5),
        "half": Term("inside", zone="nest", aim=0.5, weight=4),
        "away": Term("inside", zone="pit", weight=-1),
    }
    frames = frames_of(wander, replace(YARD, task=replace(TASK, settle=2)).with_robots(30), terms)
    measures, scored = frames[-1].measures, frames[21:]
    assert 0 < measures.held == pytest.approx(np.mean([frame.entrapped for frame in scored])) != 1
    assert 0 < measures.unsafe == pytest.approx(np.mean([frame.breach for frame in scored]))
    assert [f.measures.held_last for f in scored] == [f.entrapped.mean() for f in scored]
    assert measures.unsafe_last == pytest.approx(frames[-1].breach.mean())
    moves = np.diff([frame.robots for frame in frames], axis=0)
    assert measures.far == pytest.approx(np.linalg.norm(moves, axis=2).sum() / 30, rel=1e-4)
    assert 0 < measures.bumps == measures.robot_contacts
    signed = np.array([3, 1, -2, -1, -0.1, -0.01, -0.5, 0, -1]) @ [measures[name] for name in terms]
    assert measures.score == pytest.approx(signed - 4 * abs(measures.half - 0.5))


ALOOF = Arena(
    "aloof",
    (12, 5),
    Robots(4, ((1, 1), (2, 2))),
    [Target(((10, 3),), 0)],
    task=Task(settle=0, duration=2),
)


@pytest.mark.parametrize(
    ("term", "score"),
    [
        (Term("standoff"), 0),
        (Term("standoff", weight=-1), -13),
        (Term("standoff", aim=1.5, when="end"), -11.5),
        (Term("time_to_entrap"), -2),
    ],
)
def test_a_measure_with_no_value_earns_nothing(term, score):
    measures = swarmgrn.simulate(stand_still, replace(ALOOF, score=[term]))
    assert (measures[term.measure], measures.score) == (None, score)


@pytest.mark.parametrize(
    "term",
    [
        Term("travel"),
        Term("enclosed"),
        Term("time_to_entrap"),
        Term("entrapped", when="end"),
        Term("linked", reach=1, covers=0.3, when="end"),
        Term("crossed", line=((3, 0), (3, 5))),
    ],
    ids=lambda term: term.measure,
)
def test_a_search_that_skips_steps_gets_the_same_score(term):
    target = Target(((4, 2), (6, 0.4), (9, 0.4)), 0.5)
    arena = replace(ALOOF.with_robots(10), targets=[target], task=Task(settle=8), score=[term])
    scenario, controller = Scenario(arena), runnable(load_controller("p1"))
    totals = run_totals(scenario, controller, [scenario.start(0)], Workers(1), score_every=5)
    assert -scenario.mission.cost(totals)[0] == pytest.approx(swarmgrn.simulate("p1", arena).score)


def test_episodes_side_by_side_score_as_they_do_alone():
    arena = replace(YARD, score=list(TERMS.values()), task=replace(TASK, duration=3))
    together = swarmgrn.simulate_many(wander, arena, range(18), workers=1)
    for seed in (1, 15, 17):
        assert together[seed].values == swarmgrn.simulate(wander, arena, seed=seed).values


@pytest.mark.parametrize(
    ("term", "warning"),
    [
        (Term("inside", zone="all"), "covers all the floor"),
        (Term("inside", zone="buried"), "no robot can get into the zone 'buried'"),
        (Term("showing", zone="buried"), "no robot can get into"),
        (Term("carried", from_="source", to="nest", stock=0), "its stock is 0"),
        (Term("crossed", line=((5, 0), (5, 3))), "no robot can get to its line"),
        (Term("distance", zone="nest", edge=True, within=0), "raise within"),
        (Term("visited", reach=5), "spans the whole floor"),
        (Term("linked", reach=0.1), "less than a robot is wide"),
        (Term("aligned", weight=0), "every weight is 0"),
        (Term("distance", weight=-1), "a negative weight rewards more"),
        (Term("robot_contacts"), "it pays to stand still"),
        (Term("travel", aim=3), None),
    ],
)
def test_a_score_that_no_swarm_or_a_useless_one_decides_is_warned_of(term, warning):
    zones = (*ZONES, Zone("all", Disc((2, 1.5), 3)), Zone("buried", Disc(PILLAR.center, 0.2)))
    warnings = check_arena(replace(YARD, targets=(), zones=zones, score=[term]))
    assert [warning in each for each in warnings] == [True] * bool(warning)
