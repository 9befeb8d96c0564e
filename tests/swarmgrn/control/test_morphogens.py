"""Morphogens beyond p1 and p2, and a user's own parts, against closed forms and Shapely."""

from dataclasses import fields, replace

import numpy as np
import pytest
import shapely

import swarmgrn
from sim.block import Block
from sim.scenario import Scenario
from swarmgrn import (
    Arena,
    Conditions,
    Disc,
    Drive,
    Morphogen,
    Motif,
    Mover,
    Polygon,
    Robots,
    Target,
    Task,
    Zone,
)
from swarmgrn.control.catalog import runnable
from swarmgrn.control.pattern.sources import exposure
from swarmgrn.control.pattern.upper_layer import Level

EXACT = Conditions(**{f.name: 0 for f in fields(Conditions) if "noise" in f.name}, failures=0)
MUD = Polygon(((6, 5.9), (9, 5.9), (9, 9), (7.5, 6.6), (6, 9)))
FIELD = Arena(
    "field",
    (16, 10),
    Robots(10, ((1, 3), (5, 7))),
    (Target(((3, 5), (13, 5)), 0.4),),
    task=Task(settle=4),
    movers=(Mover(((8, 1), (8, 2.6)), 0.2, 0.3),),
    zones=(Zone("mud", MUD, avoid=True), Zone("mud", Disc((10.5, 3.4), 0.7), avoid=True)),
)


def to_mud(places):
    points = shapely.points(places)
    return np.minimum(shapely.distance(points, MUD.core), np.hypot(*(places - (10.5, 3.4)).T) - 0.7)


def distances(source, frame, places):
    if source == "mud":
        return to_mud(places).clip(0)
    if source == "mover":
        return np.hypot(*(places - frame.movers[0]).T) - 0.3
    if source == "lead":  # half a standoff ahead at top speed, so 0.3 m at 0.4 m/s
        return np.hypot(*(places - frame.targets[0] - (0.3, 0)).T)
    apart = np.linalg.norm(places[:, None] - frame.robots, axis=-1)
    return (apart + 99 * np.eye(len(places))).min(axis=1)


@pytest.mark.parametrize("conditions", [None, EXACT], ids=["ideal", "realistic"])
@pytest.mark.parametrize("source", ["neighbour", "mover", "lead", "mud"])
def test_a_level_and_its_slope_follow_the_distance_to_the_source(source, conditions):
    scenario = Scenario(FIELD, conditions)
    block, level = Block(scenario, [scenario.start(0)], range(1)), Level(10)
    block.plan().run(0)
    mind = runnable(swarmgrn.parse_network("p1")).mind(block)
    reading = exposure(mind, Morphogen("it", source, 0.6), level)
    steering = runnable(swarmgrn.parse_network("p1")).steering_with(mind)
    first_of_rule = (
        next(
            k
            for k, c in enumerate(steering)
            if c.stage.each_robot and c.stage.function.__name__ == "turn_wheels"
        )
        if conditions
        else 0
    )
    extra = [reading] if conditions else mind.informed([reading])
    plan = block.plan([*steering[:first_of_rule], *extra, *steering[first_of_rule:]])
    plan.run(1, 150)
    frame = block.frame(0, 150, 0)
    plan.run(151)

    places = frame.robots.astype(float)
    true = distances(source, frame, places)
    known = true < 2.9 if conditions else true < np.inf
    assert level.value[known, 0] == pytest.approx(np.exp(-true[known] / 0.9), abs=0.01)
    assert (level.value[true > 3.1, 0] < 1e-6).all() or not conditions
    slopes = (level.by_x[:, 0] + 1j * level.by_y[:, 0]) * np.exp(
        1j * frame.headings if conditions else 0
    )
    shifted = [np.exp(-distances(source, frame, places + h) / 0.9) for h in 1e-5 * np.eye(2)]
    expected = ((shifted[0] + 1j * shifted[1]) - (1 + 1j) * np.exp(-true / 0.9)) / 1e-5
    outside = known & (true > 0)
    assert outside.sum() >= 3
    assert slopes[outside] == pytest.approx(expected[outside], abs=0.03)


def test_being_in_a_zone_to_avoid_is_a_breach():
    frames = list(swarmgrn.Episode("p1", replace(FIELD, movers=())).frames())[41:]
    inside = np.array([to_mud(frame.robots.astype(float)) <= 0 for frame in frames])
    assert inside.mean() > 0.05
    assert frames[-1].measures.breaches == pytest.approx(inside.mean(), abs=1e-3)


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_a_network_that_senses_a_zone_keeps_out_of_it(conditions):
    blind, sighted = (
        swarmgrn.simulate(network, FIELD, conditions=conditions)
        for network in ("ANDN(p1, p2; 0.4)", "ANDN(ANDN(p1, mud; 0.4), p2; 0.4)")
    )
    assert sighted.breaches < blind.breaches / 3
    assert sighted.entrapped > 0.9


def test_ones_own_parts_travel_in_the_written_form_and_run_as_the_built_in_twins_do(tmp_path):
    text = "BUT(p1, wall; 0.4) where wall = obstacle(0.3333333333333333), BUT(a, b) = s(a - ab)"
    network = swarmgrn.parse_network(text)
    assert network.part == Motif("BUT", 2, (Drive(a=1, ab=-1),))
    swarmgrn.save_network(network, tmp_path / "own.json")
    assert swarmgrn.load_controller(tmp_path / "own.json") == network
    assert swarmgrn.parse_network(str(network)) == network
    own, twin = (
        swarmgrn.Episode(n, "winding").advance(150) for n in (network, "ANDN(p1, p2; 0.4)")
    )
    assert own.robots == pytest.approx(twin.robots, abs=1e-3)


def test_a_search_builds_with_the_parts_in_a_file_and_the_arenas_zones(cli, tmp_path):
    (tmp_path / "parts.toml").write_text(
        '[[morphogens]]\nname = "crowd"\nsource = "neighbour"\nlength = 0.2\n'
        '[[motifs]]\nname = "mean"\ndrives = [{ a = 0.5, b = -0.5 }]\n'
    )
    parts = {"morphogens": f"p1,{tmp_path / 'parts.toml'}", "motifs": tmp_path / "parts.toml"}
    front = swarmgrn.evolve(FIELD, evaluations=60, **parts).front
    assert {node.symbol for each in front for node in each.network.walk()} <= {
        "p1",
        "crowd",
        "MEAN",
    }
    assert "MEAN(a, b) = s(0.5 a - 0.5 b)" in str(front[0].network)
    swarmgrn.evolve(FIELD, evaluations=40, out="run")
    assert '"mud"' in (tmp_path / "run" / "settings.json").read_text().split('"morphogens"')[1][:60]


def test_a_zone_that_the_arena_lacks_is_named(cli):
    outcome = cli("simulate", "ANDN(p1, wal; 0.4)", "tunnel")
    assert (outcome.status, outcome.err) == (
        0,
        "warning: 'tunnel' has no zone 'wal', so that morphogen is 0 there\n",
    )
