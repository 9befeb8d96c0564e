"""Fitting a scene's task to the robot that was chosen."""

from dataclasses import replace

from arenas.scale import USUAL, Scale
from swarmgrn.ui.studio.scene import Scene


def fitted(scene: Scene, scale: Scale) -> Scene:
    """What is drawn stays where it is. An empty scene also takes the robot's floor."""
    if scale == USUAL:
        return scene
    is_empty = not (scene.has_start or scene.targets or scene.obstacles or scene.movers)
    zoomed = (round(Scene.size[0] * scale.zoom, 2), round(Scene.size[1] * scale.zoom, 2))
    timing = {name: getattr(scene.task, name) for name in ("duration", "time_step", "walls_guard")}
    return replace(
        scene,
        size=(scale.floor or zoomed) if is_empty else scene.size,
        robots=replace(
            scene.robots, count=scale.robots, radius=scale.radius, max_speed=scale.max_speed
        ),
        targets=tuple(
            replace(target, speed=min(target.speed, scale.target_speed)) for target in scene.targets
        ),
        task=replace(scale.task, **timing),
    )
