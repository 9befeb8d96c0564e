"""The figure in a picture, as a region of the plane."""

from pathlib import Path

import contourpy
import numpy as np
import shapely
from PIL import Image
from scipy import ndimage

from arenas.inputs.errors import InputError
from arenas.shapes.ink import read_ink

FINEST = 400  # The figure is resized to this many pixels across.
SMOOTHNESS = 0.004  # The tolerance of simplification, as a fraction of the figure's width.


def traced(path: Path, invert: bool = False) -> shapely.Geometry:
    ink = read_ink(path, invert)
    rows, columns = np.flatnonzero(ink.any(axis=1)), np.flatnonzero(ink.any(axis=0))
    image = Image.fromarray(
        ink[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] * np.uint8(255)
    )
    across = max(image.size)
    size = [max(1, round(side * FINEST / across)) for side in image.size]
    levels = np.pad(np.asarray(image.resize((size[0], size[1]), Image.Resampling.BOX)), 1)

    tracer = contourpy.contour_generator(z=levels, fill_type="OuterOffset")
    pieces = []
    for points, offsets in zip(*tracer.filled(127.5, 256), strict=True):
        outer, *holes = np.split(points, offsets[1:-1])
        pieces.append(shapely.Polygon(outer, holes))
    has_crumbled = across > 32 and len(pieces) > 10 * ndimage.label(ink, np.ones((3, 3)))[1]
    if has_crumbled or not pieces:
        raise InputError("the picture's lines are too thin to fill; draw them thicker")
    # Smooth away the one-pixel steps of a sloping edge, except in a tiny picture, where they are
    # intended.
    stair = FINEST / across if across > 32 else 0
    return shapely.MultiPolygon(pieces).simplify(max(SMOOTHNESS * FINEST, stair))
