import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import swarmgrn
from swarmgrn.drawing.stills import check_times, check_width
from swarmgrn.drawing.themes import LIGHT

NETWORK = "ANDN(p1, p2; 0.4)"


def test_a_pdf_is_a_column_wide_and_holds_only_vectors_and_fonts_that_journals_take(cli, tmp_path):
    outcome = cli("record", NETWORK, "tunnel", "--at", "10,40,70", "--out", "strip.pdf")
    assert (outcome.status, outcome.out) == (0, "")
    pdf = (tmp_path / "strip.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == 3.5 * 72
    assert b"/Subtype /Image" not in pdf
    assert b"/Type3" not in pdf


def test_an_svg_names_its_moments_in_order_at_the_width_asked_for(tmp_path):
    path = tmp_path / "strip.svg"
    measures = swarmgrn.record("ring", "tunnel", out=path, at=[4, 0, 2.25, 3], width="2in")
    assert re.findall(r"<!-- t = (.*) s -->", path.read_text()) == ["0", "2.25", "3", "4"]
    assert ElementTree.parse(path).getroot().get("width") == "144pt"
    assert "<image" not in path.read_text()
    assert measures.steps == 40


def test_each_robot_is_drawn_where_the_simulator_has_it(tmp_path):
    options = {"at": 20, "overlays": "none", "camera": "close", "width": 40}
    swarmgrn.record(NETWORK, "fleeing", out=tmp_path / "still.png", **options)
    pixels = np.asarray(Image.open(tmp_path / "still.png").convert("RGB"))

    def blobs(colour):
        labels, count = ndimage.label((pixels == colour).all(axis=-1))
        sizes = np.bincount(labels.ravel())
        large = [label for label in range(1, count + 1) if sizes[label] > 20]
        return np.array(ndimage.center_of_mass(labels > 0, labels, large)) @ [-1j, 1]

    frame = swarmgrn.Episode(NETWORK, "fleeing").advance(200)
    drawn, true = blobs(LIGHT.guard), frame.robots[frame.guard & ~frame.breach] @ [1, 1j]
    assert len(drawn) == len(true) > 5
    drawn, true = ((z - z.mean()) / z.std() for z in (drawn, true))
    assert abs(drawn[:, None] - true).min(axis=0).max() < 0.01


def test_times_and_widths_are_read_as_people_write_them():
    assert check_times(" 70 s, 10s;40.5") == check_times(np.array([10, 40.5, 70])) == [10, 40.5, 70]
    widths = [check_width(each) for each in ("Column", "3.5 in", "8.89cm", 88.9, "252.945pt")]
    assert widths == pytest.approx([3.5] * 5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--out a.pdf --at 10,71", "the episode ends at 70 s, before 71 s"),
        ("--out a.pdf --at soon", "as in 10,40,70"),
        ("--out a.pdf --at nan", "at must be"),
        ("--out a.pdf --at ,", "1 to 24 moments"),
        ("--out a.pdf --width 3.5", "such as 120mm or 3.3in"),
        ("--out a.pdf --fps 10", "fps is for a video"),
        ("--out a.mp4 --at 10", "at is for stills"),
        ("--out a.mp4 --theme lite", "did you mean 'light'"),
    ],
)
def test_bad_input_is_refused(cli, tmp_path, arguments, cause):
    outcome = cli("record", "p1", "tunnel", *arguments.split())
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert cause in outcome.err


def test_the_panels_of_a_small_wide_floor_are_wide_too(tmp_path):
    robots = swarmgrn.Robots(4, ((0.2, 0.2), (0.9, 0.9)))
    pillar = swarmgrn.Disc((2, 0.5), 0.1)
    arena = swarmgrn.Arena(
        "hall", (3, 1), robots, obstacles=(pillar,), task=swarmgrn.Task(duration=20)
    )
    swarmgrn.record("ahead = 1", arena, out=tmp_path / "strip.png", at=[0, 1], overlays="none")
    width, height = Image.open(tmp_path / "strip.png").size
    assert height < width / 3
