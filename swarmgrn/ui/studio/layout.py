"""Where the parts of the window are, in pixels."""

import pygame

from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.drawing.shapes import circles

TOP, LEFT, RIGHT, BOTTOM = 46, 232, 316, 30
PAD = 14
USUAL, SMALLEST = (1400, 860), (1100, 680)


def picture_area(size: Size) -> pygame.Rect:
    width, height = max(size[0] - LEFT - RIGHT, 50), max(size[1] - TOP - BOTTOM, 50)
    return pygame.Rect(LEFT, TOP, width, height)


def draw_heading(canvas: Canvas, number: int, text: str, x: int, y: int) -> None:
    canvas.fill(circles((x + 10, y), 10), palette.BLUE)
    canvas.text(str(number), 12, bold=True, center=(x + 10, y))
    canvas.text(text, 14, bold=True, midleft=(x + 28, y))
