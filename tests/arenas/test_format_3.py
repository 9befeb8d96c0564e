"""Arena files with paint, lamps, a start by zone and a score."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from arenas.catalog import BUILTIN
from arenas.toml_format import format_arena, parse_arena
from sim.world.placement import StartSpots
from swarmgrn import InputError, Lamp, Term

TEXT = """format = 3
size = [2.5, 2.5]

[robots]
count = 10
start = "Source"

[[zones]]
name = "source"
center = [0.6, 1.5]
radius = 0.55
colour = "black"

[[zones]]
name = "nest"
polygon = [[0, 0], [2.5, 0], [2.5, 0.65], [0, 0.65]]
color = "White"

[[lamps]]
at = [1.25, -1]
range = 5

[[score]]
measure = "carried"
from = "source"
to = "nest"

[[score]]
Measure = "Inside"
zone = "nest"
name = "Home"
when = "end"
aim = 0.5
weight = 2

[task]
duration = 3
"""
LAMP, TERM = "[[lamps]]\nat = [1, 1]\n", '[[score]]\nmeasure = "aligned"\n'


def to_the_lamp(seen):
    return seen.light_x, seen.light_y


def test_it_reads_as_written_and_back_equal():
    arena = parse_arena(TEXT)
    assert (arena.targets, arena.task.settle, arena.lamps) == ((), 0, (Lamp((1.25, -1), 5),))
    assert [zone.colour for zone in arena.zones] == ["black", "white"]
    assert arena.score == (
        Term("carried", from_="source", to="nest"),
        Term("inside", zone="nest", name="Home", when="end", aim=0.5, weight=2),
    )
    for each in (arena, *map(swarmgrn.load_arena, BUILTIN)):
        assert parse_arena(format_arena(each)) == each


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_it_reads_the_same_however_it_was_saved(tmp_path, encoding):
    text = f'name = "Caf\u00e9 \u2013 5 m\u00b2"\n{TEXT}'
    (tmp_path / "a.toml").write_text(text, encoding, newline="\r\n")
    assert swarmgrn.load_arena(tmp_path / "a.toml") == parse_arena(text)


def test_only_an_arena_that_needs_format_3_is_saved_in_it():
    old, new = swarmgrn.load_arena("tunnel"), parse_arena(TEXT)
    needs = {"lamps": new.lamps}, {"zones": new.zones}, {"score": [Term("aligned")]}
    assert format_arena(old).startswith("format = 1")
    assert all(format_arena(replace(old, **each)).startswith("format = 3") for each in needs)


def test_robots_start_all_over_the_zone_that_is_named():
    spots = StartSpots(parse_arena(TEXT))
    offsets = np.concatenate([spots.draw(seed) for seed in range(100)]) - (0.6, 1.5)
    assert 0.45 < np.hypot(*offsets.T).max() <= 0.55
    assert abs(offsets.mean(axis=0)).max() < 0.1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"Source"', '"sorce"', "robots: start: unknown zone 'sorce'; did you mean 'source'"),
        ("count = 10", "count = 500", "no room for 500"),
        ('"black"', '"red"', "zone 1: unknown colour 'red'"),
        ('"black"', '"black"\ncolor = "white"', "zone 1: give colour or color, not both"),
        ("range = 5", "range = 0", "lamp 1: range must be from"),
        ("[[lamps]]", "[lamps]", r"begin each one with \[\[lamps\]\]"),
        ('"carried"', '"caried"', "score 1: unknown measure 'caried'; did you mean 'carried'"),
        ('"carried"', '"entrapped"', r"score 1: .*need \[\[targets\]\]"),
        ('to = "nest"', "", "score 1: the key 'to' is missing"),
        ('to = "nest"', 'to = "nets"', "score 1: to: unknown zone 'nets'"),
        ('to = "nest"', 'to = "source"', "score 1: the zones .* overlap"),
        ('to = "nest"', 'to = "nest"\nstock = 1.5', "score 1: stock must be a whole number"),
        ("weight", "wieght", "score 2: unknown key 'wieght'; did you mean 'weight'"),
        ("weight = 2", 'weight = "2"', "score 2: weight must be a number.*remove the quotes"),
        ("weight = 2", "weight = nan", "score 2: weight must be from"),
        ('"end"', '"last"', "score 2: unknown value of when 'last'"),
        ('"Home"', '"score"', "score 2: results have a column 'score'"),
        ('"Home"', '"travel"', "score 2: there is a measure 'travel' already"),
        ('"Home"', '"=A1"', "score 2: name must be one word"),
        ("duration = 3", "", "an arena with no target needs task.duration"),
        ("[task]", 16 * LAMP + "[task]", r"17 \[\[lamps\]\] tables; the limit is 16"),
        ("[task]", 15 * TERM + "[task]", r"17 \[\[score\]\] tables; the limit is 16"),
        ("format = 3", "format = 4", "format 4 is newer"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_place(tmp_path, old, new, message):
    (tmp_path / "a.toml").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=f"a.toml: .*{message}"):
        swarmgrn.check_arena(tmp_path / "a.toml")


def test_a_recording_keeps_the_score_and_the_loads(tmp_path):
    arena = parse_arena(TEXT)
    measures = swarmgrn.simulate(to_the_lamp, arena, recording=tmp_path / "a.npz")
    assert (measures.carried, measures.Home, measures.score) == (10, 1, 10 - 2 * 0.5)
    with swarmgrn.load_recording(tmp_path / "a.npz") as recording:
        assert recording.setting.arena == arena
        assert recording[-1].measures.values == pytest.approx(measures.values)
        assert [recording[k].layers["load"].sum() for k in (0, -1)] == [10, 0]


def test_the_command_line_checks_it_and_gives_each_term_by_name(cli):
    Path("a.toml").write_text(TEXT)
    checked = cli("arena", "check", "a.toml")
    assert (checked.status, checked.err) == (0, "")
    printed = json.loads(
        cli("simulate", "neural-raw", "a.toml", "--conditions", "argos", "--json").out
    )
    assert printed["score"] == pytest.approx(printed["carried"] - 2 * abs(printed["Home"] - 0.5))
    assert "entrapped" not in printed
