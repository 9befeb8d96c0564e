import errno
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pygame
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from PIL import Image

import swarmgrn
from swarmgrn.drawing import fonts
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.charts import chart, plain

BLOCK, UNKNOWN = "\U00030000", "\U00030001"  # Han characters that are in no usual font


@pytest.fixture
def system_font(tmp_path, monkeypatch):
    """The system's only font, newly installed, draws BLOCK as a solid square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 700), (700, 700), (700, 0)):
        pen.lineTo(corner)
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()}
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(BLOCK): "block"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (800, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Blocks", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "blocks.ttf")
    usual = [font for font in font_manager.fontManager.ttflist if font.name == fonts.USUAL]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", usual)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "blocks.ttf")])
    fonts._installed.cache_clear()
    yield
    fonts._installed.cache_clear()


def ink_of_a_plot(text, path):
    with chart(path, (3, 1)) as figure:
        figure.text(0.05, 0.3, plain(text) + " 14 \u00d7 8" * (len(text) > 1), size=20)
    return np.asarray(Image.open(path).convert("L")) < 128


def solidity(ink):
    return ink[ink.any(axis=1)][:, ink.any(axis=0)].mean()


def test_a_system_font_is_used_in_plots_and_videos(system_font, tmp_path, caplog):
    canvas = Canvas((80, 80))
    canvas.surface.fill((0, 0, 0))
    canvas.text(BLOCK, 50, bold=True, center=(40, 40))
    assert solidity(canvas.pixels[..., 0] > 128) > 0.98
    assert solidity(ink_of_a_plot(BLOCK, tmp_path / "plot.png")) > 0.98
    assert not caplog.messages


@pytest.mark.filterwarnings("error:.*(Glyph|font|Matplotlib):UserWarning")
def test_without_a_font_there_is_one_note(system_font, tmp_path, caplog):
    arena = replace(
        swarmgrn.load_arena("fleeing"), name=f"{UNKNOWN} \u0645\u062e\u062a\u0628\u0631"
    )
    swarmgrn.draw_arena(arena, tmp_path / "arena.pdf")
    swarmgrn.record("p1", arena, out=tmp_path / "film.gif", until=0, size=(640, 160))
    (note,) = caplog.messages
    assert f"no font here has {UNKNOWN}," in note


def test_a_file_name_that_is_not_unicode_can_be_a_label(tmp_path):
    assert ink_of_a_plot("caf\udce9.json", tmp_path / "plot.png").any()


def test_figures_after_an_arabic_name_are_not_turned_round(tmp_path):
    def ending(name):
        """Where the ink lies across the 8, and the space before it."""
        ink = ink_of_a_plot(name, tmp_path / "plot.png")
        return ink[:, : np.flatnonzero(ink.any(axis=0))[-1]][:, -30:].sum(axis=0)

    assert ending("\u0645\u062e\u062a\u0628\u0631") == pytest.approx(ending("lab"), abs=12)


@pytest.mark.parametrize("name", ["plot.pdf", "plot.svg", "plot.png"])
def test_a_full_disk_is_one_error_that_names_the_file(tmp_path, monkeypatch, name):
    def write_bytes(path, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / name).write_text("the old plot")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(OSError, match=f"No space left.*{name}"), chart(tmp_path / name, (1, 1)):
        pass
    assert [file.read_text() for file in tmp_path.iterdir()] == ["the old plot"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", ["full.pdf --at 0", "full.mp4 --until 0 --size 160x160"])
def test_the_command_says_that_the_disk_is_full(cli, tmp_path, arguments):
    (tmp_path / arguments.split()[0]).symlink_to("/dev/full")
    outcome = cli("record", "p1", "tunnel", "--out", *arguments.split())
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert "No space left" in outcome.err
    assert "file:" not in outcome.err


@pytest.mark.parametrize("command", ["record p1 tunnel --out a.mp4", "view p1 tunnel", "studio"])
def test_the_other_pygame_gets_one_message_with_the_cure(cli, monkeypatch, command):
    monkeypatch.delattr(pygame, "IS_CE")
    for loaded in ("record", "view", "open_studio"):
        monkeypatch.delitem(vars(swarmgrn), loaded, raising=False)
    afresh = ("swarmgrn.ui", "swarmgrn.drawing.filming", "swarmgrn.drawing.canvas")
    for name in [name for name in sys.modules if name.startswith(afresh)]:
        monkeypatch.delitem(sys.modules, name)
    outcome = cli(*command.split())
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "pip uninstall -y pygame pygame-ce" in outcome.err
