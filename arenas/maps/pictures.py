"""Pictures: the pixels of a ROS map, or a plain drawing with dark walls on a light floor."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from arenas.inputs.errors import InputError
from arenas.inputs.guard import note_input
from arenas.maps.grid import MAX_CELLS, Grid, check_cell_count

CELL = 0.05
UNKNOWN_GREY = 205  # ROS draws unscanned cells in this grey, out of 255.
# Pillow reads more formats, but some of them run external programs.
FORMATS = ("PNG", "PPM", "JPEG", "BMP", "GIF", "TIFF", "WEBP")
_STRIP = 1_000_000  # This many pixels are converted at a time, to save memory.


class Pixels(NamedTuple):
    """A picture, top row first. `shade` runs from 0 to `white`, and `opacity` from 0 to 255."""

    shade: np.ndarray
    white: int
    opacity: np.ndarray


def read_picture(path: Path) -> Grid:
    """A pixel is a wall if, laid on white paper, it is darker than middle grey."""
    shade, white, opacity = read_pixels(path, upright=True)
    # For each opacity, the shade below which a pixel is that dark.
    limits = white * (1 - 127.5 / np.maximum(np.arange(256), 1))
    blocked = (shade < np.ceil(limits.clip(min=0)).astype(np.uint16)[opacity])[::-1]
    grey = (shade == UNKNOWN_GREY * (white // 255))[::-1] & ~blocked
    doubt = ""
    if (dark := blocked.mean()) > 2 / 3:
        doubt = f"{dark:.0%} of the picture is dark, which means wall; if it is floor, invert it"
    # A few pixels of that grey are only anti-aliasing, and are ignored.
    return Grid(blocked, CELL, unmapped=grey if grey.mean() > 0.02 else None, doubt=doubt)


def read_pixels(path: Path, *, upright: bool) -> Pixels:
    with opened(path, upright=upright) as image:
        return _pixels(image)


@contextmanager
def opened(path: Path, *, upright: bool) -> Iterator[Image.Image]:
    """Open a picture. With `upright`, a photograph is rotated as its EXIF data asks."""
    note_input(path)
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,  # Given a path, Pillow garbles a rotated TIFF.
            Image.open(file, formats=FORMATS) as image,
        ):
            check_cell_count(*image.size)  # Only the header has been read so far.
            if upright:
                ImageOps.exif_transpose(image, in_place=True)
            yield image
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"the picture is over the limit of {MAX_CELLS:,} pixels") from None
    except UnidentifiedImageError:
        raise InputError("not a PNG, PGM, JPEG, BMP, GIF, TIFF or WebP picture") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        cause = getattr(error, "strerror", None) or f"the picture is damaged or cut short ({error})"
        raise InputError(f"cannot read it: {cause}") from None


def _pixels(image: Image.Image) -> Pixels:
    opaque = np.array(255, dtype=np.uint8)
    if image.mode == "F":
        raise InputError("its pixels are floating-point numbers; save it with 8 or 16 bits")
    if image.mode.startswith("I"):  # Converting 16 bits would clip them rather than scale them.
        shade = np.asarray(image).clip(0, 65535)
        clear = image.info.get("transparency")
        return Pixels(shade, 65535, opaque if clear is None else opaque * (shade != clear))
    if image.mode in ("1", "L") and not image.has_transparency_data:
        return Pixels(np.asarray(image.convert("L")), 255, opaque)
    shade, alpha = (np.empty(image.size[::-1], kind) for kind in (np.uint16, np.uint8))
    step = max(1, _STRIP // image.width)
    for top in range(0, image.height, step):
        strip = image.crop((0, top, image.width, min(top + step, image.height)))
        red, green, blue, alpha[top : top + step] = map(np.asarray, strip.convert("RGBA").split())
        shade[top : top + step] = red.astype(np.uint16) + green + blue
    return Pixels(shade, 3 * 255, alpha)
