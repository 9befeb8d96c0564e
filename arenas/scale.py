"""The size of robot, task and floor that an arena is generated or imported for."""

from typing import NamedTuple

from arenas.inputs.values import Point
from arenas.parts import Robots, Task


class Scale(NamedTuple):
    """The sizes for a generated or imported arena. The defaults are those of an arena file."""

    robots: int = 20
    radius: float = Robots.radius
    max_speed: float = Robots.max_speed
    target_speed: float = 0.3
    task: Task = Task()
    floor: Point | None = None  # The size of a generated arena; None scales the default.
    passage: float | None = None  # The width of its doors or corridor; None scales the default.

    @property
    def zoom(self) -> float:
        """The ratio of this scale's lengths to those of the default task."""
        return self.task.standoff / Task.standoff

    def swarm(self, start: tuple[Point, ...], count: int | None = None) -> Robots:
        return Robots(count or self.robots, start, self.radius, self.max_speed)


USUAL = Scale()
