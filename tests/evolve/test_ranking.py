import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from evolve.population import Population, Scores
from evolve.selection.archive import Archive
from evolve.selection.dominance import crowding, first_front, ranks, thin
from evolve.survival import pruned_rows, survive

shapes = st.tuples(st.integers(1, 40), st.integers(1, 4))
tied = arrays(float, shapes, elements=st.integers(0, 4).map(float), fill=st.nothing())
wild = arrays(float, shapes, elements=st.floats())


def population(objectives, violation=0.0):
    scores = Scores(objectives, violation)
    return Population(np.arange(len(objectives))[:, None], scores.objectives, scores.violation)


def plain_ranks(f, violation):
    """Peel off the undominated, by the definition of constrained domination."""
    better = (f[:, None] <= f).all(axis=2) & (f[:, None] < f).any(axis=2)
    beats = (violation[:, None] < violation) | (better & (violation[:, None] + violation == 0))
    rank = np.full(len(f), -1)
    while (rank < 0).any():
        rank[(rank < 0) & ~beats[rank < 0].any(axis=0)] = rank.max() + 1
    return rank


@pytest.mark.parametrize("width", [2, 3, 5])
def test_ranks_agree_with_pymoo_and_moocore(width):
    f = np.random.default_rng(width).random((500, width)).round(2)
    ours = ranks(Scores(f))
    assert np.array_equal(ours, NonDominatedSorting().do(f, return_rank=True)[1])
    assert np.array_equal(ours, moocore.pareto_rank(f))


@given(tied, st.integers(0, 99))
def test_ranks_follow_constrained_domination_within_each_group(f, seed):
    rng = np.random.default_rng(seed)
    violation, groups = rng.choice([0.0, 0, 1, 2], len(f)), rng.integers(3, size=len(f))
    rank = ranks(Scores(f, violation), groups)
    for rows in (groups == group for group in np.unique(groups)):
        assert np.array_equal(rank[rows] - rank[rows].min(), plain_ranks(f[rows], violation[rows]))


@pytest.mark.parametrize("width", [2, 4])
def test_crowding_agrees_with_pymoo_front_by_front(width):
    f = np.random.default_rng(0).random((200, width))
    rank = ranks(Scores(f))
    for rows in (rank == level for level in range(3)):
        assert crowding(f, rank)[rows] / width == pytest.approx(calc_crowding_distance(f[rows]))


@pytest.mark.parametrize("width", [2, 3])
def test_thinning_drops_the_most_crowded_one_at_a_time(width):
    f = np.random.default_rng(1).dirichlet(np.ones(width), 60)
    rows = np.arange(60)
    while len(rows) > 15:
        rows = np.delete(rows, crowding(f[rows]).argmin())
    assert np.array_equal(thin(f, 15), rows)


@given(wild, st.integers(1, 10))
def test_extreme_floats_never_put_a_failure_first(f, size):
    candidates, archive = population(f), Archive(size)
    archive.add(candidates)
    survivors = survive(candidates, size)
    assert len(survivors.population) == min(size, len(f))
    assert not np.isnan(survivors.crowding).any()
    assert len(set(pruned_rows(candidates, min(size, len(f))))) == min(size, len(f))
    assert 1 <= len(archive.members) <= size
    for best in (survivors.population[:1], first_front(candidates), archive.members):
        assert np.isfinite(best.objectives).all() == np.isfinite(f).all(axis=1).any()


def test_the_archive_gives_up_infeasible_members_for_good():
    archive = Archive(5)
    archive.add(population([[0, 0], [1, 1], [2, 2]], [3, 1, 1]))
    assert archive.members.objectives.tolist() == [[1, 1]]
    archive.add(population([[5, 6], [6, 5], [6, 5]]))
    archive.add(population([[0, 0]], 0.1))
    assert archive.members.objectives.tolist() == [[5, 6], [6, 5]]
