"""The picture of a scene that is being drawn."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pygame
import shapely

from arenas.inputs.errors import InputError
from sim.missions.catalog import MISSIONS, mission_for
from sim.missions.marks import Mark
from swarmgrn.drawing import palette
from swarmgrn.drawing.bodies import DART, DIAMOND, draw_movers
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.captions import draw_scale_bar
from swarmgrn.drawing.marks import Markings, draw_lamps, zone_marks
from swarmgrn.drawing.scenery import Walls, draw_floor
from swarmgrn.drawing.shapes import circles, outlines, rectangle, rings_of, stamps
from swarmgrn.drawing.themes import DARK
from swarmgrn.ui.studio.editor import Editor
from swarmgrn.ui.studio.problems import SceneProblem
from swarmgrn.ui.studio.scene import Part, Scene, points_of, rim_of, shape_of
from swarmgrn.ui.studio.tools import CLICKS, SELECT, TOOLS

CHEVRON = [(-0.6, 0.8), (0.4, 0), (-0.6, -0.8)]
SQUARE = rectangle((-1, -1), (1, 1))
WELCOME = (
    "Draw a scene",
    "Target path: click along the way that a target takes.",
    "Start area: drag a box for the robots.",
    "Wall, Polygon and Disc: put something in their way.",
    "Or paint zones, place lamps and set a Score, with no target.",
    "Then press Evolve.",
)
_ANY_ROBOTS = Scene().robots


class Sketch:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._walls_of: object = None
        self._markings_of: object = None

    def draw(self, canvas: Canvas, scene: Scene, problems: list[SceneProblem]) -> None:
        editor, camera = self._editor, self._editor.camera
        if self._walls_of != (scene.size, scene.obstacles):
            self._walls_of = scene.size, scene.obstacles
            self._walls = Walls(scene.size, scene.obstacles)
        if self._markings_of != (marked := replace(scene, robots=_ANY_ROBOTS, obstacles=())):
            self._markings_of = marked
            self._markings = Markings(scene.size, zone_marks(scene.zones) + _mission_marks(marked))
        canvas.theme = DARK.for_zones(scene.zones)
        draw_floor(canvas, camera, editor.spacing, 1.1)
        self._markings.draw(canvas, camera, np.array([each.path[0] for each in scene.targets]), 1)
        if scene.has_start:
            _draw_start(canvas, camera, scene)
        self._walls.draw(canvas, camera, min(1.5, camera.scale / 8))
        _draw_travellers(canvas, camera, scene)
        draw_lamps(canvas, camera, scene.lamps, 1)
        if editor.selected:
            _draw_selection(canvas, camera, scene.part(editor.selected))
        if editor.tool != SELECT and editor.cursor:
            self._draw_draft(canvas, camera.to_pixels([*editor.draft, editor.cursor]))
        if not (editor.draft or scene.score) and next(scene.refs(), None) is None:
            _draw_welcome(canvas)
        draw_scale_bar(canvas, camera, 1)
        _draw_problems(canvas, camera, problems)

    def _draw_draft(self, canvas: Canvas, points: np.ndarray) -> None:
        if TOOLS[self._editor.tool].gesture == CLICKS:
            canvas.stroke([points], palette.TEXT, 1.2, 0.8)
        canvas.fill(circles(points, 3.5), palette.TEXT)


def _mission_marks(scene: Scene) -> list[Mark]:
    """List the mission's marks, or only the targets' while the scene is not a valid arena."""
    if scene.score:
        with suppress(InputError):
            return mission_for(replace(scene, has_start=True).to_arena()).floor_marks()
    return [mark for kind in MISSIONS for mark in kind.target_marks(scene.targets, scene.task)]


def _draw_start(canvas: Canvas, camera: Camera, scene: Scene) -> None:
    zones = [zone.region for zone in scene.zones if zone.name == scene.robots.start_zone]
    areas = rings_of(outlines(zones)) if zones else [rectangle(*scene.robots.start)]
    rings = [camera.to_pixels(ring) for ring in areas]
    box = camera.to_pixels(rectangle(areas[0].min(axis=0), areas[0].max(axis=0)))
    if not canvas.theme.rim:  # A tint would discolour paint.
        canvas.fill(rings, palette.SKY, 0.12)
    canvas.stroke(rings, palette.SKY, 1.4, dashes=(6, 4))
    canvas.fill(circles(camera.to_pixels(scene.robots.posed), 3.5), palette.SKY)
    corner = np.clip(box[3], -1e4, 1e4) + 6
    canvas.text(f"{scene.robots.count:,} robots", 12, palette.SKY, topleft=corner.tolist())


def _draw_travellers(canvas: Canvas, camera: Camera, scene: Scene) -> None:
    patrols = [camera.to_pixels(mover.path) for mover in scene.movers]
    canvas.stroke(patrols, palette.PURPLE, 1.6, dashes=(3, 4))
    starts = np.reshape([mover.path[0] for mover in scene.movers], (-1, 2))
    draw_movers(canvas, camera, starts, np.array([mover.radius for mover in scene.movers]), 1)
    for target in scene.targets:
        path = camera.to_pixels(target.path)
        legs = np.diff(path, axis=0)
        long = np.hypot(*legs.T) > 40
        turns = np.arctan2(-legs[long, 1], legs[long, 0])
        if scene.mission.look.target == "ringed":
            ring = circles(path[0], scene.task.standoff * camera.scale)
            canvas.stroke(ring, palette.ORANGE, 1, 0.3, dashes=(2, 5))
        canvas.stroke([path], palette.ORANGE, 2, 0.85)
        canvas.stroke(stamps((path[:-1] + legs / 2)[long], CHEVRON, 7, turns), palette.ORANGE, 2)
        canvas.fill(circles(path[-1], 3.5), palette.ORANGE)
        canvas.fill(
            stamps(path[0], DART if target.flees or target.goal else DIAMOND, 9), palette.ORANGE
        )


def _draw_selection(canvas: Canvas, camera: Camera, part: Part) -> None:
    rings = rings_of(shapely.get_parts(shape_of(part)))
    canvas.stroke([camera.to_pixels(ring) for ring in rings], palette.TEXT, 1.5)
    rim = rim_of(part)
    points = np.array([*points_of(part), *([rim] if rim else [])])
    handles = stamps(camera.to_pixels(points[camera.sees(points, 0)]), SQUARE, 4)
    canvas.stroke(handles, palette.PANEL, 3)
    canvas.fill(handles, palette.TEXT)


def _draw_welcome(canvas: Canvas) -> None:
    x, y = canvas.surface.get_rect().center
    box = pygame.Rect(0, 0, 460, 206).move_to(center=(x, y + 13))
    canvas.rounded_box(box, palette.FLOOR, 0.9, 12)
    canvas.text(WELCOME[0], 22, bold=True, center=(x, y - 58))
    for row, line in enumerate(WELCOME[1:]):
        canvas.text(line, 14, palette.MUTED, center=(x, y - 18 + 26 * row))


def _draw_problems(canvas: Canvas, camera: Camera, problems: list[SceneProblem]) -> None:
    """Mark each problem with a ring, and with a label unless that would overlap another."""
    inside, taken = canvas.surface.get_rect().inflate(-12, -12), list[pygame.Rect]()
    for problem in (problem for problem in problems if problem.position):
        colour = palette.VERMILION if problem.fatal else palette.YELLOW
        x, y = camera.to_pixels(problem.position or ()).clip(inside.topleft, inside.bottomright)
        canvas.fill(circles((x, y), 13), colour, 0.25)
        canvas.stroke(circles((x, y), 13), colour, 2)
        canvas.text("!", 15, colour, bold=True, center=(x, y))
        gist = canvas.shortened(problem.text.partition(" at (")[0].partition(";")[0], 12, 380)
        box = pygame.Rect(0, 0, canvas.width_of(gist, 12) + 16, 22)
        box = box.move_to(midbottom=(x, y - 18)).clamp(inside)
        if box.collidelist(taken) < 0:
            taken.append(box)
            canvas.rounded_box(box, palette.PANEL, 0.9, 6)
            canvas.text(gist, 12, colour, center=box.center)
