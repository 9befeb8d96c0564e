"""The colours of windows and videos.

They are Okabe and Ito's, which stay distinct under colour blindness, on a dark background. Whatever
differs in meaning also differs in shape or brightness.
"""

import numpy as np

Colour = tuple[int, int, int]

FLOOR: Colour = (13, 19, 33)
GRID: Colour = (46, 58, 84)
WALL: Colour = (40, 50, 72)
WALL_EDGE: Colour = (112, 128, 160)
MOVER: Colour = (84, 56, 88)
PANEL: Colour = (9, 13, 23)
TEXT: Colour = (236, 240, 247)
MUTED: Colour = (148, 161, 184)

GUARD: Colour = (226, 243, 255)
SKY: Colour = (86, 180, 233)
BLUE: Colour = (0, 114, 178)
ORANGE: Colour = (245, 170, 20)
GREEN: Colour = (20, 200, 150)
VERMILION: Colour = (240, 105, 30)
PURPLE: Colour = (204, 121, 167)
YELLOW: Colour = (240, 228, 66)
BLACK_PAINT: Colour = (8, 10, 15)
WHITE_PAINT: Colour = (222, 226, 233)


def ramp(stops: dict[float, Colour], count: int) -> np.ndarray:
    """Interpolate `count` rows (r, g, b) through the stops, which lie from 0 to 1."""
    fractions = np.linspace(0, 1, count)
    channels = [
        np.interp(fractions, list(stops), channel) for channel in np.transpose(list(stops.values()))
    ]
    return np.column_stack(channels).round().astype(np.uint8)


# The colour map for a level from 0 to 1, such as a gene's. Its brightness rises steadily.
LEVELS = ramp({0: (92, 92, 235), 0.35: (200, 84, 180), 0.7: (250, 140, 70), 1: (250, 238, 80)}, 16)

# These colours are added to the floor's, like light.
OUTPUT_GLOW = ramp(
    {0: (0, 0, 0), 0.3: (0, 20, 44), 0.45: (0, 38, 70), 0.7: (0, 72, 100), 1: (22, 112, 124)}, 256
)
OBSTACLE_GLOW = ramp({0: (0, 0, 0), 1: (34, 14, 30)}, 256)
