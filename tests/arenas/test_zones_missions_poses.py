import math

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from arenas.toml_format import format_arena, parse_arena
from arenas.zones import RESERVED_NAMES
from sim.world.placement import StartSpots
from swarmgrn import Disc, InputError, Zone
from swarmgrn.networks.motifs import ALL_MOTIFS

PATH, END = "path = [[3.0, 4.0], [10.0, 4.0]]", "radius = 0.5\n"
ROBOTS = "count = 20\nstart = [[0.8, 1.8], [4.2, 6.2]]"
SQUARE = "[[-2, -2], [2, -2], [2, 2], [-2, 2]]"
ZONE = '[[zones]]\nname = "Wet"\ncenter = [8, 2]\nradius = 1\n'
HERD = "path = [[3, 4]]\ngoal = [10, 4]"
TIMED = "[task]\nduration = 60\n"


@pytest.mark.parametrize(
    ("old", "new", "mission"),
    [
        (
            END,
            END + ZONE + "avoid = true\n[[zones]]\nname = 'wet'\npolygon = " + SQUARE,
            "encircle",
        ),
        (PATH, f"{PATH}\nshape = {SQUARE}\nholes = [[[0, 0], [1, 0], [0, 1]]]", "shape"),
        (PATH, f"{PATH}\nshape = {SQUARE}\nfill = true", "shape"),
        (PATH, HERD, "herd"),
        (TIMED, TIMED + "walls_guard = true", "encircle"),
        (ROBOTS, "poses = [[1, 1], [2, 1, 90]]", "encircle"),
    ],
)
def test_only_an_arena_with_a_newer_key_is_written_as_format_2(door_text, old, new, mission):
    plain = door_text.replace("[robots]", TIMED + "\n[robots]")
    arena = parse_arena(plain.replace(old, new))
    assert arena.mission == mission
    assert parse_arena(format_arena(arena)) == arena != parse_arena(plain)
    assert format_arena(arena).startswith("format = 2\n")
    assert format_arena(parse_arena(plain)).startswith("format = 1\n")
    assert format_arena(parse_arena(plain)).endswith("duration = 60.0\ntime_step = 0.1\n")


def test_zones_share_a_name_in_lower_case(door_text):
    arena = parse_arena(door_text + ZONE + ZONE.replace("Wet", "WET") + "avoid = true")
    assert arena.zones == (Zone("wet", Disc((8, 2), 1)), Zone("wet", Disc((8, 2), 1), True))
    assert arena.zone_names == ("wet",)


def test_no_zone_can_take_the_name_of_a_motif():
    assert {name.lower() for name in ALL_MOTIFS} <= RESERVED_NAMES


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (END, END + ZONE.replace("Wet", "wet floor"), "zone 1: name must be one word"),
        (END, END + ZONE.replace("Wet", "süd"), "zone 1: name must be one word"),
        (END, END + ZONE.replace("Wet", "Lead"), "'Lead' has another meaning"),
        (END, END + ZONE + "avoid = 'yes'", "avoid must be true or false"),
        (END, END + ZONE.replace("8", "80"), "zone 1: lies outside the arena"),
        (END, END + "".join(ZONE.replace("Wet", f"z{k}") for k in range(9)), "9 zone names"),
        pytest.param(END, END + ZONE * 501, "501 zone vertices", id="many zones"),
        (PATH, f"{PATH}\nshape = [[0, 0], [1, 1], [1, 0], [0, 1]]", "shape crosses itself"),
        (PATH, f"{PATH}\nfill = true", "fill needs a shape"),
        (PATH, f"{PATH}\ngoal = [9, 2]", "goal takes a path of one point"),
        (PATH, f"{HERD}\nflees = true", "leave out flees"),
        (PATH, f"{HERD}\nshape = {SQUARE}", "not both"),
        (PATH, HERD.replace("10", "13"), r"goal \(13, 4\) is not inside the arena"),
        (PATH, HERD.replace("10, 4", "6.1, 1"), "lies in obstacle 1"),
        (PATH, f"{HERD}\nspeed = 1\n[[targets]]\n{PATH}", "target 2 has neither shape nor goal"),
        (ROBOTS, "poses = [[1, 1], [1.1, 1]]", r"pose 2 \(1.1, 1\) overlaps the one at pose 1"),
        (ROBOTS, "poses = [[5.95, 1]]", "touches obstacle 1"),
        (ROBOTS, "poses = [[1, 1], [12, 1]]", "pose 2 .* is not inside the arena"),
        (ROBOTS, "poses = [1, 1]", r"pose 1 must be \[x, y\] or \[x, y, heading\]"),
    ],
)
def test_a_mistake_is_named(door_text, old, new, message):
    with pytest.raises(InputError, match=message):
        parse_arena(door_text.replace("[robots]", TIMED + "[robots]").replace(old, new))


def test_robots_start_at_their_poses_whatever_the_seed(door_text):
    arena = parse_arena(door_text.replace(ROBOTS, "poses = [[1, 1], [2, 1.5, -90]]"))
    spots = StartSpots(arena)
    assert spots.draw(0).tolist() == spots.draw(1).tolist() == [[1, 1], [2, 1.5]]
    assert spots.headings == pytest.approx([np.nan, 1.5 * math.pi], nan_ok=True)
    fewer = StartSpots(arena.with_robots(1))
    assert (fewer.draw(0).tolist(), fewer.headings) == ([[1, 1]], None)


def test_robots_without_a_pose_keep_clear_of_those_with_one(door_text):
    poses = [[1 + 0.2 * k, 2.5] for k in range(12)]
    arena = parse_arena(door_text.replace("count = 20", f"count = 500\nposes = {poses}"))
    places = StartSpots(arena).draw(3)
    assert (len(places), places[:12].tolist()) == (500, poses)
    assert pdist(places).min() > 2 * arena.robots.radius
