"""No command writes over one of its inputs or a file of another kind, or leaves a stale result."""

import os
import shutil
from pathlib import Path

import pytest

import swarmgrn
from arenas.inputs import kinds
from arenas.inputs.files import read_text, write_csv, write_text
from arenas.inputs.guard import guarding_inputs
from swarmgrn import InputError

RELEASE = Path(__file__).parents[2] / "released" / "e8ad560"
N = "ANDN(p1,p2;0.4)"
TUNE = "tune ring yard.toml --evaluations 16"


@pytest.fixture
def work(cli, tmp_path):
    """The command line, in a folder of arenas, runs and other things that people keep."""
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    shutil.copy("evolved/best.json", "c.json")
    Path("notes.txt").write_text("Buy wheels, and batteries\nThen test, twice\n")
    Path("script.py").write_text("import os,sys\n")
    os.link("yard.toml", "same.toml")
    return lambda command: cli(*command.split())


def contents(folder="."):
    paths = Path(folder).rglob("*")
    return {path: path.read_bytes() for path in paths if path.is_file() and path.name != ".lock"}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"simulate {N} yard.toml --trace yard.toml", "is no table, but an arena file"),
        ("simulate c.json yard.toml --recording c.json", "but a controller"),
        (f"simulate {N} tunnel --trace episode.npz", "but a recording"),
        (f"simulate {N} tunnel --trace notes.txt", "but a .txt file"),
        (f"simulate {N} tunnel --trace script.py", "but a .py file"),
        (f"simulate {N} tunnel --trace evolved/checkpoint.txt", "but a .txt file"),
        (f"simulate {N} tunnel --recording evolved/front.csv", "but a table"),
        ("optimize nsga2 zdt1 --evaluations 200 --out yard.toml", "but an arena"),
        ("arena generate doors --out lossy.toml", "but another kind of TOML"),
        ("arena generate doors --out evolved/settings.json", "but a run's settings"),
        ("plan yard.toml --save-arena yard.toml", "both an input and an output"),
        ("plan yard.toml --save-arena same.toml", "both an input and an output"),
        ("tune tuned yard.toml --out tuned --overwrite", "both an input and an output"),
        ("tune tuned/best.json yard.toml --out tuned --resume", "both an input and an output"),
        ("compare evolved ring -a yard.toml --out evolved --overwrite", "both an input and an"),
    ],
)
def test_it_is_refused_and_nothing_changes(work, command, cause):
    before, outcome = contents(), work(command)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert cause in outcome.err
    assert contents() == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: swarmgrn.simulate(N, "yard.toml", trace="yard.toml"),
        lambda: swarmgrn.save_network(swarmgrn.parse_network(N), "yard.toml"),
        lambda: swarmgrn.save_arena(swarmgrn.load_arena("tunnel"), "c.json"),
    ],
)
def test_python_is_guarded_too(work, call):
    before = contents()
    with pytest.raises(InputError, match=r"would be lost|exists and is no"):
        call()
    assert contents() == before


def test_a_program_may_load_a_file_and_save_it_again(work):
    swarmgrn.save_arena(swarmgrn.load_arena("yard.toml").with_robots(7), "yard.toml")
    assert swarmgrn.load_arena("yard.toml").robots.count == 7


@pytest.mark.parametrize(
    "command",
    [
        f"simulate {N} yard.toml --trace trace.txt --recording episode",
        f"simulate {N} yard.toml --trace compared/episodes.csv --recording episode.npz",
        "arena generate doors --out arena.txt",
        "export evolved --out controller.c",
    ],
)
def test_a_command_replaces_what_it_wrote_before(work, command):
    assert [work(command).status for _ in range(2)] == [0, 0]


def test_a_command_may_read_back_and_rewrite_its_own_output(tmp_path):
    with guarding_inputs():
        for text in ("first", "second"):
            write_text(tmp_path / "own.txt", text)
            assert read_text(tmp_path / "own.txt", 100) == text


def test_an_empty_file_is_of_any_kind(tmp_path):
    (tmp_path / "made.toml").touch()
    write_csv(tmp_path / "made.toml", "ab", [(1, 2)])
    assert (tmp_path / "made.toml").read_text() == "a,b\n1,2\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_arena_is_known_however_it_was_saved_or_mistyped(tmp_path, encoding):
    text = "# caf\u00e9, first floor\r\n\r\nname = unquoted\r\nSize = [4, 4\r\n"
    (tmp_path / "arena.csv").write_bytes(text.encode(encoding))
    assert kinds.kind_of(tmp_path / "arena.csv") == kinds.ARENA


def test_overwriting_another_commands_run_leaves_none_of_its_results(work):
    Path("evolved/notes.txt").write_text("mine")
    assert work(f"{TUNE} --out evolved --overwrite").status == 0
    left = {path.name for path in contents("evolved")}
    assert left == {"settings.json", "checkpoint.txt", "best.json", "notes.txt"}


def test_settings_of_another_program_are_never_replaced(work):
    Path("evolved/settings.json").write_text('{"editor.tabSize": 4}')
    before, outcome = contents(), work(f"{TUNE} --out evolved --overwrite")
    assert "is not the settings of a run" in outcome.err
    assert contents() == before


def test_a_crowd_with_too_many_links_is_refused_before_it_runs(cli, monkeypatch):
    robots = swarmgrn.Robots(6700, start=((1, 1), (40, 40)))
    arena = swarmgrn.Arena("crowd", (50, 50), robots, (swarmgrn.Target(((3, 4), (12, 4)), 1),))
    radio = swarmgrn.Conditions(neighbour_range=100, message_loss=0)
    monkeypatch.setattr(swarmgrn.Episode, "frame", lambda _: pytest.fail("it ran"))
    with pytest.raises(InputError, match=f"{6700 * 6699:,} radio links in one step"):
        swarmgrn.simulate(N, arena, conditions=radio, recording="crowd.npz")
    assert not contents()


def test_a_closed_recording_lets_go_of_its_file():
    psutil = pytest.importorskip("psutil")

    def is_open():
        return any(file.path.endswith("episode.npz") for file in psutil.Process().open_files())

    with swarmgrn.load_recording(RELEASE / "episode.npz") as recording:
        assert (recording[0].step, is_open()) == (0, True)
    assert not is_open()
    with pytest.raises(ValueError, match=r"episode\.npz is closed"):
        recording[0]
