"""Targets that part, sheep that flock, and herders that choose among them."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import swarmgrn
from arenas.toml_format import format_arena, parse_arena
from swarmgrn import Arena, Conditions, InputError, Robots, Target, Task

SOUND = Conditions(failures=0)


def mean(measure, controller, arena, conditions="ideal"):
    runs = swarmgrn.simulate_many(controller, arena, range(16), conditions=conditions, workers=1)
    return np.mean([each[measure] for each in runs])


def field(positions, flocks, robot=(0.5, 0.5), seconds=10):
    sheep = tuple(Target((each,), 0.5, goal=(18, 6), flocks=flocks) for each in positions)
    robots = Robots(1, (robot, (robot[0] + 0.2, robot[1] + 0.2)))
    return Arena("field", (20, 12), robots, sheep, task=Task(settle=0, duration=seconds))


def sheep_after(steps, arena):
    """With a robot that stands still."""
    episode = swarmgrn.Episode(lambda seen: (0 * seen.way_x, 0 * seen.way_y), arena)
    return episode.advance(steps).targets


def test_a_flock_keeps_apart():
    huddle = [(8 + 0.03 * i, 6 + 0.03 * j) for i in range(3) for j in range(3)]
    loose, flock = (pdist(sheep_after(10, field(huddle, flocks))) for flocks in (False, True))
    assert loose.min() < 0.1 < 0.15 < flock.min()


def test_a_flock_draws_together_only_when_pressed_and_only_with_its_neighbours():
    row = [(8, 5.2), (8, 6), (8, 6.8), (8, 10.5)]
    assert np.array_equal(*(sheep_after(5, field(row, flocks)) for flocks in (False, True)))
    loose, flock = (sheep_after(20, field(row, flocks, (7, 5.9))) for flocks in (False, True))
    assert pdist(flock[:3]).max() < 1.6 < pdist(loose[:3]).max()
    assert np.array_equal(flock[3], loose[3]), "it is too far away to be a part of the flock"


def test_flocks_is_a_key_of_format_3_for_herded_targets():
    arena = swarmgrn.load_arena("thirty_sheep")
    assert format_arena(arena).startswith("format = 3")
    assert parse_arena(format_arena(arena)) == arena
    with pytest.raises(InputError, match="flocks needs a goal"):
        Target(((1, 1),), 0.5, flocks=True)


def test_a_realistic_herder_goes_back_for_the_next_sheep():
    arena = field([(16, 6), (13, 7)], False, robot=(14.8, 5.6), seconds=60)
    assert mean("delivered", "arc", arena, SOUND) > 0.9


@pytest.mark.parametrize("conditions", ["ideal", SOUND])
def test_herders_that_go_for_stragglers_deliver_more(conditions):
    arena = swarmgrn.load_arena("thirty_sheep")
    arena = replace(arena, targets=tuple(replace(t, flocks=False) for t in arena.targets[::3]))
    nearest, rearmost = (
        mean("delivered", network, arena, conditions)
        for network in ("lead", "lead with rearward=1.3, yielding=2")
    )
    assert rearmost > max(nearest + 0.1, 0.85)


@pytest.mark.parametrize(
    ("arena", "conditions", "gains"),
    [("six_ways", "ideal", "loyalty=0.8"), ("four_ways", SOUND, "loyalty=0.85, handover=3")],
)
def test_loyal_robots_keep_every_ring_closed_as_the_targets_part(arena, conditions, gains):
    fickle, loyal = (mean("entrapped", n, arena, conditions) for n in ("p1", f"p1 with {gains}"))
    assert loyal > max(fickle + 0.1, 0.9)


@pytest.mark.parametrize(("arena", "is_loyal"), [("tunnel", False), ("parting", True)])
def test_a_search_turns_loyalty_on_only_where_targets_part(arena, is_loyal):
    gains = swarmgrn.tune("ring", arena, evaluations=64, workers=1).controller.gains
    assert ("loyalty" in gains) == is_loyal


def test_a_tuning_problem_keeps_its_variables():
    problem = swarmgrn.TuningProblem("POS(p1; 0.5)", "six_ways", gains="free", workers=1)
    assert "loyalty" not in problem.gain_names, "its variables are those of release 0.2.0"
