"""Designing circuits and state machines, on a mission small enough to take a moment."""

import json
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Disc, InputError, Lamp, Robots, Task, Term, Zone

SPOT = Arena(
    "spot",
    (1, 1),
    Robots(4, ((0.1, 0.1), (0.9, 0.9)), 0.035, 0.12),
    task=Task(0.35, 0.1, 0.5, 0.05, settle=0, duration=12),
    zones=(Zone("spot", Disc((0.3, 0.5), 0.2), colour="black"),),
    lamps=(Lamp((0.3, 0.5)),),
    score=(Term("inside", zone="spot", when="end"),),
)
SMALL = {"conditions": "argos", "evaluations": 2500}


def score(controller):
    runs = swarmgrn.simulate_many(controller, SPOT, range(64), conditions="argos")
    return np.mean([run.score for run in runs])


@pytest.fixture(scope="module")
def evolved():
    return swarmgrn.evolve(SPOT, workers=1, **SMALL)


def test_a_circuit_is_designed_from_the_score_alone(evolved):
    assert isinstance(evolved.best, swarmgrn.Circuit)
    assert score(evolved.best) > 0.9 > 0.25 > max(score("ahead = 1; avoid = 1"), score("ahead = 0"))
    assert evolved.chosen.fitness == pytest.approx(-score(evolved.best), abs=0.08)
    assert (evolved.evaluations, evolved.chosen.nodes <= 8) == (2500, True)
    sizes, fitness = zip(*((each.nodes, each.fitness) for each in evolved.front), strict=True)
    assert (list(sizes), list(fitness)) == (sorted(set(sizes)), sorted(fitness, reverse=True))


def test_it_is_the_same_on_other_workers_and_after_a_stop(evolved, tmp_path):
    stop, options = threading.Event(), {"out": tmp_path, "resume": True, **SMALL}
    halt = {"stop": stop, "progress": lambda so_far: so_far.evaluations > 900 and stop.set()}
    assert swarmgrn.evolve(SPOT, workers=2, **options, **halt).evaluations < 2500
    assert swarmgrn.evolve(SPOT, workers=3, **options).front == evolved.front
    assert json.loads((tmp_path / "settings.json").read_text())["format"] == 3
    assert swarmgrn.load_controller(tmp_path) == evolved.best
    assert swarmgrn.load_controller(tmp_path / "circuit.txt") == evolved.best


@pytest.mark.parametrize("search", ["whole", "random"])
@pytest.mark.parametrize("budget", [1, 7, 40, 300])
def test_any_budget_is_spent_exactly(budget, search):
    assert (
        swarmgrn.evolve(SPOT, evaluations=budget, search=search, conditions="argos").evaluations
        == budget
    )


def test_a_limit_is_kept_and_an_objective_spreads_the_front():
    limited = swarmgrn.evolve(SPOT, limits={"travel": 0.3}, conditions="argos", evaluations=1200)
    assert limited.chosen.feasible
    assert limited.assessment.measures["score"].mean > score("ahead = 0")
    traded = swarmgrn.evolve(SPOT, objectives="travel", conditions="argos", evaluations=1200)
    assert np.ptp([each.objectives["travel"] for each in traded.front]) > 0.1


def test_a_fitness_function_needs_no_target_and_no_score():
    def eastwards(episodes):
        return -episodes.robots[:, -1, :, 0].mean(axis=1)

    bare = replace(SPOT, score=(), lamps=(Lamp((5, 0.5)),))
    with pytest.raises(InputError, match="nothing says what is good"):
        swarmgrn.evolve(bare, **SMALL)
    evolution = swarmgrn.evolve(bare, fitness=eastwards, conditions="argos", evaluations=1000)
    assert evolution.chosen.fitness < -0.85


def test_only_what_the_robots_have_and_the_user_allows_is_offered():
    options = {"genes": 0, "max_depth": 0, "search": "random", "evaluations": 600}
    seen = set()

    def note(so_far):
        seen.update(word for each in so_far.front for word in str(each.network).split())

    swarmgrn.evolve(SPOT, conditions="argos", progress=note, **options)
    assert "light" in seen
    assert not {word for word in seen if "(" in word or word in ("gene", "align", "white", "spot")}


def test_a_network_is_refused_without_a_target_and_a_circuit_can_ring_one(cli):
    assert "has none; use a circuit" in cli("simulate", "grn-1", "foraging").err
    assert "has none" in cli("evolve", "foraging", "--controller", "network", "--out", "no").err
    assert not Path("no").exists()
    evolution = swarmgrn.evolve("tunnel", controller="circuit", evaluations=150, robots=6)
    assert isinstance(evolution.best, swarmgrn.Circuit)


def test_tune_fits_the_numbers_of_a_written_circuit_and_keeps_its_shape():
    given = swarmgrn.parse_circuit("ahead = 1; light = 0.05; speed = 1 - 0.1 black")
    tuned = swarmgrn.tune(given, SPOT, conditions="argos", evaluations=1500).controller
    assert (tuned.drives, tuned.nodes) == (given.drives, given.nodes)
    assert score(tuned) > score(given) + 0.3


@pytest.mark.parametrize(("name", "kind"), [("chocolate", "StateMachine"), ("neural", "Baseline")])
def test_tune_designs_the_rivals_too(name, kind):
    tuned = swarmgrn.tune(name, SPOT, conditions="argos", evaluations=1500).controller
    assert type(tuned).__name__ == kind
    assert score(tuned) > 0.7


def test_the_suites_new_groups_run_only_when_named():
    assert not {"foraging", "band"} & set(swarmgrn.suite_scenes())
    assert [len(swarmgrn.suite_scenes(group)) for group in ("automode", "open")] == [9, 4]
    result = swarmgrn.suite(scenes="decision", evaluations=8, quick=True, workers=1)
    assert {run.method for run in result.runs} == {"circuit", "random", "neural", "chocolate"}
    assert result.version == 2
