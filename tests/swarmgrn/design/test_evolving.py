import csv
import json
import threading

import numpy as np
import pytest

import swarmgrn
from evolve.algorithms.cmogp import CMOGP
from evolve.analysis.decision import knee
from evolve.population import Scores
from evolve.search import solve
from evolve.trees import Grammar, Symbol
from swarmgrn import Candidate, Evolution, parse_network

TIGHT = ("corridor", "doors", "clutter")


def mean(measures, name):
    return np.mean([getattr(each, name) for each in measures])


# Rounding differs between processors, and picks among near ties. So these bounds are ones that
# every seed tried meets. On `tunnel` alone, the whole search meets them only for some.
@pytest.mark.parametrize(
    ("search", "training", "most_breaches", "most_contacts"),
    [("whole", ["tunnel", "clutter:1-8"], 0.01, 9), ("published", "tunnel", 0.02, 0)],
)
def test_an_evolution_transfers_unchanged(search, training, most_breaches, most_contacts):
    best = swarmgrn.evolve(training, search=search).best
    for arena in ("tunnel", "winding", "scattered"):
        runs = swarmgrn.simulate_many(best, arena, range(10))
        assert min(run.entrapped for run in runs) >= 0.98
        assert max(run.breaches for run in runs) <= most_breaches
        assert sum(run.wall_contacts for run in runs) <= most_contacts


def test_a_network_trained_on_tight_arenas_holds_unseen_ones():
    best = swarmgrn.evolve(TIGHT, evaluations=4800, search="published").best
    for robots, conditions, least, most in (
        (10, "ideal", 0.98, 0.02),
        (12, "realistic", 0.97, 0.03),
    ):
        for kind in TIGHT:
            measures = swarmgrn.simulate_many(
                best, f"{kind}:100", range(16), robots=robots, conditions=conditions
            )
            assert mean(measures, "entrapped") >= least
            assert mean(measures, "breaches") <= most


@pytest.mark.parametrize(
    "options",
    [
        ["--search", "published"],
        ["--search", "random"],
        ["--fitness", "pattern"],
        ["--conditions", "realistic", "--robots", "6"],
    ],
)
def test_one_seed_gives_the_same_front_with_one_worker_or_two(cli, tmp_path, options):
    for workers in (1, 2):
        budget = ["--evaluations", 450, "--population", 6]
        outcome = cli("evolve", "tunnel", "--out", workers, "--workers", workers, *budget, *options)
        assert outcome.status == 0
    front = (tmp_path / "1" / "front.csv").read_bytes()
    assert front == (tmp_path / "2" / "front.csv").read_bytes()

    rows = list(csv.DictReader(front.decode().splitlines()))
    assert list(rows[0]) == ["nodes", "fitness", "expression"]
    assert [int(row["nodes"]) for row in rows] == [
        parse_network(row["expression"]).nodes for row in rows
    ]
    assert (np.diff([float(row["fitness"]) for row in rows]) < 0).all()
    best = json.loads((tmp_path / "1" / "best.json").read_text())
    assert str(swarmgrn.load_controller("1")) in [row["expression"] for row in rows]
    assert "unseen episodes" in outcome.out
    assert best["expression"] in outcome.out
    assert {path.name for path in (tmp_path / "1").glob("*.png")} == {
        "front.png",
        "progress.png",
        "tree.png",
        "wiring.png",
    }


def test_the_written_network_is_the_one_that_was_scored():
    chosen = swarmgrn.evolve("winding", evaluations=800, seed=4, search="published").chosen
    again = swarmgrn.TuningProblem(str(chosen.network), "winding", seed=4).evaluate(
        chosen.network.thetas
    )
    assert again.objectives[0, 0] == pytest.approx(chosen.fitness, rel=5e-3)


def test_the_user_chooses_motifs_and_depth_and_may_stop():
    stop = threading.Event()

    def watch(so_far):
        if so_far.evaluations >= 2000:
            stop.set()

    evolution = swarmgrn.evolve(
        "tunnel", fitness="pattern", motifs="andn, NEG", max_depth=2, progress=watch, stop=stop
    )
    assert evolution.evaluations == 2000
    for candidate in evolution.front:
        assert candidate.network.depth <= 2
        assert {node.symbol for node in candidate.network.walk()} <= {"p1", "p2", "ANDN", "NEG"}


def test_the_pattern_fitness_of_a_circle_in_the_open_is_its_closed_form():
    arena = swarmgrn.Arena(
        "open",
        (30, 30),
        swarmgrn.Robots(5, ((9, 9), (12, 12))),
        [swarmgrn.Target(((14, 15), (16, 15)), 1)],
        task=swarmgrn.Task(min_distance=1.4),
    )
    fitness = swarmgrn.TuningProblem("POS(p1; 0.4)", arena, objectives="pattern").evaluate([0.4])
    assert fitness.objectives[0, 0] == pytest.approx(1 / (1 + np.exp(20 * 0.1)), rel=0.05)


def test_the_knee_is_the_bend_among_networks_that_see_walls():
    assert knee(np.array([[0.0, 10], [1, 3], [5, 2], [10, 0]])) == 1
    front = {
        "POS(p1; 0)": 90,
        "OR(p1, p2; 0)": 3,
        "OR(p1, NEG(p2; 0); 0)": 1,
        "OR(NEG(p1; 0), NEG(p2; 0); 0)": 0.999,
    }
    evolution = Evolution(
        tuple(Candidate(parse_network(k), v) for k, v in front.items()), (), 1, 1, 0
    )
    assert evolution.chosen.nodes == 4


@pytest.mark.parametrize("arena", ["fleeing", "patrolled", "pen"])
def test_the_pattern_fitness_refuses_what_it_cannot_follow(arena, tmp_path):
    with pytest.raises(swarmgrn.InputError, match=f"{arena}.*use the swarm fitness"):
        swarmgrn.evolve(arena, fitness="pattern", out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_cmogp_knows_no_robots_and_solves_a_symbolic_regression():
    x = np.linspace(-1, 1, 21)
    grammar = Grammar([Symbol("x"), Symbol("c", 0, (-3, 3)), Symbol("+", 2), Symbol("*", 2)])
    meanings = {
        "x": lambda _: x,
        "c": lambda c: c,
        "+": lambda _, a, b: a + b,
        "*": lambda _, a, b: a * b,
    }

    class Regression:
        def evaluate(self, trees):
            return Scores(
                [np.mean((grammar.compute(t, meanings) - (x * x + 1.5)) ** 2) for t in trees]
            )

    front = solve(CMOGP(grammar, max_depth=3, seed=1), Regression(), 20_000)
    assert front.objectives[front.objectives[:, 1] <= 5, 0].min() < 1e-4
