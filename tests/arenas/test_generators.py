import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from arenas.catalog import arena_range
from swarmgrn import InputError, check_arena, generate_arena, load_arena


@pytest.mark.parametrize(("kind", "share"), [("corridor", 0.5), ("doors", 0.5), ("clutter", 1)])
@settings(max_examples=8)
@given(tightness=st.floats(0.6, 1.8), seed=st.integers(0, 2**63 - 1))
def test_tightness_is_the_room_beside_the_path(true_room, kind, share, tightness, seed):
    arena = generate_arena(kind, tightness=tightness, seed=seed)
    room = true_room(arena, shapely.LineString(arena.targets[0].path))
    assert room == pytest.approx(share * tightness, abs=0.01)


@pytest.mark.parametrize("kind", ["corridor", "doors", "clutter", "open"])
def test_the_seed_alone_decides(kind):
    assert generate_arena(kind, seed=7) == load_arena(f"{kind.upper()}:7")
    assert generate_arena(kind, seed=7).obstacles != generate_arena(kind, seed=8).obstacles


@pytest.mark.parametrize(
    ("name", "side", "targets", "room"),
    [("tunnel", 25, 2, 1.3), ("winding", 20, 2, 1.15), ("scattered", 20, 1, 0.95)],
)
def test_built_in_arenas_have_their_stated_measures(true_room, name, side, targets, room):
    arena = load_arena(name)
    assert (arena.size, len(arena.targets)) == ((side, side), targets)
    paths = [shapely.LineString(target.path) for target in arena.targets]
    assert true_room(arena, paths).min() == pytest.approx(room, abs=0.01)
    assert check_arena(arena) == []


def test_bad_settings_are_refused():
    with pytest.raises(InputError, match="did you mean 'corridor'"):
        generate_arena("coridor")
    with pytest.raises(InputError, match="width must be from"):
        generate_arena("doors", tightness=float("nan"))


@pytest.mark.parametrize("gap", [3, 5])
def test_the_open_floor_has_ten_discs_apart_from_each_other_and_the_target(gap):
    for seed in range(10):
        arena = generate_arena("open", gap, seed, speed=0.8)
        centers = np.array([disc.center for disc in arena.obstacles])
        assert (len(centers), arena.size, arena.duration) == (10, (30, 24), 50)
        assert pdist(centers).min() >= gap and np.hypot(*(centers - (15, 12)).T).min() >= 4.5
        assert (arena.targets[0].flees, arena.targets[0].speed) == (True, 0.8)


def test_speed_changes_only_the_targets_pace():
    slow, fast = generate_arena("doors", seed=2), generate_arena("doors", seed=2, speed=0.6)
    assert (fast.obstacles, fast.targets[0].path) == (slow.obstacles, slow.targets[0].path)
    assert fast.duration - 10 == pytest.approx((slow.duration - 10) / 2)


def test_a_range_names_each_seed():
    assert arena_range("Doors:3-5 ") == ["doors:3", "doors:4", "doors:5"]
    assert [arena_range(other) for other in ("doors:3", "a:1-2.toml", None)] == [None] * 3
    for bad, message in (("doors:5-3", "rise"), ("doors:0-1000", "1,000"), ("dors:1-2", "'doors'")):
        with pytest.raises(InputError, match=message):
            arena_range(bad)
    with pytest.raises(InputError, match="is a range, but one arena is needed"):
        load_arena("doors:1-2")
