"""The shapes that an obstacle can have."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from arenas.inputs.values import Point

MAX_VERTICES = 100_000

Ring = tuple[Point, ...]


@dataclass(frozen=True)
class Polygon:
    """A polygon that does not cross itself, as an obstacle or a zone.

    Attributes:
        vertices: Its corners (x, y) in metres, in either direction round it.
        holes: The corners of each hole. Holes lie inside it and apart, and are free space.
    """

    vertices: Ring
    holes: tuple[Ring, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "vertices", ring("polygon", self.vertices))
        if not isinstance(self.holes, list | tuple):
            raise InputError(f"holes must be a list of vertex lists, not {quote(self.holes)}")
        holes = tuple(ring(f"hole {index}", hole) for index, hole in enumerate(self.holes, 1))
        object.__setattr__(self, "holes", holes)
        if holes and not self.core.is_valid:
            raise InputError(f"holes must lie inside the polygon and apart{_fault(self.core)}")

    @cached_property
    def core(self) -> shapely.Geometry:
        """The obstacle is every point within `radius` of this."""
        return shapely.Polygon(np.array(self.vertices), [np.array(hole) for hole in self.holes])

    @property
    def area(self) -> shapely.Geometry:
        """All that it covers, as a Shapely polygon."""
        return self.core

    @property
    def radius(self) -> float:
        return 0.0

    @property
    def perimeter(self) -> float:
        return self.core.length

    def walls(self) -> np.ndarray:
        """Rows (ax, ay, bx, by, radius): every point within `radius` of a-b is solid."""
        rings = (self.vertices, *self.holes)
        ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
        return np.column_stack([np.concatenate(rings), ends, np.zeros(len(ends))])


def ring(name: str, value: object) -> Ring:
    """The distinct vertices of a closed line that encloses an area and does not cross itself."""
    given = values.points(name, value, MAX_VERTICES)
    vertices = tuple(a for a, b in zip(given, given[1:] + given[:1], strict=True) if a != b)
    if len(vertices) < 3:
        raise InputError(f"{name} needs at least 3 different vertices")
    shape = shapely.Polygon(np.array(vertices))
    if shape.convex_hull.area == 0:
        raise InputError(f"{name} has no area: its vertices lie on one line")
    if not shape.is_valid:
        raise InputError(f"{name} crosses itself{_fault(shape)}")
    return vertices


def _fault(shape: shapely.Geometry) -> str:
    where = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(shape))
    return f" at ({float(where[1]):g}, {float(where[2]):g})" if where else ""


@dataclass(frozen=True)
class Disc:
    """A disc, as an obstacle or a zone.

    Attributes:
        center: Its centre (x, y), in metres.
        radius: Its radius, in metres.
    """

    center: Point
    radius: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "center", values.point("center", self.center))
        object.__setattr__(self, "radius", values.number("radius", self.radius, 1e-4, 1000))

    @property
    def core(self) -> shapely.Geometry:
        return shapely.Point(self.center)

    @property
    def area(self) -> shapely.Geometry:
        """All that it covers, as a Shapely polygon of 128 sides."""
        return self.core.buffer(self.radius, quad_segs=32)

    @property
    def perimeter(self) -> float:
        return math.tau * self.radius

    def walls(self) -> np.ndarray:
        """One row (x, y, x, y, radius), as a polygon gives for each side."""
        return np.array([[*self.center, *self.center, self.radius]])


Obstacle = Polygon | Disc
