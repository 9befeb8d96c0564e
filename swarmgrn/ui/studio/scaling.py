"""Scaling a scene and its task to the chosen robot."""

from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np

from arenas.lamps import Lamp
from arenas.obstacles import Disc
from arenas.parts import Mover, Target
from arenas.scale import USUAL, Scale
from arenas.zones import Zone
from swarmgrn.ui.studio.scene import Part, PartRef, Scene, with_points

LENGTH_KEYS = ("line", "reach", "covers", "within")  # The lengths among a term's keys.


def scaled_for_robot(scene: Scene, scale: Scale) -> Scene:
    """Rescale a scene with the robot's standoff. An empty scene takes the robot's floor."""
    if scale == USUAL:
        return scene
    zoom, speed_ratio = (
        scale.task.standoff / scene.task.standoff,
        scale.max_speed / scene.robots.max_speed,
    )
    if scene.score and not scene.targets:  # With no ring to form, the robot's body sets the scale.
        zoom = scale.radius / scene.robots.radius
        if zoom == speed_ratio == 1:
            return scene
        scale = scale._replace(robots=scene.robots.count)
    if not list(scene.refs()):
        width, height = (round(side * scale.zoom, 2) for side in Scene.size)
        scene = replace(scene, size=scale.floor or (width, height))
    elif scene.origin is None:
        scene = _zoomed(scene, zoom)
    elif scene.targets:  # A map keeps its true size, so only the start closes in on the target.
        anchor = np.array(scene.targets[0].path[0])
        corners = (anchor + zoom * (scene.robots.start - anchor)).clip(0, scene.size).round(4)
        scene = scene.put(PartRef("robots"), replace(scene.robots, start=corners.tolist()))
    timing = {name: getattr(scene.task, name) for name in ("time_step", "walls_guard")}
    timing |= {"settle": scene.task.settle} if scene.score else {}
    duration = scene.task.duration and round(scene.task.duration * max(zoom / speed_ratio, 1), 1)
    return replace(
        scene,
        robots=replace(
            scene.robots, count=scale.robots, radius=scale.radius, max_speed=scale.max_speed
        ),
        targets=tuple(
            _with_scaled_speed(target, speed_ratio, scale.target_speed) for target in scene.targets
        ),
        movers=tuple(replace(m, speed=round(m.speed * speed_ratio, 4)) for m in scene.movers),
        task=replace(scale.task, duration=duration, **timing),
    )


def _with_scaled_speed(target: Target, speed_ratio: float, fastest: float) -> Target:
    """Scale a target's speed. A herded one cannot outrun its herders, so it is not capped."""
    speed = round(target.speed * speed_ratio, 4)
    return replace(target, speed=speed if target.goal else min(speed, fastest))


def _zoomed(scene: Scene, zoom: float) -> Scene:
    def length(metres: float) -> float:
        return round(metres * zoom, 4)

    def zoomed(part: Part) -> Part:
        if isinstance(part, Zone):
            return replace(part, region=zoomed(part.region))  # type: ignore[arg-type]
        if isinstance(part, Disc | Mover):
            part = replace(part, radius=length(part.radius))
        if isinstance(part, Lamp) and part.range:
            part = replace(part, range=length(part.range))
        if isinstance(part, Target):
            part = replace(part, wall_margin=length(part.wall_margin))
        return with_points(part, lambda point: (length(point[0]), length(point[1])))

    def zoomed_key(key: str, value: Any) -> tuple[str, Any]:
        return key, np.multiply(value, zoom).round(4) if key in LENGTH_KEYS else value

    score = (replace(term, keys=tuple(starmap(zoomed_key, term.keys))) for term in scene.score)
    scene = replace(scene, score=tuple(score))
    for ref in list(scene.refs()):
        scene = scene.put(ref, zoomed(scene.part(ref)))
    return replace(scene, size=(length(scene.size[0]), length(scene.size[1])))
