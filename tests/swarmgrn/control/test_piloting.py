"""Robots that lag, or that do not see all round."""

from dataclasses import fields, replace

import numpy as np
import pytest

import swarmgrn
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn import Arena, Conditions, Robots, Target, Task
from swarmgrn.control.catalog import runnable
from swarmgrn.control.mind.perception.foresight import Ahead

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
EXACT = Conditions(
    **{f.name: 0 for f in fields(Conditions) if "noise" in f.name}, message_loss=0, failures=0
)


def alone(heading=0):
    robots = Robots(1, ((1, 1), (2, 2)), poses=((7.5, 10, heading),))
    return Arena("open", (20, 20), robots, (Target(((10, 10),), 0),), task=Task(duration=15))


def started(arena, conditions):
    scenario = Scenario(arena, conditions)
    block = Simulation(scenario, None, [scenario.start(0)]).blocks[0]
    controller = runnable(swarmgrn.parse_network(NETWORK))
    mind = controller.mind(block)
    return block, mind, block.plan(controller.steering_with(mind))


def mean_measures(controller, arena, conditions, robots=None):
    runs = swarmgrn.simulate_many(
        controller, arena, range(16), conditions=conditions, robots=robots
    )
    return np.mean([(run.entrapped, run.breaches) for run in runs], axis=0)


def test_a_robot_foresees_where_its_queued_commands_take_it():
    conditions = replace(EXACT, delay=0.3, max_acceleration=1.0, wheel_base=0.1)
    block, mind, plan = started(alone(heading=70), conditions)
    ahead = next(a for call in mind.program for a in call.arguments if isinstance(a, Ahead))
    places, headings, foreseen, commands = [], [], [], [(0, 0)]
    for step in range(1, 40):
        places.append(complex(block.state.bodies.x[0, 0], block.state.bodies.y[0, 0]))
        headings.append(block.equipment.hardware.heading[0, 0])
        plan.run(step)
        foreseen.append((complex(ahead.x[0], ahead.y[0]), ahead.heading[0]))
        commands.append(block.equipment.hardware.commands.array[0, :, 0].copy())
    places, headings, (moves, turns) = np.array(places), np.array(headings), np.transpose(foreseen)
    assert abs(moves).max() > 0.1
    assert abs(turns).max() > 0.5
    assert (places + moves * np.exp(1j * headings))[:-3] == pytest.approx(places[3:], abs=1e-3)
    assert np.sin(headings + turns.real)[:-3] == pytest.approx(np.sin(headings[3:]), abs=0.02)
    assert abs(np.diff(commands, axis=0)).max() <= 0.1 + 1e-5  # what the wheels can do in a step


def test_a_robot_that_starts_with_its_back_to_the_target_looks_round():
    episode = swarmgrn.Episode(
        NETWORK, alone(heading=180), conditions=replace(EXACT, target_field_of_view=40)
    )
    assert np.hypot(*(episode.advance(150).robots[0] - (10, 10))) == pytest.approx(1.5, abs=0.05)


def test_neighbours_are_not_taken_for_walls():
    robots = Robots(2, ((1, 1), (2, 2)), poses=((8.4, 10, 0), (8, 10, 0)))
    block, mind, plan = started(replace(alone(), robots=robots), Conditions(rays_see_robots=True))
    assert block.frame(0, 0, 0).rays[1, 0] < 0.4
    plan.run(1)
    assert mind.belief.wall_distance[0] > 2


def test_the_order_of_the_rays_does_not_matter():
    arena, found = replace(alone(), robots=Robots(1, ((1, 1), (2, 2)), poses=((9, 0.5, 20),))), []
    for angles in ([0, 60, 100, 200, 240, 290], [-70, 100, 0, -120, 60, 200]):
        _, mind, plan = started(arena, replace(EXACT, ray_angles=angles))
        plan.run(1)
        found.append(mind.wall.array[0, :, 0])
    assert found[0] == pytest.approx(found[1], abs=1e-5)
    assert np.degrees(np.arctan2(found[0][1], found[0][0])) == pytest.approx(-110, abs=8)


@pytest.mark.parametrize(
    ("conditions", "robots", "least"),
    [
        (Conditions(delay=0.2, max_acceleration=1), 12, 0.9),
        (Conditions(target_field_of_view=180), 12, 0.95),
        ("e-puck2", None, 0.95),
        ("robotarium", None, 0.95),
    ],
)
def test_an_untuned_network_keeps_its_ring(conditions, robots, least):
    entrapped, breaches = mean_measures(NETWORK, "doors:1", conditions, robots)
    assert entrapped >= least
    assert breaches <= 0.03


def test_what_neighbours_say_makes_up_for_a_narrow_camera():
    narrow = Conditions(target_field_of_view=60, delay=0.1, max_acceleration=2.5)
    heeding, deaf = (
        mean_measures(network, "corridor:2", narrow, 12)[0]
        for network in (NETWORK, f"{NETWORK} with hearsay=0.02")
    )
    assert heeding > deaf + 0.1
