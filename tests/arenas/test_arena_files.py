import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arenas.inputs.files import read_json, replacing, write_csv
from arenas.toml_format import MAX_BYTES, format_arena, parse_arena
from swarmgrn import Disc, InputError, Mover, Polygon, Task, load_arena, save_arena

WALL = "[[6.0, 0.0], [6.2, 0.0], [6.2, 3.0], [6.0, 3.0]]"
YARD = "[[7, 5], [11, 5], [11, 7.5], [7, 7.5]]"
MOVER = "\n[[movers]]\npath = [[8, 2], [8, 6]]\nspeed = 1\nradius = 0.4\n"


def test_every_part_of_a_file_is_read(door_text):
    arena = parse_arena(door_text)
    assert (arena.name, arena.size, arena.robots.count) == ("door", (12, 8), 20)
    assert arena.obstacles == (Polygon(((6, 0), (6.2, 0), (6.2, 3), (6, 3))), Disc((6.1, 5.6), 0.5))
    assert arena.task == Task(1.5, 0.5, 2.5, 0.25, 10)
    assert arena.steps == 334  # 10 s, then 7 m at 0.3 m/s


def test_a_target_waits_then_travels_then_stays(door_text):
    places = parse_arena(door_text).target_positions(np.array([0, 10, 20, 99]))[:, 0]
    assert places == pytest.approx(np.array([[3, 4], [3, 4], [6, 4], [10, 4]]))


def test_holes_origin_and_an_awkward_name_survive_saving(door_text, tmp_path):
    text = door_text.replace('"door"', "'Halle \"Süd\" \\ 2'\norigin = [-7, 10.5, 1.57]")
    text += f"[[obstacles]]\npolygon = {YARD}\nholes = [[[8, 6], [9, 6], [9, 7], [8, 7]]]"
    arena = parse_arena(text)
    assert arena.origin == (-7, 10.5, 1.57)
    assert arena.obstacles[-1].core.area == 9
    save_arena(arena, tmp_path / "mon arène.toml")
    assert load_arena(tmp_path / "mon arène.toml") == arena


def test_movers_and_fleeing_targets_survive_saving(door_text):
    text = door_text.replace(", [10.0, 4.0]]", "]\nflees = true\nwall_margin = 1")
    arena = parse_arena(text + MOVER + "[task]\nduration = 30")
    assert (arena.targets[0].flees, arena.targets[0].wall_margin, arena.steps) == (True, 1, 300)
    assert parse_arena(format_arena(arena)) == arena


def test_a_mover_goes_to_and_fro_or_round_a_loop():
    times = np.array([1, 5, 9])
    assert Mover(((0, 0), (0, 4)), 1, 0.4).positions(times).tolist() == [[0, 1], [0, 3], [0, 1]]
    loop = Mover(((0, 0), (0, 2), (2, 2), (2, 0), (0, 0)), 1, 0.4)
    assert loop.positions(times).tolist() == [[0, 1], [2, 1], [0, 1]]


@given(st.floats(0.01, 1), st.floats(5.5, 8), st.floats(0.01, 10))
def test_saved_numbers_read_back_exactly(door_text, radius, y, speed):
    text = door_text.replace("0.5", repr(radius)).replace("5.6]", f"{y!r}]")
    arena = parse_arena(text.replace("speed = 0.3", f"speed = {speed!r}"))
    assert parse_arena(format_arena(arena)) == arena


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_usual_encoding_and_line_end(door_text, tmp_path, encoding, newline):
    text = door_text.replace("door", "entrée")
    (tmp_path / "a.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_arena(tmp_path / "a.toml") == parse_arena(text)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        (".0", ""),
        (" = ", " =\N{NO-BREAK SPACE}"),
        ("count = 20", "Count = 20.0"),
        ("[robots]", "[ROBOTS]"),
        ("[6.0, 3.0]]", "[6.0, 3.0], [6.0, 0.0]]"),
        ("[[0.8, 1.8], [4.2, 6.2]]", "[[4.2, 1.8], [0.8, 6.2]]"),
    ],
)
def test_other_ways_to_type_the_same_arena(door_text, tmp_path, clean, typed):
    (tmp_path / "a.toml").write_text(door_text.replace(clean, typed), encoding="utf-8")
    assert load_arena(tmp_path / "a.toml") == parse_arena(door_text)


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("speed = 0.3", "", "target 1: the key 'speed' is missing"),
        ("speed", "sped", "target 1: unknown key 'sped'; did you mean 'speed'?"),
        ("center", "centre", "obstacle 2: unknown key 'centre'; did you mean 'center'?"),
        ("count = 20", "count = 20\nCOUNT = 5", "robots: the key 'count' is given twice"),
        ("radius = 0.5", "radius = nan", "obstacle 2: radius must be from"),
        ("[6.2, 3.0]", "[6.2, inf]", "obstacle 1: polygon: point 3: y must be from"),
        ("0.3", '"0,3"', "speed must be a number, not '0,3'"),
        ("count = 20", "count = true", "count must be a whole number"),
        (WALL, "[[6, 0], [7, 2], [7, 0], [6, 2]]", "polygon crosses itself at (6.5, 1)"),
        (WALL, "[[6, 0], [6, 1], [6, 2]]", "polygon has no area"),
        (WALL, f"{WALL}\nholes = [{YARD}]", "holes must lie inside the polygon"),
        ("[6.1, 5.6]", "[6.1, 4.4]", "target 1: path runs into obstacle 2 between (3, 4) and"),
        ("[10.0, 4.0]", "[13.0, 4.0]", "point 2 (13, 4) is not inside the arena"),
        ("[4.2, 6.2]", "[4.2, 9.0]", "start reaches outside the arena"),
        ("[4.2, 6.2]", "[1.0, 2.0]", "robots: no room for 20"),
        ("speed = 0.3", "speed = 0", "no target moves"),
        ("radius = 0.5", "radius = 0.5\n[task]\nstandoff = 3", "must lie between min_distance"),
        ("speed = 0.3", "speed = 0.3\nflees = true", "flees takes a path of one point"),
        (", [10.0, 4.0]]", "]\nflees = true", "never arrives, so set task.duration"),
        ("radius = 0.5", "radius = 0.5" + MOVER.replace("8", "4"), "mover 1: path begins on the"),
        ("[[targets]]", "[targets]", "in double brackets"),
        ("format = 1", "format = 4\nnovelty = 1", "format 4 is newer"),
        ("size = [12.0, 8.0]", "size = 12 x 8", "not valid TOML"),
        ("[12.0, 8.0]", "[5000, 5000]", "size: x must be from 0.1 to 1,100"),
        ("count = 20", "count = 1000000000", "count must be from 1 to 10,000"),
        ("speed = 0.3", "speed = 1e-9", "over the limit of 100,000 steps"),
        pytest.param("[12.0, 8.0]", "[" * 5000, "nested too deeply", id="nested"),
        pytest.param("format", "#" * MAX_BYTES, "larger than the limit", id="long"),
    ],
)
def test_a_broken_arena_gets_one_message(cli, door_text, tmp_path, good, bad, message):
    (tmp_path / "door.toml").write_text(door_text.replace(good, bad))
    outcome = cli("arena", "check", "door.toml")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: door.toml: ")
    assert message in outcome.err
    assert outcome.err.count("\n") == 1


def test_too_many_vertices_are_refused():
    with pytest.raises(InputError, match="100,001 points; the limit is 100,000"):
        Polygon(((0, 0),) * 100_001)


@pytest.mark.parametrize(
    ("name", "message"),
    [("tunel", "did you mean 'tunnel'"), ("doors:x", "whole number"), ("no.toml", "cannot read")],
)
def test_an_unknown_arena_is_explained(name, message):
    with pytest.raises(InputError, match=message):
        load_arena(name)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    kept = tmp_path / "kept.txt"
    kept.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(kept) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), kept.read_text()) == ([kept], "old")


def test_csv_text_cannot_become_a_formula(tmp_path):
    write_csv(tmp_path / "a.csv", ["name", "x"], [["=1+1", -2.5]])
    assert (tmp_path / "a.csv").read_text() == "name,x\n'=1+1,-2.5\n"


def test_broken_json_names_the_line(tmp_path):
    (tmp_path / "a.json").write_text('{\n"a": }')
    with pytest.raises(InputError, match=r"not valid JSON.*line 2"):
        read_json(tmp_path / "a.json", 100)
