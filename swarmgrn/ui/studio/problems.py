"""Finding what is wrong with a scene, and where."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

import swarmgrn
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from sim.robots.conditions import Conditions
from swarmgrn.ui.studio.scene import UNTITLED, Scene, line_through, shape_of

MAX_SHOWN = 12
_COORDINATES = re.compile(r"\((-?[\d.]+), (-?[\d.]+)\)")


@dataclass(frozen=True)
class SceneProblem:
    text: str
    position: Point | None = None
    fatal: bool = True
    """If false, the scene runs, but a swarm will find it hard."""


def find_problems(scene: Scene, conditions: Conditions | None = None) -> list[SceneProblem]:
    """List a scene's problems. The arena's checks stop at the first, so paths are checked here."""
    if found := [*_blocked_paths(scene), *_missing(scene)]:
        return found[:MAX_SHOWN]
    try:
        warnings = swarmgrn.check_arena(replace(scene, name=UNTITLED).to_arena(), conditions)
    except InputError as error:
        return [located_problem(str(error).removeprefix(f"{UNTITLED}: "), scene)]
    return [replace(located_problem(text, scene), fatal=False) for text in warnings[:MAX_SHOWN]]


def located_problem(message: str, scene: Scene) -> SceneProblem:
    """Locate a problem at the point or the part that its message names."""
    if named := _COORDINATES.search(message.partition("which runs from")[0]):
        return SceneProblem(message, (float(named[1]), float(named[2])))
    if named := re.match(r"(target|mover) (\d+)", message):
        return SceneProblem(message, getattr(scene, f"{named[1]}s")[int(named[2]) - 1].path[0])
    if "start" in message and scene.has_start:
        return SceneProblem(message, shape_of(scene.robots).centroid.coords[0])
    return SceneProblem(message)


def _missing(scene: Scene) -> Iterator[SceneProblem]:
    if not (scene.targets or scene.score or scene.task.duration):
        yield SceneProblem(
            "there is no target yet: click along its way with Target path, or set a Score"
        )
    if not scene.has_start:
        yield SceneProblem("there is no start area yet: choose Start area, and drag a box")


def _blocked_paths(scene: Scene) -> Iterator[SceneProblem]:
    if not scene.targets:
        return
    solids = np.array([shape_of(obstacle) for obstacle in scene.obstacles], dtype=object)
    tree = shapely.STRtree(solids)
    for number, target in enumerate(scene.targets, 1):
        line = line_through(target.path)
        crossings = shapely.intersection(line, solids[np.sort(tree.query(line, "intersects"))])
        for piece in shapely.get_parts(crossings):
            middle = piece.interpolate(0.5, normalized=True) if piece.length else piece
            yield SceneProblem(f"target {number} runs into a wall", middle.coords[0])
