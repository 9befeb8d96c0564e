"""A dark theme for screens, and a light one for paper."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from arenas.inputs.errors import unknown
from arenas.zones import Zone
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
    black: Colour = palette.BLACK_PAINT
    white: Colour = palette.WHITE_PAINT
    rim: Colour | None = None  # An outline for robots, where the floor has several shades.

    @property
    def is_light(self) -> bool:
        return sum(self.floor) > sum(self.text)

    def for_zones(self, zones: Iterable[Zone]) -> "Theme":
        """Make the floor grey if any zone is painted, so that black and white both stand out."""
        if not any(zone.colour for zone in zones):
            return self
        if self.is_light:
            greys = {"floor": (206, 211, 220), "grid": (180, 187, 200), "wall": (140, 151, 172)}
            return replace(self, **greys, guard=self.green, rim=self.text)
        greys = {"floor": (70, 79, 97), "grid": (96, 107, 128), "wall": (21, 28, 44)}
        return replace(self, **greys, guard=self.green, rim=self.black)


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
    black=(44, 49, 60),
    white=(255, 255, 255),
)
THEMES = {"dark": DARK, "light": LIGHT}


def load_theme(name: str) -> Theme:
    if (key := str(name).strip().lower()) not in THEMES:
        raise unknown("theme", name, THEMES)
    return THEMES[key]
