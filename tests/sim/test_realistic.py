import math
from dataclasses import fields, replace

import numpy as np
import pytest
import shapely
from slow_step import room

import swarmgrn
from sim.robots.conditions import load_conditions
from swarmgrn import Arena, Conditions, InputError, Robots, Target, Task

EXACT = Conditions(
    **{f.name: 0 for f in fields(Conditions) if "noise" in f.name}, message_loss=0, failures=0
)
OPEN = Arena(
    "open",
    (20, 20),
    Robots(10, ((9, 9), (11, 11))),
    (Target(((10, 10),), 0),),
    task=Task(duration=40),
)


def watch(arena, conditions, command=(0.0, 0.0), steps=300, seed=0):
    """Pairs of the truth and of what the robots read of it. Each sends its own index."""
    observations = []

    def controller(seen):
        observations.append(seen)
        return *command, np.arange(len(seen.rays))[:, None]

    episode = swarmgrn.Episode(controller, arena, conditions=conditions, seed=seed)
    frames = [episode.frame(), *(episode.advance() for _ in range(steps))]
    return list(zip(frames, observations, strict=False))


def turned(angle):
    return (angle + math.pi) % math.tau - math.pi


def test_without_noise_robots_read_exactly_what_is_in_range_and_in_sight():
    arena = swarmgrn.load_arena("scattered")
    arena = replace(
        arena,
        robots=Robots(14, ((2, 4), (12, 16))),
        movers=(swarmgrn.Mover(((13, 10), (3, 10)), 1, 0.6),),
    )
    hidden = 0
    for frame, seen in watch(arena, EXACT, (0.5, 0.52), 100)[1::11]:
        places = frame.robots.astype(float)
        for i, (place, heading) in enumerate(zip(places, frame.headings, strict=True)):
            others = [j for j in range(14) if 0 < math.dist(place, places[j]) <= 3]
            clear = [
                j
                for j in others
                if room(arena, shapely.LineString([place, places[j]]), frame.movers) > 0
            ]
            clear.sort(key=lambda j: math.dist(place, places[j]))
            hidden += len(others) - len(clear)
            known = ~np.isnan(seen.neighbour_range[i])
            assert seen.messages[i, known, 0].tolist() == clear
            dx, dy = (places[clear] - place).T
            assert seen.neighbour_range[i, known] == pytest.approx(np.hypot(dx, dy), abs=1e-4)
            assert turned(
                seen.neighbour_bearing[i, known] + heading - np.arctan2(dy, dx)
            ) == pytest.approx(0, abs=1e-4)

            angles = heading + np.arange(16) * math.tau / 16
            ways = np.column_stack([np.cos(angles), np.sin(angles)])
            for margin in (-1e-3, 1e-3):
                rays = shapely.linestrings(
                    [[place, end] for end in place + ways * (seen.rays[i, :, None] + margin)]
                )
                free = room(arena, rays, frame.movers) > 0
                assert free.all() if margin < 0 else not free[seen.rays[i] < 2].any()
    assert hidden > 10


def test_noise_and_loss_are_as_large_as_stated():
    pairs = watch(OPEN, Conditions(failures=0))[1:]
    frame = pairs[0][0]
    dx, dy = (frame.targets - frame.robots).T
    ranges = np.array([seen.target_range[:, 0] for _, seen in pairs]) / np.hypot(dx, dy)
    bearings = turned(
        np.array([s.target_bearing[:, 0] for _, s in pairs]) + frame.headings - np.arctan2(dy, dx)
    )
    assert (ranges.mean(), ranges.std()) == pytest.approx((1, 0.05), abs=0.003)
    assert np.degrees([bearings.mean(), bearings.std()]) == pytest.approx((0, 3), abs=0.15)
    assert abs(np.corrcoef(ranges.ravel(), bearings.ravel())[0, 1]) < 0.06
    assert abs(np.corrcoef(ranges[1:].ravel(), ranges[:-1].ravel())[0, 1]) < 0.06
    heard = sum(np.isfinite(seen.messages[..., 0]).sum() for _, seen in pairs)
    assert heard / sum(
        np.isfinite(seen.neighbour_range).sum() for _, seen in pairs
    ) == pytest.approx(0.8, abs=0.01)
    assert sum(len(frame.links) for frame, _ in pairs) == heard


def test_draws_that_share_a_hash_are_independent():
    # A neighbour's two errors and its message's loss share one, as do all the rays of a robot.
    pairs = watch(OPEN.with_robots(2), Conditions(failures=0, neighbour_range=100, ray_range=100))
    frame, readings = pairs[0][0], [seen for _, seen in pairs[1:]]
    dx, dy = (frame.robots[::-1] - frame.robots).T
    ranges = np.array([seen.neighbour_range[:, 0] for seen in readings]) / np.hypot(dx, dy)
    bearings = np.array([seen.neighbour_bearing[:, 0] for seen in readings])
    bearings = turned(bearings + frame.headings - np.arctan2(dy, dx))
    lost = np.array([np.isnan(seen.messages[:, 0, 0]) for seen in readings])
    rays = np.array([seen.rays for seen in readings])
    rays = (rays / rays.mean(axis=0)).reshape(-1, 16)
    assert (ranges.mean(), ranges.std()) == pytest.approx((1, 0.05), abs=0.005)
    assert np.degrees([bearings.mean(), bearings.std()]) == pytest.approx((0, 3), abs=0.3)
    assert rays.std() == pytest.approx(0.05, abs=0.002)
    draws = np.column_stack([ranges.ravel(), bearings.ravel(), lost.ravel(), rays])
    assert abs(np.corrcoef(draws.T) - np.eye(19)).max() < 4 / math.sqrt(len(draws))


def test_wheels_drive_an_arc_and_the_turn_rate_is_capped():
    alone = replace(OPEN, robots=Robots(1, ((5, 5), (5, 5))))
    frames = [frame for frame, _ in watch(alone, EXACT, (-0.43, -0.57), 30)]
    start = frames[0].headings[0]
    centre = frames[0].robots[0] + 0.5 * np.array([-math.sin(start), math.cos(start)])
    assert [math.dist(f.robots[0], centre) for f in frames] == pytest.approx([0.5] * 30, abs=1e-3)
    assert turned(frames[10].headings[0] - start) == pytest.approx(-1, abs=1e-4)
    spinning = [frame.headings[0] for frame, _ in watch(alone, EXACT, (-5.0, 5.0), 5)]
    assert turned(np.diff(spinning)) == pytest.approx(0.6, abs=1e-5)


def test_each_wheel_has_its_own_noise():
    alone = replace(OPEN, robots=Robots(1, ((10, 9), (10, 9))))
    frames = [frame for frame, _ in watch(alone, Conditions(), (0.2, 0.2), 400)]
    turns = turned(np.diff([frame.headings[0] for frame in frames]))
    assert turns.std() == pytest.approx(0.05 * 0.2 * math.sqrt(2) / 0.14 * 0.1, rel=0.1)


@pytest.mark.parametrize(("robots", "failing"), [(20, 4), (14, 2), (4, 0)])
def test_a_fifth_of_the_robots_stop_for_good_after_settle(robots, failing):
    frames = swarmgrn.Episode(
        "ANDN(p1, p2; 0.4)", "tunnel", robots=robots, conditions="realistic"
    ).to_recording()
    assert not frames[100].failed.any()
    assert frames[-1].failed.sum() == failing
    for frame in frames[::20]:
        assert np.array_equal(frame.robots[frame.failed], frames[-1].robots[frame.failed])
        assert not frame.guard[frame.failed].any()
        assert not frame.failed[frame.links].any()


def test_a_controller_is_given_nothing_of_the_world():
    _, seen = watch(OPEN, "realistic", steps=1)[0]
    kinds = {type(value) for value in vars(seen).values()}
    assert kinds <= {float, dict, np.ndarray, type(None)}
    assert not {"x", "y", "arena", "heading"} & vars(seen).keys()


def test_a_conditions_file_changes_only_what_it_names(tmp_path):
    path = tmp_path / "fog.toml"
    path.write_bytes("format = 1\r\nRays = 8.0\r\nmessage_loss = 1\r\n".encode("utf-16"))
    assert load_conditions(path) == Conditions(rays=8, message_loss=1)
    assert watch(OPEN, path, steps=1)[0][1].rays.shape == (10, 8)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mesage_loss = 0.1", "did you mean 'message_loss'"),
        ("failures = 20", "failures must be from 0 to 1, not 20"),
        ("ray_noise = nan", "ray_noise must be"),
        ("", "the file is empty"),
        ("format = 2", "upgrade swarmgrn"),
        ("rays = ", "not valid TOML"),
    ],
)
def test_a_broken_conditions_file_is_explained(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=f"bad.toml: .*{message}"):
        load_conditions(tmp_path / "bad.toml")
