from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely.affinity import translate

import swarmgrn
from swarmgrn import Arena, Conditions, Mover, Robots, Target, Task, Zone
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.field import MorphogenField

NETWORK = "ANDN(p1, p2; 0.4)"


def box(width, height, x=0.0):
    return list(
        translate(shapely.box(0, 0, width, height), x - width / 2, -height / 2).exterior.coords
    )


def arena_of(*targets, robots=40, start=((6, 4), (12, 10)), seconds=30, **parts):
    task = Task(settle=seconds - 5, duration=seconds)
    return Arena("shapes", (24, 14), Robots(robots, start), targets, task=task, **parts)


def last_frame(controller, arena, conditions=None):
    return swarmgrn.Episode(controller, arena, conditions=conditions).advance(arena.steps)


def contours(network, arena, frame):
    field, network = MorphogenField(arena), swarmgrn.load_controller(network)
    obstacles = field.to_obstacles(Camera((1280, 720), arena.size), frame)
    outputs = field.outputs(network, obstacles, frame)
    return shapely.MultiLineString([line for each in outputs for line in field.contour(*each)])


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
@pytest.mark.parametrize(
    ("controller", "kind"),
    [(NETWORK, "outline"), (NETWORK, "filled"), ("outline", "outline"), ("mean-shift", "filled")],
)
def test_concave_and_holed_shapes_are_formed(controller, kind, conditions):
    for seed in (2, 3):
        measures = swarmgrn.simulate(controller, f"{kind}:{seed}", conditions=conditions)
        assert min(measures.formed, measures.coverage) > 0.95


@pytest.mark.parametrize("arena", ["outline_tunnel:0", "filled_tunnel:1"])
def test_the_network_alone_keeps_a_shape_off_a_tunnels_walls(arena):
    frame = last_frame(NETWORK, swarmgrn.load_arena(arena))
    assert frame.measures.wall_contacts == 0
    assert frame.entrapped.all()
    assert swarmgrn.simulate("p1", arena).wall_contacts > 100


@pytest.mark.parametrize("conditions", [None, Conditions(failures=0)])
def test_pieces_that_part_keep_their_shares_by_size(conditions):
    large = Target([(8, 7), (4, 7)], 0.3, shape=box(3, 2), fill=True)
    small = Target([(12, 7), (18, 7)], 0.3, shape=box(2, 1), fill=True)
    arena = replace(arena_of(large, small), task=Task(settle=20))
    frame = last_frame(NETWORK, arena, conditions)
    assert frame.measures.formed > 0.95
    assert (frame.robots[:, 0] < 11).sum() == 30


def test_robots_out_of_the_anchors_sight_find_their_places_by_radio():
    bar = arena_of(Target([(7, 7)], 0, shape=box(10, 0.8, 5)), start=((6, 6), (17, 8)))
    frame = last_frame(NETWORK, bar, Conditions())
    assert frame.measures.formed > 0.9
    assert frame.measures.coverage > 0.95
    assert last_frame(NETWORK, bar, Conditions(message_loss=1)).measures.coverage < 0.6


PATCH = swarmgrn.Disc((11.4, 7), 0.6)


@pytest.mark.parametrize(
    ("source", "parts"),
    [
        ("p2", {"obstacles": (PATCH,)}),
        ("mud", {"zones": (Zone("mud", PATCH),)}),
        ("mover", {"movers": (Mover([PATCH.center], 0, PATCH.radius),)}),
    ],
)
@pytest.mark.parametrize("shape", [box(3.4, 3), None])
def test_the_pictured_contour_is_where_the_robots_stand(source, parts, shape):
    target = Target([(9, 7)], 0, shape=shape)
    arena = arena_of(target, robots=16, start=((6, 5), (10, 9)), seconds=20, **parts)
    network = f"ANDN(p1, {source}; 0.4)"
    frame = last_frame(network, arena)
    robots = shapely.points(frame.robots)
    errors = np.sort(shapely.distance(contours(network, arena, frame), robots))
    assert errors[-3] < 0.03
    assert errors[-1] < 0.12  # a robot hops to and fro across a sharp corner
    assert shapely.distance(contours("p1", arena, frame), robots).max() > 0.25


def test_the_pictured_contour_leads_a_travelling_shape_as_the_robots_do():
    target = Target([(9, 7), (20, 7)], 0.4, shape=box(3, 3))
    arena = replace(arena_of(target, robots=16), task=Task(duration=20))
    frame = last_frame("lead", arena)
    robots = shapely.points(frame.robots)
    assert np.median(shapely.distance(contours("lead", arena, frame), robots)) < 0.03
    assert shapely.distance(contours("p1", arena, frame), robots).max() > 0.2
