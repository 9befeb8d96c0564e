from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, InputError, Robots, Target, Task
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.field import MorphogenField
from swarmgrn.networks.pattern import pattern_depth

WAITING = Arena(
    "waiting",
    (16, 10),
    Robots(8, ((2, 3), (6, 7))),
    (Target(((4, 5),), 0.5, goal=(13, 5)),),
    task=Task(settle=20, duration=21),
)


def stations(controller, robots=8):
    """The robots' places about a target whose way runs along x."""
    frame = swarmgrn.Episode(controller, WAITING, robots=robots).advance(WAITING.settle_steps)
    return frame.robots - frame.targets


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_the_arc_herds_through_doors(conditions):
    runs = swarmgrn.simulate_many("arc", "herd_doors:5", range(8), conditions=conditions)
    assert [run.delivered for run in runs] == [1] * 8
    assert np.mean([run.breaches for run in runs]) < 0.03


def test_the_arc_stands_behind_the_target():
    parameters = (0.3, 0, 1.1 / 1.5, 50, 3, 2, 0, 0.4)
    x, y = stations(swarmgrn.Baseline("arc", parameters)).T
    assert np.hypot(x, y) == pytest.approx(1.1, abs=0.02)
    assert np.sort(np.degrees(np.arctan2(-y, -x))) == pytest.approx(np.linspace(-50, 50, 8), abs=1)


@pytest.mark.parametrize(
    ("expression", "side"),
    [("lead", -1), ("OR(p1, lead; 1)", -1), ("ANDN(p1, lead; 0.3)", 1)],
)
def test_the_pattern_decides_where_robots_stand(expression, side):
    network = swarmgrn.parse_network(expression)
    places = stations(network, robots=3)

    def depth(places):
        p1, lead = (np.exp(-np.hypot(*(places - at).T) / 1.5) for at in ((0, 0), (0.75, 0)))
        return pattern_depth(network, p1, 0.0, lead=lead)

    assert (depth(0.85 * places) > 0).all()
    assert (depth(1.15 * places) < 0).all()
    assert side * places[:, 0].mean() > 0.2


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_a_network_herds_only_if_it_reads_lead(conditions):
    ring, shifted = (
        [
            run.delivered
            for run in swarmgrn.simulate_many(each, "pen", range(4), conditions=conditions)
        ]
        for each in ("p1", "lead")
    )
    assert (ring, shifted) == ([0] * 4, [1] * 4)


def test_a_rival_of_another_mission_is_refused():
    with pytest.raises(InputError, match="ring is no controller for the mission herd; try arc"):
        swarmgrn.simulate("ring", "pen")


def test_a_picture_shows_the_pattern_on_which_they_stand():
    network = swarmgrn.parse_network("lead")
    frame, field = swarmgrn.Episode(network, WAITING).frame(), MorphogenField(WAITING)
    obstacles = field.to_obstacles(Camera((640, 400), WAITING.size), frame)
    (contour,) = field.contour(*field.output(network, obstacles, frame))
    assert np.hypot(*(contour - (4.75, 5)).T) == pytest.approx(1.5, abs=0.03)


def test_evolution_finds_a_network_that_herds():
    arena = replace(WAITING, task=Task(settle=3, duration=25))
    network = swarmgrn.evolve(arena, evaluations=600, workers=1).best
    assert "lead" in network.expression
    assert swarmgrn.simulate(network, arena, seed=7).delivered == 1
