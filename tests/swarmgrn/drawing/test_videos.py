import json
import tracemalloc

import av
import numpy as np
import pytest
from PIL import Image

import swarmgrn
from swarmgrn.drawing import palette
from swarmgrn.drawing.themes import LIGHT

NETWORK = "ANDN(p1, p2; 0.4)"
QUICK = ("--size", "320x180", "--speed", "60")


def decoded(path):
    with av.open(str(path)) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


def test_an_mp4_is_one_that_browsers_play(cli, tmp_path):
    outcome = cli("record", NETWORK, "tunnel", "--out", "a: film é.MP4", *QUICK)
    assert (outcome.status, outcome.out) == (0, "")
    path = tmp_path / "a: film é.MP4"
    with av.open(str(path)) as container:
        codec = container.streams.video[0].codec_context
        assert (codec.name, codec.pix_fmt, codec.width, codec.height) == (
            "h264",
            "yuv420p",
            320,
            180,
        )
    assert path.read_bytes().index(b"moov") < path.read_bytes().index(b"mdat")
    frames = decoded(path)
    assert len(frames) == 70 / 60 * 30 + 1
    assert frames[20][130, 150].tolist() == pytest.approx(palette.WALL, abs=6)


def test_a_gif_loops_at_the_rate_asked_for(cli, tmp_path):
    assert cli("record", "p1", "tunnel", "--out", "film.gif", "--fps", 10, *QUICK).status == 0
    with Image.open(tmp_path / "film.gif") as gif:
        assert (gif.n_frames, gif.info["duration"], gif.info["loop"]) == (13, 100, 0)
        gif.seek(7)
        assert gif.convert("RGB").getpixel((150, 130)) == pytest.approx(palette.WALL, abs=6)


@pytest.mark.parametrize(("name", "error"), [("film.mp4", 6), ("film.gif", 0)])
def test_a_light_film_has_a_white_floor_and_a_tinted_pattern(cli, tmp_path, name, error):
    options = ("--theme", "light", "--until", 10, "--overlays", "field", "--camera", "close")
    assert cli("record", NETWORK, "fleeing", "--out", name, *options, *QUICK).status == 0
    picture = decoded(tmp_path / name)[-1].astype(int)
    assert np.median(picture[:, 280:], axis=(0, 1)) == pytest.approx(LIGHT.floor, abs=error)
    red, _, blue = picture[90, 140]
    assert 150 < red < blue - 15


def test_a_recording_films_as_its_episode_does(cli, tmp_path):
    episode = (NETWORK, "patrolled", "--conditions", "realistic", "--robots", 12, "--seed", 3)
    cli("simulate", *episode, "--recording", "episode.npz")
    cli("record", *episode, "--out", "live.mp4", "--until", 30, *QUICK)
    cli("record", "episode.npz", "--out", "replayed.mp4", "--until", 30, *QUICK)
    assert (tmp_path / "live.mp4").read_bytes() == (tmp_path / "replayed.mp4").read_bytes()


def test_a_controller_with_no_pattern_can_be_filmed(tmp_path):
    options = {"conditions": "realistic", "size": (320, 180), "until": 1, "speed": 10}
    measures = swarmgrn.record(lambda _: (0.2, 0.25), "tunnel", out=tmp_path / "a.mp4", **options)
    assert (measures.steps, len(decoded(tmp_path / "a.mp4"))) == (10, 4)


def test_an_interrupted_film_leaves_the_old_file(tmp_path):
    def interrupt(done, total):
        if done == 5:
            raise KeyboardInterrupt

    (path := tmp_path / "film.mp4").write_bytes(b"the old film")
    with pytest.raises(KeyboardInterrupt):
        swarmgrn.record(NETWORK, "tunnel", out=path, size=(320, 180), progress=interrupt)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"the old film"]


def test_ten_thousand_robots_film_in_steady_memory(tmp_path):
    targets = [swarmgrn.Target([(4 + 5 * (i % 10), 4 + 5 * (i // 10))], 0) for i in range(100)]
    robots, task = swarmgrn.Robots(10_000, [(1, 1), (52, 52)]), swarmgrn.Task(duration=15)
    arena, used = swarmgrn.Arena("crowd", (53, 53), robots, targets, task=task), []

    def note(done, total):
        if done == 1:
            tracemalloc.start()
        used.append(tracemalloc.get_traced_memory()[0])

    options = {"size": (320, 180), "fps": 1, "speed": 7.5, "hide": "trails", "progress": note}
    try:
        swarmgrn.record(NETWORK, arena, out=tmp_path / "crowd.mp4", **options)
    finally:
        tracemalloc.stop()
    assert used[2] < 1.1 * used[1]
    assert np.mean(decoded(tmp_path / "crowd.mp4")[-1] > 150) > 0.05


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("p1 tunnel --out film.avi", "must end in .mp4, .gif, .png, .svg or .pdf"),
        ("p1 --out film.mp4", "name an arena"),
        ("missing.npz --out film.mp4", "missing.npz: cannot read it"),
        ("episode.npz tunnel --out film.mp4", "holds its own arena"),
        ("p1 tunnel --out film.mp4 --size 321x180", "even width"),
        ("p1 tunnel --out film.mp4 --size large", "as in 1280x720"),
        ("p1 tunnel --out film.mp4 --size 99999x180", "from 160 to 4,096"),
        ("p1 tunnel --out film.mp4 --speed nan", "speed must be"),
        ("p1 tunnel --out film.gif --fps 60", "fps must be"),
        ("p1 tunnel --out film.mp4 --hide trials", "did you mean 'trails'"),
        ("p1 tunnel --out film.mp4 --camera folow", "did you mean 'follow'"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, tmp_path, arguments, cause):
    outcome = cli("record", *arguments.split())
    assert outcome.status == 2
    assert cause in outcome.err
    assert not list(tmp_path.iterdir())


def test_the_demo_takes_a_fresh_folder_and_shows_what_it_made(cli, tmp_path):
    (tmp_path / "runs/demo").mkdir(parents=True)
    outcome, folder = cli("demo", "--evaluations", 800), tmp_path / "runs/demo-2"
    assert outcome.status == 0
    expression = json.loads((folder / "best.json").read_text())["expression"]
    assert expression in outcome.out
    assert f"{swarmgrn.simulate(folder, 'tunnel').standoff:.4f}" in outcome.out
    assert {"tunnel.mp4", "tree.png", "wiring.png"} <= {file.name for file in folder.iterdir()}
    with av.open(str(folder / "tunnel.mp4")) as film:
        assert film.duration > 10 * av.time_base

    again = cli("demo", "--out", folder, "--seed", 1)
    assert again.status == 2
    assert "seed was 0" in again.err
