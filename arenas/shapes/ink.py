"""Separating a picture's figure from its ground (the background), by opacity or by colour."""

from pathlib import Path

import numpy as np
from PIL import Image

from arenas.inputs.errors import InputError
from arenas.maps.grid import warn
from arenas.maps.pictures import opened
from arenas.suffixes import DRAWINGS

MAX_SIDE_PIXELS = 2000  # A picture with more pixels a side is reduced.
MIN_DIFFERENCE = 24  # A smaller difference in every colour, out of 255, is noise.
CONTRAST = 0.3  # The figure exceeds this fraction of the greatest difference from the ground.
PLAIN_RIM = 0.9  # The ground is certain if it covers this fraction of the rim.


def read_ink(path: Path, invert: bool) -> np.ndarray:
    """The figure's pixels, bottom row first. It warns if it had to guess, unless told to invert."""
    pixels = _read(path)
    colours, alpha = pixels[..., :3], pixels[..., 3:] / 255
    on_paper = colours * alpha + 255 * (1 - alpha)
    is_cut_out = (_rim(alpha) < 0.5).any() and alpha.any()
    ink, doubt = _cut_out(on_paper, alpha[..., 0]) if is_cut_out else _on_ground(on_paper)
    if ink.all() or not ink.any():
        shade = "light" if on_paper.mean() > 127 else "dark"
        raise InputError(f"the picture is all {shade}, with no shape")
    if doubt and not invert:
        warn(doubt)
    return ink != invert


def _read(path: Path) -> np.ndarray:
    if path.suffix.lower() in DRAWINGS:
        raise InputError("a vector drawing cannot be read; export it as a PNG")
    with opened(path, upright=True) as image:
        if image.mode.startswith("I"):  # Converting 16 bits would clip them rather than scale them.
            image = Image.fromarray((np.asarray(image).clip(0, 65535) // 257).astype(np.uint8))
        image = image.convert("RGBA")
        image.thumbnail((MAX_SIDE_PIXELS, MAX_SIDE_PIXELS), Image.Resampling.BOX)
        return np.asarray(image, np.float32)[::-1]


def _cut_out(on_paper: np.ndarray, alpha: np.ndarray) -> tuple[np.ndarray, str]:
    """The figure is what is opaque, less any white that it has besides its colours."""
    opaque = alpha > alpha.max() / 2
    coloured = opaque & _stands_out(255 - on_paper)
    share = coloured.sum() / opaque.sum()
    if not 0.05 < share < 0.95:
        return opaque, ""
    return coloured, "the picture's white parts were taken as ground, as its clear parts were"


def _on_ground(colours: np.ndarray) -> tuple[np.ndarray, str]:
    """The ground is what the rim shows. It may shade evenly from one side to the other."""
    y, x = np.meshgrid(*(np.linspace(0, 1, side) for side in colours.shape[:2]), indexing="ij")
    basis = np.stack([np.ones_like(x), x, y], axis=-1, dtype=np.float32)
    rim, rim_basis = _rim(colours), _rim(basis)
    errors = abs(rim - np.median(rim, axis=0)).max(axis=1)
    for _ in range(3):  # Each fit leaves out the worst of the rim, where the figure may touch it.
        best = errors <= np.quantile(errors, 0.8)
        plane = np.linalg.lstsq(rim_basis[best], rim[best])[0]
        errors = abs(rim - rim_basis @ plane).max(axis=1)
    if np.mean(errors < MIN_DIFFERENCE) >= PLAIN_RIM:
        ink, part = _stands_out(colours - basis @ plane), "what differs from the rim"
        is_sure = rim.mean() > colours.mean() or not (_rim(ink).any() or ink.mean() > 0.5)
    else:
        lightest = rim[rim.sum(axis=1) >= np.quantile(rim.sum(axis=1), PLAIN_RIM)]
        ink, part = _stands_out(colours - np.median(lightest, axis=0)), "the darker part"
        is_sure = False
    doubt = (
        f"the picture has no plain margin, so {part} was taken as the figure; --invert swaps them"
    )
    return ink, "" if is_sure else doubt


def _stands_out(differences: np.ndarray) -> np.ndarray:
    contrast = abs(differences).max(axis=-1)
    return contrast > max(CONTRAST * contrast.max(), MIN_DIFFERENCE)


def _rim(pixels: np.ndarray) -> np.ndarray:
    return np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])
