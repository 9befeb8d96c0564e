import base64
import io
import re
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import IPython
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from PIL import Image

import swarmgrn
from swarmgrn.notebook import VIEWS, register_views

NETWORK = swarmgrn.parse_network("ANDN(p1, p2; 0.4)")
NAME = "<b>lab</b>"


@pytest.fixture(scope="module")
def results():
    arena = swarmgrn.load_arena("fleeing")
    arena = replace(arena, name=NAME, task=replace(arena.task, settle=1, duration=3))
    front = swarmgrn.Candidate(swarmgrn.Network("p1"), 0.9), swarmgrn.Candidate(NETWORK, 0.25)
    recording = swarmgrn.Episode(NETWORK, arena).to_recording()
    yield {
        "arena": arena,
        "network": NETWORK,
        "circuit": swarmgrn.parse_circuit("ahead = 1 - fed; gene fed (1 s) = black"),
        "measures": swarmgrn.simulate(NETWORK, arena),
        "episode": swarmgrn.Episode(NETWORK, arena),
        "recording": recording,
        "evolution": swarmgrn.Evolution(front, ((1, 0.25),), 100, 100, 0),
        "tuned": swarmgrn.Tuned(NETWORK, 0.25),
        "comparison": swarmgrn.compare({NAME: NETWORK, "p1": "p1"}, arena, episodes=2, workers=1),
    }
    recording.close()


@pytest.mark.parametrize("kind", [kind for kind in VIEWS.values() if kind != "explanation"])
def test_a_result_shows_itself(results, kind, monkeypatch):
    shell = SimpleNamespace(display_formatter=DisplayFormatter())
    monkeypatch.setattr(IPython, "get_ipython", lambda: shell)
    register_views()
    page = shell.display_formatter.format(results[kind])[0]["text/html"]
    pictures = re.findall(r'base64,([^"]+)"', page)
    assert len(pictures) == (kind not in ("measures", "tuned"))
    for picture in pictures:
        assert Image.open(io.BytesIO(base64.b64decode(picture))).convert("L").getextrema()[0] < 99
    assert ("<table>" in page) == (kind not in ("arena", "network", "circuit"))
    assert NAME not in page
    assert results["episode"].frame().step == 0


def test_importing_in_a_shell_is_enough_and_loads_nothing_heavy(tmp_path):
    script = (
        "import sys; from IPython import InteractiveShell\n"
        "html = InteractiveShell.instance(ipython_dir=sys.argv[1]).display_formatter.formatters\n"
        "import swarmgrn\n"
        "assert 'arenas.arena.Arena' in html['text/html'] and 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)


def test_many_episodes_stay_a_list_and_give_the_rows_of_a_comparison(results):
    runs = swarmgrn.simulate_many(NETWORK, results["arena"], [0, 1])
    assert type(runs) is list
    table, compared = swarmgrn.to_dataframe(runs), swarmgrn.to_dataframe(results["comparison"])
    assert table["breaches"].tolist() == [run.breaches for run in runs]
    assert compared.query("controller == @NAME")["standoff"].tolist() == table["standoff"].tolist()
    assert compared["seed"].tolist() == [0, 1, 0, 1]
    assert len(swarmgrn.to_dataframe(runs[0])) == 1


def test_a_recording_gives_the_rows_of_its_trace(results, tmp_path):
    swarmgrn.simulate(NETWORK, results["arena"], trace=tmp_path / "trace.csv")
    table = swarmgrn.to_dataframe(results["recording"]).astype({"kind": str})
    trace = pd.read_csv(tmp_path / "trace.csv")
    pd.testing.assert_frame_equal(table, trace, check_dtype=False, atol=1e-6)
    assert len(swarmgrn.to_dataframe(results["episode"])) == (trace["time"] == 0).sum()


def test_a_table_of_frames_has_each_layer_and_one_of_measures_each_term():
    episode = swarmgrn.Episode(lambda seen: (0, 0, seen.x > 1.5), "band", robots=10)
    table = swarmgrn.to_dataframe(frame := episode.advance())
    assert table["glow"].tolist() == (table["x"] > 1.5).tolist()
    assert list(swarmgrn.to_dataframe(frame.measures))[:2] == ["score", "showing"]


def test_a_front_marks_its_choice(results):
    table = swarmgrn.to_dataframe(results["evolution"])
    assert table["nodes"].tolist() == [1, 3]
    assert table[table["chosen"]]["expression"].tolist() == [str(NETWORK)]
    assert swarmgrn.to_dataframe(results["tuned"])["fitness"].tolist() == [0.25]


def test_what_is_no_result_is_refused():
    with pytest.raises(swarmgrn.InputError, match="cannot make a table of this str"):
        swarmgrn.to_dataframe("runs/first")
