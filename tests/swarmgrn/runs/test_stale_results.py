"""No old result is reported as new, and nothing is removed before the inputs are checked."""

import json
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, InputError, Robots, Target, Task
from swarmgrn.runs.fingerprint import fingerprint

YARD = Arena(
    "yard",
    (10, 8),
    Robots(6, ((1, 2), (4, 6))),
    (Target(((3, 4), (4, 4)), 0.5),),
    (),
    Task(settle=1),
)
SMALL = {"evaluations": 100, "population": 4, "workers": 1}


def contents(folder):
    paths = Path(folder).rglob("*")
    return {path: path.read_bytes() for path in paths if path.is_file() and path.name != ".lock"}


def travel_plus(offset):
    return lambda episodes: offset + episodes.travel


def interrupt(done, total):
    raise KeyboardInterrupt


def test_overwriting_repeated_runs_checks_the_inputs_and_then_removes_every_seed(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(
        "swarmgrn.design.evolving.write_results", lambda *_: None
    )  # Plots are slow.
    run = partial(swarmgrn.evolve_runs, out=tmp_path, **SMALL)
    run(YARD, 3, fitness=travel_plus(0))
    (tmp_path / "seed-1" / "mine.txt").write_text("notes")
    before = contents(tmp_path)
    for arena, options in (("yadr.toml", {}), (YARD, {"motifs": "ADN"})):
        with pytest.raises(InputError):
            run(arena, 2, overwrite=True, **options)
    assert contents(tmp_path) == before

    with pytest.raises(KeyboardInterrupt):
        run(YARD, 2, fitness=travel_plus(1000), overwrite=True, progress=interrupt)
    assert not (tmp_path / "seed-2").exists()
    assert [path.name for path in contents(tmp_path / "seed-1")] == ["mine.txt"]
    with warnings.catch_warnings(action="error"):
        again = run(YARD, 2, fitness=travel_plus(1000), resume=True)
    assert all(each.chosen.fitness > 1000 for each in again.evolutions)
    with pytest.warns(UserWarning, match="a function has changed"):
        swarmgrn.evolve(YARD, fitness=travel_plus(5), out=tmp_path / "seed-0", resume=True, **SMALL)


@pytest.mark.parametrize(
    "source",
    [
        "def f(x):\n a, b = {}, 1.0\n return a * b",
        "def f(x, a={}): return a",
        "def f(x, *, a={}): return a",
        "f = (lambda a: lambda x: a)({})",
        "A = {}\ndef f(x): return [A for _ in x]",
        "def g(x): return {} * f(x)\ndef f(x): return g(x)",
        "f = partial(max, {})",
        "A = np.array([{}])\ndef f(x): return A",
        "class C:\n def __call__(self, x): return self.a\nf = C()\nf.a = [{}]",
        "class C:\n def g(self): return {}\n def h(self, x): return self.g()\nf = C().h",
    ],
)
def test_a_fingerprint_changes_with_any_number_that_a_function_uses(source):
    def of(number):
        names = {"partial": partial, "np": np, "__name__": "script"}
        exec(source.format(number), names)  # noqa: S102
        return fingerprint([names["f"]], with_state=True)

    assert of(0.2) == of(0.2) != of(0.3)


def driving_at(speed):
    return lambda seen: (speed, speed)


def test_the_suite_scores_an_edited_function_afresh(tmp_path):
    options = {"scenes": "narrow", "quick": True, "workers": 1, "out": tmp_path, "resume": True}
    still, moving = (swarmgrn.suite({"mine": driving_at(v)}, **options).runs[0] for v in (0.0, 0.3))
    assert still.measures["wall_contacts"] == 0 < moving.measures["wall_contacts"]


def test_a_comparison_that_resumes_with_an_edited_function_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("swarmgrn.design.comparison.comparing.write_report", lambda *_: None)
    compare = partial(swarmgrn.compare, episodes=2, out=tmp_path, resume=True, workers=1)
    compare([driving_at(0.0)], YARD)
    with pytest.warns(UserWarning, match="a function has changed"):
        compare([driving_at(0.3)], YARD)


@pytest.mark.parametrize(
    ("before", "after", "counts"),
    [
        ({}, {"constraints": lambda x: 1 - x[0]}, "was 0, and is now 1"),
        ({"equalities": lambda x: 0.0}, {}, "was 1, and is now 0"),
        ({"constraints": lambda x: x[0]}, {"constraints": lambda x: x}, "was 1, and is now 2"),
    ],
)
def test_minimize_refuses_to_resume_with_other_constraints(tmp_path, before, after, counts):
    search = partial(swarmgrn.minimize, np.sum, "de", bounds=[(-2, 2)] * 2, evaluations=100)
    search(out=tmp_path, **before)
    files = contents(tmp_path)
    with pytest.raises(ValueError, match=f"number of constraints and equalities {counts}"):
        search(out=tmp_path, resume=True, **after)
    assert contents(tmp_path) == files


def test_a_controller_and_a_policy_do_not_replace_each_other(tmp_path):
    policy = swarmgrn.load_controller(Path(__file__).parents[2] / "released/ddc9c06/policy.json")
    network = swarmgrn.parse_network("p1")
    for _ in range(2):
        policy.save(tmp_path / "policy.json")
        swarmgrn.save_network(network, tmp_path / "network.json", notes={"policy": "none"})
    with pytest.raises(InputError, match="is no controller file, but a policy file"):
        swarmgrn.save_network(network, tmp_path / "policy.json")
    with pytest.raises(InputError, match="is no policy file, but a controller file"):
        policy.save(tmp_path / "network.json")
    assert json.loads((tmp_path / "policy.json").read_text())["policy"] == "mlp"
