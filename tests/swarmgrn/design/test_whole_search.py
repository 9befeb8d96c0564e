import csv
import json
import threading
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from yard import YARD

import swarmgrn
from swarmgrn import Conditions, InputError
from swarmgrn.design.racing import smallest_not_clearly_worse
from swarmgrn.design.training import SEARCH, TEST, VALIDATION, Training

SMALL = {"evaluations": 700, "population": 8, "workers": 1}


@pytest.mark.parametrize("search", ["whole", "random"])
@pytest.mark.parametrize("budget", [3, 17, 45, 130, 333])
def test_any_budget_is_spent_exactly_and_gives_a_best(search, budget):
    evolution = swarmgrn.evolve(YARD, evaluations=budget, search=search, seed=1, workers=1)
    assert evolution.evaluations == budget
    assert evolution.robot_steps <= budget * YARD.steps * 7
    assert swarmgrn.simulate(evolution.best, YARD).steps == YARD.steps


def test_designing_the_gains_beats_leaving_them_on_a_hard_scene():
    arena = swarmgrn.generate_arena("open", seed=1, speed=0.8).with_robots(8)
    settings = {"conditions": "realistic", "evaluations": 3000}
    free, fixed = (swarmgrn.evolve(arena, gains=g, **settings).best for g in ("free", "fixed"))
    assert not fixed.gains
    unseen = swarmgrn.generate_arena("open", seed=100, speed=0.8).with_robots(8)
    runs = [
        swarmgrn.simulate_many(n, unseen, range(32), conditions="realistic") for n in (free, fixed)
    ]
    ours, theirs = (np.mean([each.entrapped for each in own]) for own in runs)
    assert ours > theirs + 0.05


def test_every_form_of_the_result_carries_the_gains(tmp_path):
    evolution = swarmgrn.evolve(YARD, out=tmp_path, **SMALL)
    assert set(evolution.best.gains) > {"pull", "spread"}
    assert "turn" not in evolution.best.gains, "an ideal robot has no wheels"
    assert swarmgrn.load_controller(tmp_path) == evolution.best
    assert swarmgrn.parse_network(str(evolution.best)) == evolution.best
    with (tmp_path / "front.csv").open() as file:
        written = [swarmgrn.parse_network(row["expression"]) for row in csv.DictReader(file)]
    assert written == [each.network for each in evolution.front]
    for name in ("best.json", "settings.json"):
        assert json.loads((tmp_path / name).read_text())["format"] == 2
    assert (np.diff(evolution.history, axis=0) * [1, -1] > 0).all()
    assert evolution.history[-1][1] == evolution.front[-1].fitness
    assert swarmgrn.evolve(YARD, choose="knee", **SMALL).chosen == evolution.knee


def test_the_search_validation_and_test_never_share_a_start():
    training = Training(["doors:1-3", "tunnel"], 6, "ideal", seed=0)
    assert [len(group) for group in training.groups] == [3, 1]
    drawn = [training.scenario(0, draw).arena.name for draw in range(6)]
    assert len(set(drawn[:3])) == len(set(drawn[3:])) == 3
    starts = [training.start(1, stream, 0, 0) for stream in (SEARCH, VALIDATION, TEST)]
    starts += [training.start(1, SEARCH, 1, 0), training.groups[1][0].start(0)]
    assert len({start.positions.tobytes() for start in starts}) == 5


def test_a_range_counts_as_one_arena():
    evolution = swarmgrn.evolve("doors:1-3", evaluations=64, robots=5, workers=1)
    longest = max(swarmgrn.load_arena(f"doors:{seed}").steps for seed in (1, 2, 3))
    assert 0 < evolution.robot_steps <= 64 * 5 * longest


@given(st.integers(0, 1000))
def test_the_choice_is_the_smallest_that_is_not_clearly_worse(seed):
    rng = np.random.default_rng(seed)
    luck, noise = rng.uniform(0, 0.5, 200), rng.normal(0, 0.05, 200)
    noise -= noise.mean()
    fitness = np.array([luck + 0.05, luck + noise + 0.005, luck, luck - 0.001])
    assert smallest_not_clearly_worse(fitness, np.array([2, 4, 6, 9])) == 1
    assert smallest_not_clearly_worse(fitness[[0, 2, 3]], np.array([2, 6, 9])) == 1
    easy, sizes = np.array([[0.004], [0.0005]]), np.array([3, 6])
    assert [smallest_not_clearly_worse(easy, sizes, enough) for enough in (0, 0.005)] == [1, 0]


def test_a_poor_result_is_called_poor(cli):
    swarmgrn.save_arena(YARD.with_robots(3), "few.toml")
    outcome = cli("evolve", "few.toml", "--evaluations", 60, "--out", "run")
    assert "This controller is poor: entrapped is only 0.00" in outcome.out
    assert "too easy" not in outcome.out


def test_arenas_that_teach_little_are_called_too_easy(cli):
    target = swarmgrn.Target(((6, 6), (9, 6)), speed=0.3)
    field = swarmgrn.Arena("field", (15, 12), swarmgrn.Robots(12, ((4, 4), (8, 8))), (target,))
    swarmgrn.save_arena(field, "field.toml")
    assert "too easy" in cli("evolve", "field.toml", "--evaluations", 6000, "--out", "run").out


def test_a_resumed_published_run_is_not_called_too_easy(cli):
    command = "evolve", "tunnel", "--evaluations", 3000, "--out", "run"
    first = cli(*command, "--search", "published")
    assert cli(*command, "--resume").out == first.out
    assert "too easy" not in first.out


def test_an_objective_sees_the_places_that_the_measures_were_made_from():
    def path(episodes):
        assert episodes.robots.shape == (len(episodes), YARD.steps + 1, 7, 2)
        assert episodes.targets[0, -1, 0] == pytest.approx([7.5, 3])
        return np.linalg.norm(np.diff(episodes.robots, axis=1), axis=-1).sum(axis=1).mean(axis=1)

    evolution = swarmgrn.evolve(YARD, objectives=["travel", path], **SMALL)
    assert evolution.table()[0] == ["nodes", "fitness", "travel", "path", "expression"]
    for candidate in evolution.front:
        assert candidate.objectives["path"] == pytest.approx(
            candidate.objectives["travel"], rel=2e-3
        )


def test_a_fitness_of_ones_own_is_what_is_minimised():
    def wide_ring(episodes):
        return -episodes.standoff

    usual, wide = (swarmgrn.evolve(YARD, fitness=f, **SMALL) for f in ("swarm", wide_ring))
    assert wide.assessment.measures["standoff"].low > usual.assessment.measures["standoff"].high


def test_limits_hold_on_the_front_or_are_said_not_to(cli):
    swarmgrn.save_arena(YARD, "yard.toml")
    options = ["yard.toml", "--evaluations", 500, "--population", 8, "--objective", "travel"]
    assert cli("evolve", *options, "--limit", "entrapped=0.6", "--out", "kept").status == 0
    with Path("kept/front.csv").open() as file:
        assert min(float(row["entrapped"]) for row in csv.DictReader(file)) >= 0.6
    outcome = cli("evolve", *options, "--limit", "breaches=-1", "--out", "missed")
    assert "No controller kept within the limits" in outcome.out


def test_a_nan_rules_a_candidate_out_and_an_exception_keeps_the_checkpoint(tmp_path):
    def picky(episodes):
        return np.where(episodes.entrapped < 0.3, np.nan, 1 - episodes.entrapped)

    assert max(c.fitness for c in swarmgrn.evolve(YARD, fitness=picky, **SMALL).front) <= 0.7
    calls = []

    def flaky(episodes):
        calls.append(None)
        return 1 / (len(calls) - 12) * 0 + episodes.breaches

    with pytest.raises(InputError, match="flaky raised ZeroDivisionError"):
        swarmgrn.evolve(YARD, objectives=[flaky], out=tmp_path, **SMALL)
    resumed = swarmgrn.evolve(YARD, objectives=[flaky], out=tmp_path, resume=True, **SMALL)
    unbroken = swarmgrn.evolve(YARD, objectives=[flaky], **SMALL)
    assert resumed.front == unbroken.front
    assert resumed.robot_steps < unbroken.robot_steps


def test_a_stopped_search_gives_what_it_has():
    stop = threading.Event()
    evolution = swarmgrn.evolve(YARD, progress=lambda _: stop.set(), stop=stop)
    assert (evolution.evaluations, evolution.assessment) == (400, None)
    assert evolution.best.nodes > 1


def test_repeated_runs_write_curves_with_bands(cli):
    swarmgrn.save_arena(YARD, "yard.toml")
    options = ["--evaluations", 200, "--population", 5, "--mutation-rate", 0.5, "--out", "all"]
    assert cli("evolve", "yard.toml", "--runs", 2, "--seed", 5, *options).status == 0
    alone = swarmgrn.evolve(YARD, evaluations=200, population=5, mutation_rate=0.5, seed=6)
    assert swarmgrn.load_controller("all/seed-6") == alone.best
    last = {
        name: np.genfromtxt(f"all/{name}.csv", delimiter=",", names=True)[-1]
        for name in ("convergence", "hypervolume")
    }
    assert last["convergence"]["seed_6"] == alone.front[-1].fitness
    nodes = [*(each.nodes for each in alone.front), 32]
    area = sum(max(1 - c.fitness, 0) * w for c, w in zip(alone.front, np.diff(nodes), strict=True))
    assert last["hypervolume"]["seed_6"] == pytest.approx(area / 32)
    assert Path("all/hypervolume.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "publshed"}, "did you mean 'published'"),
        ({"search": "published", "gains": "free"}, "keeps the gains fixed"),
        ({"search": "published", "objectives": "travel"}, "no objective"),
        ({"search": "random", "fitness": "pattern"}, "runs no robots"),
        ({"objectives": ["travl"]}, "did you mean 'travel'"),
        ({"objectives": [lambda episodes: [1, 2, 3]]}, "a number for each"),
        ({"morphogens": "p1,mud"}, "unknown morphogen 'mud'"),
        ({"morphogens": "p2,mover"}, "follows the target"),
        ({"conditions": Conditions(), "gains": "some"}, "unknown choice of gains"),
    ],
)
def test_settings_that_cannot_be_used_are_explained(options, message):
    with pytest.raises(InputError, match=message):
        swarmgrn.evolve(YARD, evaluations=40, **options)


def test_tuning_a_run_into_its_own_folder_is_refused(tmp_path):
    swarmgrn.save_network(swarmgrn.parse_network("ANDN(p1, p2; 0.4)"), tmp_path / "best.json")
    before = (tmp_path / "best.json").read_bytes()
    with pytest.raises(InputError, match=r"best\.json"):
        swarmgrn.tune(tmp_path, YARD, out=tmp_path, overwrite=True, evaluations=10)
    assert (tmp_path / "best.json").read_bytes() == before
