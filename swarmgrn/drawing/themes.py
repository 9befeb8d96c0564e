"""The dark look of screens, and the light one of paper."""

from dataclasses import dataclass

from arenas.inputs.errors import unknown
from swarmgrn.drawing import palette
from swarmgrn.drawing.palette import Colour


@dataclass(frozen=True)
class Theme:
    floor: Colour = palette.FLOOR
    grid: Colour = palette.GRID
    wall: Colour = palette.WALL
    wall_edge: Colour = palette.WALL_EDGE
    mover: Colour = palette.MOVER
    panel: Colour = palette.PANEL
    text: Colour = palette.TEXT
    muted: Colour = palette.MUTED
    guard: Colour = palette.GUARD
    sky: Colour = palette.SKY
    blue: Colour = palette.BLUE
    orange: Colour = palette.ORANGE
    green: Colour = palette.GREEN
    vermilion: Colour = palette.VERMILION
    purple: Colour = palette.PURPLE
    yellow: Colour = palette.YELLOW

    @property
    def is_light(self) -> bool:
        return sum(self.floor) > sum(self.text)


DARK = Theme()
LIGHT = Theme(
    floor=(255, 255, 255),
    grid=(200, 207, 218),
    wall=(208, 214, 224),
    wall_edge=(96, 108, 130),
    mover=(240, 214, 229),
    panel=(243, 245, 249),
    text=(24, 32, 48),
    muted=(88, 100, 120),
    guard=(10, 44, 92),
    sky=(40, 144, 208),
    blue=(150, 205, 240),
    orange=(224, 142, 0),
    green=(0, 148, 108),
    vermilion=(213, 78, 0),
    purple=(180, 88, 140),
    yellow=(160, 140, 0),
)
THEMES = {"dark": DARK, "light": LIGHT}


def load_theme(name: str) -> Theme:
    if (key := str(name).strip().lower()) not in THEMES:
        raise unknown("theme", name, THEMES)
    return THEMES[key]
