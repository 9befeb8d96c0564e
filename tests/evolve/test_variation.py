import numpy as np
import pytest
from scipy import stats

from evolve.analysis.fronts import weights
from evolve.problem import Box
from evolve.variation.binary import BinaryCoding
from evolve.variation.real import breed_pairs, breed_with_mates, make_variation, two_different

WIDE = Box.cube(-1e6, 1e6, 1)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_sbx_has_the_published_spread(rng):
    children = np.tile([[-1.0], [1.0]], (5000, 1))
    breed_pairs(make_variation(WIDE, rng, "sbx", crossover_eta=2, mutation_rate=0), children)
    assert children[0::2] == pytest.approx(-children[1::2])
    spread = abs(children[0::2][abs(children[0::2]) != 1])
    assert len(spread) / 5000 == pytest.approx(0.9 * 0.5, abs=0.02)
    assert stats.kstest(spread, lambda b: np.where(b < 1, b**3 / 2, 1 - b**-3.0 / 2)).pvalue > 0.01


def test_polynomial_mutation_has_the_published_spread(rng):
    children = np.zeros((5000, 1))
    breed_pairs(make_variation(WIDE, rng, "sbx", crossover_rate=0), children)
    assert stats.kstest(abs(children[:, 0]) / 2e6, lambda d: 1 - (1 - d) ** 21).pvalue > 0.01
    assert (children > 0).mean() == pytest.approx(0.5, abs=0.02)


def test_a_differential_step_crosses_at_least_one_variable_and_is_clipped(rng):
    how = make_variation(Box.cube(0, 0.4, 3), rng, "de", crossover_rate=0, mutation_rate=0)
    children, rows = np.zeros((50, 3)), np.zeros(50, dtype=int)
    breed_with_mates(how, children, np.array([[1.0] * 3, [0.0] * 3]), rows, rows + 1)
    assert (np.sort(children) == [0, 0, 0.4]).all()


def test_two_mates_differ_and_every_pair_occurs(rng):
    pairs = set(zip(*two_different(np.full(300, 3), rng), strict=True))
    assert pairs == {(a, b) for a in range(3) for b in range(3) if a != b}


def bit_strings(coding, variables):
    return ["".join(f"{code:0{coding.bits}b}" for code in row) for row in coding.encode(variables)]


def test_binary_crossover_cuts_the_whole_string_once(rng):
    box = Box([-5, 0, 1], [5, 1, 9])
    coding = BinaryCoding(box, rng, 4, crossover_rate=1, mutation_rate=0)
    children = bit_strings(coding, coding.breed(np.tile([box.lower, box.upper], (200, 1))))
    assert set(children[0::2]) == {"0" * cut + "1" * (12 - cut) for cut in range(1, 12)}
    assert all(
        int(a, 2) + int(b, 2) == 4095 for a, b in zip(children[0::2], children[1::2], strict=True)
    )


def test_bits_survive_as_real_values_and_one_flips_in_each_string(rng):
    coding = BinaryCoding(Box.cube(-1000, 1000, 5), rng, 30, 0, None)
    codes = rng.integers(2**30, size=(2000, 5))
    assert np.array_equal(coding.encode(coding.decode(codes)), codes)
    flipped = coding.encode(coding.breed(coding.decode(codes))) ^ codes
    assert np.bitwise_count(flipped).sum() / 2000 == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize(("count", "objectives"), [(300, 2), (300, 3), (100, 3), (4, 6), (50, 10)])
def test_there_is_one_distinct_weight_for_each_member(count, objectives):
    spread = weights(count, objectives)
    assert np.unique(spread, axis=0).shape == (count, objectives)
    assert spread.sum(axis=1) == pytest.approx(1)
