"""Light cannot be added to a white floor, so there it becomes a tint of the same hue."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pygame

from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas

COARSENESS = 3  # A glow is smooth, so it is drawn at this much lower a resolution.


@contextmanager
def glowing(canvas: Canvas, camera: Camera) -> Iterator[tuple[Canvas, Camera]]:
    """Yield a canvas to add light to, and its camera."""
    if not canvas.theme.is_light:
        yield canvas, camera
        return
    width, height = (-(-side // COARSENESS) for side in canvas.size)
    dark, view = Canvas((width, height)), copy.copy(camera)
    view.size, view.scale = camera.size / COARSENESS, camera.scale / COARSENESS
    dark.surface.fill((0, 0, 0))
    yield dark, view
    dark.pixels[..., :3] = ink_for(dark.pixels[..., :3])
    ink = pygame.transform.smoothscale_by(dark.surface, COARSENESS)
    canvas.surface.blit(ink, special_flags=pygame.BLEND_RGB_SUB)


def ink_for(light: np.ndarray) -> np.ndarray:
    """Convert colours of light (..., channel) to the amounts to subtract from white."""
    brightest = np.maximum(np.maximum(light[..., 0], light[..., 1]), light[..., 2])[..., None]
    return (brightest - light) // 2 + brightest // 16
