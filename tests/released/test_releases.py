"""What each release offered and wrote keeps working. Their folders are never remade or edited."""

import csv
import inspect
import json
import runpy
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import typer

import swarmgrn
from swarmgrn.cli import build_app

RELEASES = FIRST, SECOND = [Path(__file__).with_name(name) for name in ("e8ad560", "ddc9c06")]
OPTIONS = {
    FIRST: {"goals": "", "tuning": "--evaluations 400 --conditions lossy.toml"},
    SECOND: {
        "goals": "--objective travel --morphogens p1,p2,wet,manual/parts.toml "
        "--conditions lossy.toml",
        "tuning": "--evaluations 300",
    },
}


def promised(part):
    return [
        pytest.param(name, promise, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, promise in json.loads((release / "interface.json").read_text())[part].items()
    ]


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def stored(cli, tmp_path, release):
    """The command line, in a copy of the release's folder."""
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    return cli


@pytest.mark.parametrize(("name", "promised"), promised("python"))
def test_every_name_keeps_its_parameters_and_members(name, promised):
    offered = getattr(swarmgrn, name)
    members = {*dir(offered), *getattr(offered, "__dataclass_fields__", ())}
    assert set(promised.get("members", ())) <= members
    if not promised["parameters"]:
        return
    now = inspect.signature(offered).parameters
    old = {each.strip("*="): each.endswith("=") for each in promised["parameters"]}
    assert [each for each in now if each in old] == list(old)
    positional = [each for each in now if now[each].kind < inspect.Parameter.VAR_POSITIONAL]
    assert set(positional[: len(set(positional) & set(old))]) <= set(old)
    for each in now.values():
        optional = each.default is not each.empty or "VAR" in each.kind.name
        assert optional or old.get(each.name) is False, each.name


@pytest.mark.parametrize(("words", "flags"), promised("commands"))
def test_every_command_keeps_its_flags(words, flags):
    command = typer.main.get_command(build_app())
    for word in words.split():
        command = command.commands[word]
    assert set(flags) <= {flag for p in command.params for flag in p.opts}


@pytest.mark.parametrize(
    "program",
    [program for release in RELEASES for program in sorted(release.glob("manual/*.py"))],
    ids=lambda program: f"{program.parts[-3]}-{program.stem}",
)
def test_the_programs_of_its_manual_run(program, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    given = {Path(shutil.copy(each, tmp_path)) for each in program.parent.glob("*.toml")}
    runpy.run_path(str(program), run_name="__main__")
    assert capsys.readouterr().out or set(tmp_path.iterdir()) - given


def test_its_arena_conditions_and_recording_open_whole(stored, release):
    arena = swarmgrn.load_arena("yard.toml")
    assert (arena.origin, arena.robots.radius, arena.task.standoff) == ((-3, 1.5, 0.2), 0.08, 1.4)
    assert (len(arena.obstacles[0].holes), len(arena.movers)) == (1, 1)
    episode = swarmgrn.Episode("evolved", arena, conditions="lossy.toml")
    assert episode.frame().rays.shape == (12, 12 if release == FIRST else 6)
    recording = swarmgrn.load_recording("episode.npz")
    assert recording.setting.arena == arena
    assert [frame.step for frame in recording] == list(range(arena.steps + 1))
    assert stored("record", "episode.npz", "--until", "1", "--out", "played.gif").status == 0


def test_its_controllers_run_with_the_gains_of_that_day(stored):
    with Path("compared/episodes.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["controller"] == "evolved"]
    runs = swarmgrn.simulate_many("evolved", "yard.toml", [int(row["seed"]) for row in rows])
    for name in ("entrapped", "standoff", "breaches"):
        then = [float(row[name]) for row in rows]
        assert [getattr(run, name) for run in runs] == pytest.approx(then, abs=0.01)
    tuned = json.loads(Path("tuned/best.json").read_text())["parameters"]
    assert swarmgrn.load_controller("tuned").parameters == tuple(tuned.values())
    assert swarmgrn.simulate("tuned", "yard.toml", conditions="lossy.toml").entrapped > 0.5


@pytest.mark.parametrize(
    "command",
    [
        "evolve yard.toml --evaluations {evaluations} --seed 4 {goals} --out evolved",
        "tune ring yard.toml {tuning} --out tuned",
        "compare evolved ring --arena yard.toml --episodes {episodes} --out compared",
    ],
)
def test_its_finished_runs_resume_to_the_same_results(stored, release, command):
    folder = command.split()[-1]
    settings = json.loads(Path(folder, "settings.json").read_text())
    outcome = stored(*command.format(**OPTIONS[release], **settings).split(), "--resume")
    assert outcome.status == 0, outcome.err
    if folder == "compared":
        assert Path(folder, "episodes.csv").read_text() == (
            (release / folder / "episodes.csv").read_text()
        )
    else:
        assert swarmgrn.load_controller(folder) == swarmgrn.load_controller(release / folder)


def test_its_unfinished_run_finishes_with_the_search_that_it_began(stored, release):
    before = Path("unfinished/checkpoint.txt").read_bytes()
    command = "evolve yard.toml --evaluations 3200 --seed 4 --out unfinished --resume"
    outcome = stored(*command.split())
    assert outcome.status == 0, outcome.err
    after = Path("unfinished/checkpoint.txt").read_bytes()
    assert after.startswith(before)
    assert len(after) > len(before)
    assert release != FIRST or len(after.splitlines()) == 1 + 3200 // 400
    assert swarmgrn.simulate("unfinished", "yard.toml").entrapped > 0.9


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_c_written_against_its_export_runs_with_todays(stored):
    shutil.copy(Path(__file__).with_name("caller.c"), ".")
    assert stored("export", "evolved", "--out", "today.c").status == 0
    for source in ("controller.c", "today.c"):
        build = ["cc", "-std=c99", "-Wall", "-Werror", f'-DCONTROLLER="{source}"', "caller.c"]
        subprocess.run([*build, source, "-lm", "-o", "caller"], check=True)
        left, right = map(float, subprocess.check_output(["./caller"]).split())
        assert left > 0.1, "it drives towards a target that is far ahead"
        assert right == pytest.approx(left, abs=0.05)


@pytest.mark.parametrize(("name", "measure"), [("herding", "delivered"), ("shape", "coverage")])
def test_recordings_of_the_other_missions_play(cli, name, measure):
    with swarmgrn.load_recording(SECOND / f"{name}.npz") as recording:
        assert [frame.step for frame in recording] == list(range(len(recording)))
        assert 0 <= getattr(recording[-1].measures, measure) <= 1
    assert cli("record", SECOND / f"{name}.npz", "--until", "1", "--out", "played.gif").status == 0


def test_a_stored_suite_resumes_without_running_anything_again(cli):
    shutil.copytree(SECOND / "scored", "scored")
    swarmgrn.suite("ring", scenes="narrow", quick=True, out="scored", resume=True)
    for name in ("checkpoint.txt", "runs.csv"):
        assert Path("scored", name).read_text() == (SECOND / "scored" / name).read_text()


def test_a_stored_policy_runs():
    episode = swarmgrn.Episode(SECOND / "policy.json", SECOND / "yard.toml")
    assert (episode.frame().robots != episode.advance(20).robots).any()


def test_a_run_begun_with_a_preset_as_it_was_resumes_with_that(tmp_path):
    now = swarmgrn.load_conditions("e-puck2")
    former = replace(now, variation=0, ray_dropouts=0, ray_outliers=0)
    options = {"evaluations": 40, "out": tmp_path, "workers": 1, "resume": True}
    first = swarmgrn.tune("ring", "doors:1", conditions=former, **options)
    again = swarmgrn.tune("ring", "doors:1", conditions="e-puck2", **options)
    assert again.controller == first.controller
