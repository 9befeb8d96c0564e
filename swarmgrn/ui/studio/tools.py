"""The drawing tools: each makes a part from the points that the user gave it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.lamps import Lamp
from arenas.obstacles import Disc, Polygon
from arenas.parts import Mover, Target
from arenas.score import Term
from arenas.zones import Zone
from swarmgrn.drawing.shapes import rectangle
from swarmgrn.ui.studio import shaping
from swarmgrn.ui.studio.scene import Part, Scene

TARGET_SPEED, MOVER_SPEED, MOVER_RADIUS = 0.3, 0.3, 0.5
DRAG, CLICK, CLICKS = "drag", "click", "clicks"


@dataclass(frozen=True)
class Tool:
    key: str
    kind: str
    """The kind of part that it makes, as in a `PartRef`."""
    gesture: str
    make: Callable[[Scene, tuple[Point, ...]], Part | Term | Scene]
    """Returns a part to add, or else the whole changed scene."""
    hint: str

    def apply(self, scene: Scene, points: tuple[Point, ...]) -> Scene:
        made = self.make(scene, points)
        return made if isinstance(made, Scene) else scene.put(scene.next_ref(self.kind), made)


def _wall(scene: Scene, points: tuple[Point, ...]) -> Polygon:
    """Make a rectangle. A drag along one grid line gives a thin wall."""
    low, high = ([pick(axis) for axis in zip(*points, strict=True)] for pick in (min, max))
    for axis in (0, 1):
        if low[axis] == high[axis]:
            low[axis], high[axis] = round(low[axis] - 0.1, 6), round(high[axis] + 0.1, 6)
    return Polygon(rectangle(low, high).tolist())


def _disc(scene: Scene, points: tuple[Point, ...]) -> Disc:
    return Disc(points[0], round(math.dist(points[0], points[-1]), 3))


def _herded_target(scene: Scene, points: tuple[Point, ...]) -> Part:
    if len(points) < 2:
        raise InputError("drag from where the target starts to its goal")
    return Target(points[:1], scene.robots.max_speed / 2, goal=points[-1])


def _shape(scene: Scene, points: tuple[Point, ...]) -> Scene:
    return replace(scene, targets=shaping.with_shape(scene.targets, points, target_speed(scene)))


def _target_path(scene: Scene, points: tuple[Point, ...]) -> Part | Scene:
    if not any(target.shape for target in scene.targets):
        return Target(points, target_speed(scene))
    # The duration that was set for standing shapes may not suit the new path.
    stood = not any(target.length for target in scene.targets)
    task = replace(scene.task, duration=None) if stood else scene.task
    return replace(scene, targets=shaping.with_path(scene.targets, points), task=task)


def target_speed(scene: Scene) -> float:
    usual = min(TARGET_SPEED, round(scene.robots.max_speed / 3, 4))
    return next((target.speed for target in scene.targets if not target.flees), usual)


SELECT = "Select"
SELECT_HINT = "Click a part to select it. Drag it or its handles; Delete removes it."
_FINISH = "Double-click or press Enter to finish."
TOOLS = {
    "Wall": Tool("w", "obstacles", DRAG, _wall, "Drag a box."),
    "Polygon": Tool(
        "p", "obstacles", CLICKS, lambda _, points: Polygon(points), f"Click each corner. {_FINISH}"
    ),
    "Disc": Tool("d", "obstacles", DRAG, _disc, "Drag from its centre to its edge."),
    "Target path": Tool(
        "t",
        "targets",
        CLICKS,
        _target_path,
        f"Click along the target's way. {_FINISH}",
    ),
    "Start area": Tool(
        "s",
        "robots",
        DRAG,
        lambda scene, points: replace(scene.robots, start=points, poses=(), start_zone=None),
        "Drag the box in which the robots start.",
    ),
    "Runaway": Tool(
        "r",
        "targets",
        CLICK,
        lambda scene, points: Target(points[:1], scene.robots.max_speed / 2, flees=True),
        "Click to place a target that runs for the widest gap.",
    ),
    "Herd": Tool(
        "h", "targets", DRAG, _herded_target, "Drag from where a herded target starts to its goal."
    ),
    "Shape": Tool(
        "a", "targets", CLICKS, _shape, f"Click each corner of a shape, or of a hole. {_FINISH}"
    ),
    "Patrol": Tool(
        "m",
        "movers",
        CLICKS,
        lambda _, points: Mover(points, MOVER_SPEED, MOVER_RADIUS),
        f"Click along the way of a moving obstacle. {_FINISH}",
    ),
    "Zone": Tool(
        "z",
        "zones",
        DRAG,
        lambda scene, points: Zone("patch", _wall(scene, points)),
        "Drag a box of floor that robots can sense as 'patch'.",
    ),
    "Hazard": Tool(
        "x",
        "zones",
        DRAG,
        lambda scene, points: Zone("hazard", _wall(scene, points), avoid=True),
        "Drag a zone to avoid. Robots can cross it, but that is a breach.",
    ),
    "Black disc": Tool(
        "b",
        "zones",
        DRAG,
        lambda scene, points: Zone("spot", _disc(scene, points), colour="black"),
        "Drag from its centre to paint a zone called 'spot'. Edit changes its name and paint.",
    ),
    "White box": Tool(
        "i",
        "zones",
        DRAG,
        lambda scene, points: Zone("nest", _wall(scene, points), colour="white"),
        "Drag a box to paint a zone called 'nest'. Edit changes its name and paint.",
    ),
    "Lamp": Tool("o", "lamps", CLICK, lambda _, points: Lamp(points[0]), "Click to place a lamp."),
    "Line": Tool(
        "c",
        "score",
        DRAG,
        lambda _, points: Term("crossed", line=(points[0], points[-1])),
        "Drag a line, to score crossings of it from left to right. Score changes or removes it.",
    ),
}
