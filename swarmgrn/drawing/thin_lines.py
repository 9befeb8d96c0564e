"""Thousands of thin, smooth lines at once. Agg and pygame are too slow for a crowd."""

import math

import numpy as np

from evolve.compiled.compiling import helper, kernel


def draw_thin_lines(
    pixels: np.ndarray, lines: np.ndarray, ink: np.ndarray, width: float, alpha: float
) -> None:
    """Blend `lines` (line, point, xy) into `pixels` (row, column, channel)."""
    _draw_lines(pixels, pixels.transpose(1, 0, 2), lines, ink, width, alpha)


@kernel
def _draw_lines(
    rows: np.ndarray,
    columns: np.ndarray,
    lines: np.ndarray,
    ink: np.ndarray,
    width: float,
    alpha: float,
) -> None:
    for line in lines:
        for k in range(len(line) - 1):
            (x0, y0), (x1, y1) = line[k], line[k + 1]
            if abs(x1 - x0) > abs(y1 - y0):
                _draw_across(columns, x0, y0, x1, y1, ink, width, alpha)
            elif y0 != y1:
                _draw_across(rows, y0, x0, y1, x1, ink, width, alpha)


@helper
def _draw_across(
    pixels: np.ndarray,
    a0: float,
    b0: float,
    a1: float,
    b1: float,
    ink: np.ndarray,
    width: float,
    alpha: float,
) -> None:
    """Draw a segment that runs mostly along the first axis, shading pixels by coverage."""
    slope = (b1 - b0) / (a1 - a0)
    half = width / 2 * math.sqrt(1 + slope * slope)
    first, last = max(min(a0, a1), 0.0), min(max(a0, a1), pixels.shape[0])
    if not first < last:
        return
    for a in range(int(first), math.ceil(last)):
        along, middle = min(a + 1.0, last) - max(float(a), first), b0 + slope * (a + 0.5 - a0)
        low, high = max(middle - half, 0.0), min(middle + half, pixels.shape[1])
        if not low < high:
            continue
        for b in range(int(low), math.ceil(high)):
            share = alpha * along * (min(b + 1.0, high) - max(float(b), low))
            for channel in range(3):
                old = pixels[a, b, channel]
                pixels[a, b, channel] = old + share * (ink[channel] - old) + 0.5
