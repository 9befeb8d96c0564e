"""The size of robot, task and floor that an arena is generated or imported for."""

from typing import NamedTuple

from arenas.inputs.values import Point
from arenas.parts import Robots, Task


class Scale(NamedTuple):
    """The defaults are those of an arena file."""

    robots: int = 20
    radius: float = Robots.radius
    max_speed: float = Robots.max_speed
    target_speed: float = 0.3
    task: Task = Task()
    floor: Point | None = None  # of a generated arena; None is the usual one, zoomed
    passage: float | None = None  # the width of its doors or corridor, likewise

    @property
    def zoom(self) -> float:
        """Its lengths, over those of the default task."""
        return self.task.standoff / Task.standoff

    def swarm(self, start: tuple[Point, ...], count: int | None = None) -> Robots:
        return Robots(count or self.robots, start, self.radius, self.max_speed)


USUAL = Scale()
