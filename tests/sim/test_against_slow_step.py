from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from slow_step import SlowRobot, score, slow_velocities, spreading

import swarmgrn
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn.control.catalog import runnable
from swarmgrn.control.mind.gains import gain_row, in_lanes, scaled_rows
from swarmgrn.control.pattern.ideal_genes import SPREAD_EVERY


@pytest.mark.parametrize(
    ("name", "expression"),
    [
        ("tunnel", "XOR(NEG(p2; 0.8), p1; 0.1)"),
        ("scattered", "ANDN(p1, OR(p2, p2; 0.8); 0.3) with pull=3, space=4.5, inertia=0.5"),
    ],
)
def test_the_fast_step_lands_where_the_slow_one_does(name, expression):
    scenario = Scenario(swarmgrn.load_arena(name).with_robots(30))
    network, world = swarmgrn.parse_network(expression), scenario.world
    rules, scaled = (
        world.rules,
        in_lanes(scaled_rows(gain_row(network.gains)[None], world.rules, False)),
    )
    gains = SimpleNamespace(**dict(zip(scaled.names, scaled.array[:, 0].tolist(), strict=True)))
    simulation = Simulation(scenario, runnable(network), [scenario.start(3)])
    state, errors = simulation.blocks[0].state, []
    for start in (0, 6, 30, 150, 300, 420):
        simulation.advance(start - simulation.step)
        for step in range(SPREAD_EVERY):
            places = simulation.frame(0).robots.astype(float)
            velocities = np.column_stack([state.bodies.vx[:, 0], state.bodies.vy[:, 0]])
            targets = np.split(world.tracks[simulation.step].astype(float), 2, axis=1)
            robots = [SlowRobot(network, rules, gains, world.field, p, *targets) for p in places]
            if step == 0:
                alongs = [spreading(robots, i, rules, gains) for i in range(len(robots))]
                clear = not state.senses.blocked[:, 0].any()
            clear &= not state.senses.blocked[:, 0].any()
            expected = places + rules.time_step * slow_velocities(
                robots, velocities, alongs, rules, gains
            )
            simulation.advance()
            after = simulation.frame(0)
            if clear:
                errors += list(np.hypot(*(after.robots - expected).T)[~after.contact])
    assert len(errors) >= 270
    assert max(errors) < 2e-4


@pytest.mark.parametrize(
    ("controller", "name", "robots", "conditions"),
    [
        ("p1", "winding", 12, "ideal"),
        ("ANDN(p1, p2; 0.4)", "clutter:3", 9, "ideal"),
        ("ANDN(p1, p2; 0.4)", "patrolled", 6, "realistic"),
    ],
)
def test_the_measures_agree_with_shapely(controller, name, robots, conditions):
    arena = swarmgrn.load_arena(name).with_robots(robots)
    arena = replace(arena, task=replace(arena.task, duration=45))
    frames = list(swarmgrn.Episode(controller, arena, conditions=conditions, seed=1).frames())
    scores = [score(arena, frame) for frame in frames]
    entrapped, distances, breaches = zip(*scores[101:], strict=True)
    measures = frames[-1].measures
    assert 0 < np.mean(entrapped) < 1
    assert np.mean(breaches) > 0
    assert measures.entrapped == pytest.approx(np.mean(entrapped), abs=1e-12)
    assert measures.breaches == pytest.approx(np.mean(breaches), abs=1.01 / np.size(breaches))
    assert measures.standoff == pytest.approx(np.concatenate(distances).mean(), rel=1e-5)
    first = next(frame for frame, own in zip(frames, scores, strict=True) if all(own[0]))
    assert measures.time_to_entrap == first.time
    stopped = sum(frame.contact.sum() for frame in frames)
    assert max(measures.wall_contacts, measures.robot_contacts) <= stopped
    assert stopped <= measures.wall_contacts + measures.robot_contacts
