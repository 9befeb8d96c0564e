"""The drive `pattern`, held to the network that it stands for."""

from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from arenas.inputs.errors import InputError
from sim.backend.workers import Workers
from swarmgrn.control.senses.pattern import pattern_network
from swarmgrn.design.judge import Scorer
from swarmgrn.design.objectives import Goals
from swarmgrn.design.structure.circuit_space import Circuits
from swarmgrn.design.structure.space import as_rows
from swarmgrn.design.training import Training
from swarmgrn.episodes.scenarios import load_scenario

ROBOTS = pytest.mark.parametrize("conditions", ["ideal", "realistic"])


def briefly(name, seconds=2):
    arena = swarmgrn.load_arena(name).with_robots(8)
    return replace(arena, task=replace(arena.task, settle=0, duration=seconds))


def positions(controller, arena, conditions):
    episode = swarmgrn.Episode(controller, arena, conditions=conditions)
    return np.array([frame.robots for frame in episode.frames()])


@ROBOTS
@pytest.mark.parametrize("name", ["doors:1", "four_ways", "thirty_sheep", "outline"])
def test_alone_it_moves_robots_as_its_network_does(name, conditions):
    arena = briefly(name)
    network = pattern_network(load_scenario(arena, None, conditions))
    expected = positions(network, arena, conditions)
    assert np.abs(expected[-1] - expected[0]).max() > 0.3
    assert positions("pattern = 1", arena, conditions) == pytest.approx(expected, abs=1e-3)


@ROBOTS
def test_other_drives_and_speed_act_beside_it(conditions):
    arena = briefly("fleeing", seconds=6)

    def last_distance(circuit):
        *_, frame = swarmgrn.Episode(circuit, arena, conditions=conditions).frames()
        return np.median(np.linalg.norm(frame.robots - frame.targets[0], axis=1))

    assert last_distance("pattern = 1; to(target) = -2") > last_distance("pattern = 1") + 1
    assert np.ptp(positions("pattern = 1; speed = 0", arena, conditions), axis=0).max() < 0.05


@pytest.mark.parametrize("talk", ["align = 1", "ahead = heard(a); gene a (1 s) = p1"])
def test_it_leaves_no_word_for_a_circuits_own_messages(talk):
    with pytest.raises(InputError, match="line 2: the drive pattern fills the whole message"):
        swarmgrn.parse_circuit(f"{talk}\npattern = 1")


def test_with_no_target_it_is_zero():
    with pytest.warns(UserWarning, match="pattern is always 0, since this arena has no target"):
        assert not np.ptp(positions("pattern = 1", briefly("flocking"), "ideal"), axis=0).any()


def proposals(name, count):
    space, rng = Circuits([load_scenario(briefly(name), None, "ideal")]), np.random.default_rng(1)
    return space, [space.varied(space.fresh(rng), space.fresh(rng), rng) for _ in range(count)]


def test_the_search_offers_it_on_built_in_missions_alone_and_never_with_a_broadcast():
    assert not any("pattern" in each.drives for each in proposals("revolving", 50)[1])
    circuits = proposals("doors:1", 200)[1]
    guided = [each for each in circuits if "pattern" in each.drives]
    assert guided
    assert any(each.broadcast for each in circuits)
    assert not any(each.broadcast or "align" in each.drives for each in guided)


@ROBOTS
def test_a_circuit_scores_the_same_alone_and_in_a_mixed_generation(conditions):
    training = Training([briefly("four_ways")], None, conditions, 0)
    space, circuits = proposals("four_ways", 8)
    assert len({"pattern" in each.drives for each in circuits}) == 2
    score, rows = Scorer(training, space, Goals(training.mission)), as_rows(circuits)
    episodes, limits = np.zeros((8, 3), int), np.full(8, np.inf)
    together = score(rows, episodes, limits, Workers(1))
    for k in range(8):
        alone = score(rows[[k]], episodes[:1], limits[:1], Workers(1))
        assert alone[0].tolist() == together[k].tolist(), rows[k]
