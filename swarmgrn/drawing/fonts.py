"""Fonts for a user's text, in whatever script it is written."""

import logging
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

USUAL = "DejaVu Sans"
LEFT_TO_RIGHT = "\u200e"


def families_for(text: str) -> list[str]:
    """Return the default font, and then any system fonts that the text needs."""
    wanted = "".join(sorted({c for c in text if not c.isascii() and c.isprintable()}))
    return [USUAL, *_fallbacks(wanted)] if wanted else [USUAL]


def runs_right_to_left(text: str) -> bool:
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)


def isolated(text: str) -> str:
    """Isolate right-to-left text, which would otherwise reorder the numbers beside it."""
    return f"{LEFT_TO_RIGHT}{text}{LEFT_TO_RIGHT}" if runs_right_to_left(text) else text


@contextmanager
def no_glyph_warnings() -> Iterator[None]:
    """Silence Matplotlib's warnings about missing glyphs and bold fonts.

    `families_for` has already reported any missing character, once.
    """

    def matters(record: logging.LogRecord) -> bool:
        return "font weight" not in str(record.msg)

    finder = logging.getLogger(font_manager.__name__)
    finder.addFilter(matters)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not")
            yield
    finally:
        finder.removeFilter(matters)


@cache
def _fallbacks(characters: str) -> tuple[str, ...]:
    missing, families = _missing_from(USUAL, characters), []
    for family in _installed() if missing else ():
        if (left := _missing_from(family, missing)) != missing:
            missing = left
            families.append(family)
        if not missing:
            break
    if missing:
        _warn_once(missing)
    return tuple(families)


@cache
def _warn_once(missing: str) -> None:
    logging.getLogger("swarmgrn").warning(
        "note: no font here has %s, so pictures show boxes there; install one, such as Noto Sans",
        " ".join(missing[:12]),
    )


def _missing_from(family: str, characters: str) -> str:
    try:
        font = FT2Font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    except (OSError, RuntimeError):
        return characters
    return "".join(c for c in characters if not font.get_char_index(ord(c)))


@cache
def _installed() -> list[str]:
    """List the installed fonts, sans-serif ones first."""
    manager = font_manager.fontManager
    # Matplotlib's own list dates from its first run, and misses a font installed since.
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    names = {font.name for font in manager.ttflist if font.style == "normal" and font.weight == 400}
    # A last-resort font claims every character, and draws a box for each.
    real = (name for name in names if "lastresort" not in name.lower().replace(" ", ""))
    return sorted(real, key=lambda name: ("Sans" not in name, name))
