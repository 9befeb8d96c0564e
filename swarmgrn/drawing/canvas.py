"""Smooth shapes and text on a pygame surface. Coordinates are pixels, with y down.

pygame cannot fill a shape with smooth edges, so Matplotlib's Agg draws into the surface's memory.
"""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path as FilePath
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from swarmgrn.drawing import fonts
from swarmgrn.drawing.palette import Colour
from swarmgrn.drawing.pens import Runs, path_of
from swarmgrn.drawing.pygame_check import check_pygame
from swarmgrn.drawing.themes import DARK, Theme
from swarmgrn.drawing.thin_lines import draw_thin_lines

try:
    import pygame
finally:
    check_pygame()

Size = tuple[int, int]

FONTS = FilePath(matplotlib.get_data_path(), "fonts", "ttf")
REGULAR, BOLD = FONTS / "DejaVuSans.ttf", FONTS / "DejaVuSans-Bold.ttf"
MAX_CHARACTERS = 300
MANY_LINES = 80  # From this many, the compiled kernel draws thin lines.
SUPERSAMPLING = 3  # Text and boxes are drawn this much too large and shrunk, which smooths them.


class Canvas:
    def __init__(self, size: Size, theme: Theme = DARK) -> None:
        self.size, self.theme = size, theme
        self._agg = RendererAgg(*size, dpi=72)
        self._brush, self._pen = self._agg.new_gc(), self._agg.new_gc()
        for tool in (self._brush, self._pen):
            tool.set_linewidth(0)
            tool.set_snap(False)
            tool.set_joinstyle("bevel")  # It is the fastest style, and the lines are thin.
        self._flip = Affine2D().scale(1, -1).translate(0, size[1])
        self.pixels = np.asarray(self._agg.buffer_rgba())
        """(row, column, [blue, green, red, alpha]): the order in which screens are fastest."""
        self.surface = pygame.image.frombuffer(self.pixels.data, size, "BGRA")
        pygame.font.init()
        self._font = lru_cache(maxsize=None)(pygame.font.Font)
        self._box = lru_cache(maxsize=64)(_render_box)
        self._label = lru_cache(maxsize=256)(self._render_text)

    def fill(self, rings: Runs, colour: Colour, alpha: float = 1.0) -> None:
        """Fill rings. One that is wound opposite to the ring round it makes a hole."""
        if len(rings):
            self._agg.draw_path(self._brush, path_of(rings), self._flip, _bgra(colour, alpha))

    def stroke(
        self,
        lines: Runs,
        colour: Colour,
        width: float = 1.0,
        alpha: float = 1.0,
        dashes: Sequence[float] | None = None,
    ) -> None:
        if len(lines):
            pen = self._pen
            pen.set_linewidth(width)
            pen.set_foreground(_bgra(colour, alpha), isRGBA=True)
            pen.set_dashes(0, dashes)
            self._agg.draw_path(pen, path_of(lines), self._flip)

    def thin_lines(self, lines: np.ndarray, colour: Colour, width: float, alpha: float) -> None:
        """Draw many thin lines. For only a few, Agg is used, which needs no compiling."""
        if len(lines) < MANY_LINES:
            self.stroke(lines, colour, width, alpha)
        else:
            ink = np.array(colour[::-1], float)
            draw_thin_lines(
                self.pixels, np.ascontiguousarray(lines, float), ink, float(width), alpha
            )

    def dots(self, centres: np.ndarray, radius: float, colour: Colour, alpha: float = 1.0) -> None:
        """Draw dots. This is much faster than filling circles, but rounds to the nearest pixel."""
        if len(centres):
            dot, ink = Path.circle((0, 0), radius), _bgra(colour, alpha)
            self._agg.draw_markers(self._brush, dot, Affine2D(), Path(centres), self._flip, ink)

    def rounded_box(
        self, box: pygame.Rect, colour: Colour, alpha: float = 1.0, radius: float = 8
    ) -> None:
        if min(box.size) > 0:
            self.surface.blit(self._box(box.size, colour, alpha, radius), box)

    def text(
        self,
        text: str,
        size: float,
        colour: Colour | None = None,
        *,
        bold: bool = False,
        **anchor: Any,
    ) -> pygame.Rect:
        """Draw text, and return its box. `anchor` anchors the box, as in `topleft=(8, 8)`."""
        label = self._label(text, round(size), colour or self.theme.text, bold)
        box = label.get_rect(**anchor)
        self.surface.blit(label, box)
        return box

    def width_of(self, text: str, size: float, *, bold: bool = False) -> int:
        return self._label(text, round(size), self.theme.text, bold).get_width()

    def shortened(self, text: str, size: float, width: float, *, bold: bool = False) -> str:
        """Return the text, cut with an ellipsis if it is wider than `width`."""
        full = self.width_of(text, size, bold=bold)
        kept = int(min(len(text), MAX_CHARACTERS) * width / max(full, 1)) - 2
        return text if full <= width else f"{text[: max(kept, 0)]}\u2026"

    def _render_text(self, text: str, size: int, colour: Colour, bold: bool) -> pygame.Surface:
        shown = "".join(c if c.isprintable() else " " for c in text[:MAX_CHARACTERS])
        families = fonts.families_for(shown)
        if len(families) > 1 or fonts.runs_right_to_left(shown):
            weight = "bold" if bold else "normal"
            font = FontProperties(family=families, weight=weight, size=SUPERSAMPLING * size)
            large = _typeset(fonts.isolated(shown), font, colour)
        else:
            face = self._font(BOLD if bold else REGULAR, SUPERSAMPLING * size)
            large = face.render(shown, True, colour)
        return pygame.transform.smoothscale_by(large, 1 / SUPERSAMPLING) if shown else large


def _typeset(text: str, font: FontProperties, colour: Colour) -> pygame.Surface:
    """Render text with Matplotlib, which unlike pygame mixes fonts and writes right to left."""
    with fonts.no_glyph_warnings():
        width = RendererAgg(1, 1, 72).get_text_width_height_descent(text, font, False)[0]
        size = int(width + 0.2 * font.get_size()), int(1.25 * font.get_size())
        agg = RendererAgg(*size, dpi=72)
        agg.draw_text(agg.new_gc(), 0, 0.97 * font.get_size(), text, font, 0)
    pixels = np.array(agg.buffer_rgba())
    pixels[..., :3] = colour
    return pygame.image.frombytes(pixels.tobytes(), size, "RGBA")


def _render_box(size: Size, colour: Colour, alpha: float, radius: float) -> pygame.Surface:
    large = pygame.Surface((SUPERSAMPLING * size[0], SUPERSAMPLING * size[1]), pygame.SRCALPHA)
    large.fill((*colour, 0))
    ink = (*colour, round(255 * alpha))
    pygame.draw.rect(large, ink, large.get_rect(), border_radius=round(SUPERSAMPLING * radius))
    return pygame.transform.smoothscale(large, size)


def _bgra(colour: Colour, alpha: float) -> tuple[float, float, float, float]:
    return colour[2] / 255, colour[1] / 255, colour[0] / 255, alpha
