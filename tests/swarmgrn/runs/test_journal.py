import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evolve.algorithms.nsga2 import NSGA2
from evolve.catalog import get_problem
from evolve.checkpoints import Journal, JournalledProblem
from evolve.population import Scores
from evolve.search import solve
from evolve.settings import SettingError
from swarmgrn.runs.tasks import run_tasks


class Counted:
    def __init__(self):
        self.problem, self.rows = get_problem("constr"), 0

    def evaluate(self, variables):
        self.rows += len(variables)
        return self.problem.evaluate(variables)


def two_stages(path, seed=0):
    """A search and then some tasks. Gives their results, and how much work they took."""
    counted, performed = Counted(), []

    def task(number):
        performed.append(number)
        return {number: (number / 3, float("inf"))}

    with Journal(path) as journal:
        algorithm = NSGA2(counted.problem.bounds, population=8, seed=seed)
        front = solve(algorithm, JournalledProblem(counted, journal), 32)
        results = run_tasks(task, range(4), journal, workers=1)
    return (front.variables.tolist(), results), counted.rows // 8 + len(performed)


@given(share=st.floats(0, 1), junk=st.sampled_from([b"", b"\0" * 50, b"\xff"]))
def test_a_journal_cut_anywhere_ends_the_same_and_repeats_nothing(tmp_path_factory, share, junk):
    path = tmp_path_factory.mktemp("cut") / "checkpoint.txt"
    results, work = two_stages(path)
    whole = path.read_bytes()
    kept = whole[: int(share * (len(whole) - 1))]
    path.write_bytes(kept + junk)
    assert two_stages(path) == (results, work - max(kept.count(b"\n") - 1, 0))
    assert path.read_bytes() == whole


def test_a_damaged_record_is_worked_out_again(tmp_path):
    path = tmp_path / "checkpoint.txt"
    results, work = two_stages(path)
    whole = path.read_bytes()
    lines = whole.splitlines(keepends=True)
    path.write_bytes(whole.replace(lines[3], lines[3].replace(b"0.", b"1.", 1)))
    assert two_stages(path) == (results, work - 2)
    assert path.read_bytes() == whole


def test_a_copy_with_windows_line_ends_loses_nothing(tmp_path):
    path = tmp_path / "checkpoint.txt"
    results, _ = two_stages(path)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert two_stages(path) == (results, 0)


def test_tasks_that_ended_out_of_order_are_kept_and_sorted(tmp_path):
    with Journal(tmp_path / "straight") as journal:
        run_tasks(abs, [-1, -2, -3], journal, workers=1)
    with Journal(tmp_path / "broken") as journal:
        journal.append([2, 3])
    with Journal(tmp_path / "broken") as journal:
        assert run_tasks(abs, [-1, -2, "not to be run"], journal, workers=1) == [1, 2, 3]
    assert (tmp_path / "broken").read_bytes() == (tmp_path / "straight").read_bytes()


@given(st.lists(st.floats(), min_size=1, max_size=5))
def test_scores_replay_to_the_bit(tmp_path_factory, numbers):
    class Fixed:
        def evaluate(self, _):
            return Scores(numbers, numbers)

    path, told = tmp_path_factory.mktemp("bits") / "checkpoint.txt", []
    for problem in (Fixed(), None):
        with Journal(path) as journal:
            scores = JournalledProblem(problem, journal).evaluate(np.zeros(1))
        told.append((scores.objectives.tobytes(), scores.violation.tobytes()))
    assert told[0] == told[1]


def test_another_search_is_refused(tmp_path):
    two_stages(tmp_path / "checkpoint.txt")
    with pytest.raises(SettingError, match="the candidates differ"):
        two_stages(tmp_path / "checkpoint.txt", seed=1)


@pytest.mark.parametrize("text", [b'0a3d2b5c {"format":2}\n', b"someone's notes\nmore\n"])
def test_another_format_is_refused_and_left_alone(tmp_path, text):
    (tmp_path / "checkpoint.txt").write_bytes(text)
    with pytest.raises(SettingError, match="not a checkpoint of format 1"):
        Journal(tmp_path / "checkpoint.txt")
    assert (tmp_path / "checkpoint.txt").read_bytes() == text
