import signal
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn.cli.commands import optimize


def test_the_file_holds_the_front_that_python_gives(cli):
    arguments = "--population 20 --evaluations 1010 --seed 3 --set mutation_eta=5 --out a/b.csv"
    outcome = cli("optimize", "NSGA2", "srn", *arguments.split())
    header, *lines = Path("a/b.csv").read_text().splitlines()
    rows = np.loadtxt(lines, delimiter=",")
    result = swarmgrn.minimize("srn", population=20, evaluations=1010, seed=3, mutation_eta=5)
    assert (outcome.status, outcome.out, header) == (0, "", "x1,x2,f1,f2,violation")
    assert np.array_equal(rows[:, :2], result.variables)
    assert np.array_equal(
        rows[:, 2:4], swarmgrn.get_problem("srn").evaluate(rows[:, :2]).objectives
    )
    assert "1,010 evaluations" in outcome.err


def test_standard_output_is_pure_csv_and_notes_go_to_standard_error(cli):
    outcome = cli("optimize", "lshade44", "cec2017-c17", "--evaluations", 300)
    assert np.loadtxt(outcome.out.splitlines()[1:], delimiter=",")[-1] > 0
    assert "seeded" in outcome.err
    assert "no feasible point" in outcome.err


@pytest.mark.parametrize(("algorithm", "problem"), [("cm2m", "zdt1"), ("nsga2", "cimop1")])
def test_a_reconstruction_is_labelled(cli, algorithm, problem):
    assert "reconstruction" in cli("optimize", algorithm, problem, "--evaluations", 400).err


@pytest.mark.parametrize("objectives", [1, 2, 3, 4])
def test_it_plots_any_number_of_objectives(cli, objectives):
    arguments = (
        f"--dimension 8 --set-problem objectives={objectives} --evaluations 200 --plot f.svg"
    )
    assert cli("optimize", "spea", "knapsack", *arguments.split()).status == 0
    picture = Path("f.svg").read_text()
    assert "spea on knapsack" in picture
    assert f"f{objectives}" in picture


def test_the_list_has_names_and_settings(cli):
    listed = cli("optimize", "--list").out
    assert all(word in listed for word in ("pps-moead", "cec2017-c28", "decomposition", "roaming"))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("nsga zdt1", "did you mean 'nsga2'"),
        ("lshade44 zdt1", "one objective"),
        ("nsga2 zdt1 --set rule", "NAME=VALUE"),
        ("nsga2 zdt1 --set seed=1", "already given"),
        ("nsga2 zdt1 --set bounds=1", "not a setting"),
        ("nsga2 zdt1 --set population=many", "whole number"),
        ("nsga2 rotated --set-problem rotation=none", "orthogonal"),
        ("nsga2 zdt1 --evaluations 0", "evaluations must be"),
        ("nsga2 zdt1 --evaluations 1000000000 --plot f.bmp", ".png, .svg or .pdf"),
        ("nsga2 zdt1 --evaluations 1000000000 --out .", "is a folder"),
        ("de cec2017-c01 --data nowhere", "not a folder"),
    ],
)
def test_bad_input_ends_at_once_with_status_2(cli, arguments, complaint):
    outcome = cli("optimize", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert complaint in outcome.err


def test_it_writes_the_history_and_stops_at_the_time_limit(cli):
    arguments = "--evaluations 1000000000 --time-limit 0 --history h.csv --convergence h.pdf"
    outcome = cli("optimize", "nsga2", "zdt1", *arguments.split())
    assert "the time limit stopped the search after 100 of" in outcome.err
    assert Path("h.csv").read_text().splitlines()[1].startswith("100,")
    assert Path("h.pdf").read_bytes().startswith(b"%PDF")


def test_ctrl_c_leaves_the_front_so_far(cli, monkeypatch):
    def strike(done, total):
        if done == 300:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(optimize, "progress_bar", lambda _: nullcontext(strike))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        outcome = cli("optimize", "nsga2", "zdt1", "--out", "f.csv")
    finally:
        signal.signal(signal.SIGINT, before)
    assert outcome.status == 130
    assert "Ctrl-C stopped the search after 300 of 25,000" in outcome.err
    assert Path("f.csv").read_text() == cli("optimize", "nsga2", "zdt1", "--evaluations", 300).out


@pytest.mark.parametrize(
    "text",
    [
        "x1,x2,f1,f2,violation\n-2.5,8,0,0,0\n",
        '\ufeffMy points\r\n\r\n"X2";X1\r\n8;\N{MINUS SIGN}2,5\r\n;\r\n',
        "name\tx1\tx2\nfirst\t-2,5\t8\n",
    ],
)
def test_starting_points_are_read_as_people_save_them(cli, text):
    Path("a.csv").write_bytes(text.encode())
    outcome = cli("optimize", "nsga2", "srn", "--initial", "a.csv", "--evaluations", 1)
    assert outcome.out.splitlines()[1].startswith("-2.5,8.0,")
    assert cli("optimize", "nsga2", "srn", "--initial", "a.csv", "--out", "a.csv").status == 2


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("1,2\n", "a.csv: there is no header"),
        ("x1,x2,x3\n1,2,3\n", "a.csv: line 1: the problem needs the columns x1 to x2"),
        ("x1,x2\n1,2\n1,5,2\n", "a.csv: line 3: more cells"),
        ('x1,x2\n"1,234",2\n', "a.csv: line 2: x1 must be a number"),
        ("x1,x2\n#N/A,2\n1,2\n", "a.csv: line 2: x1 must be a number"),
        ("x1,x2\n1,200\n", "row 1 is not within the bounds"),
    ],
)
def test_bad_starting_points_are_explained(cli, text, complaint):
    Path("a.csv").write_text(text)
    assert complaint in cli("optimize", "nsga2", "srn", "--initial", "a.csv").err
