"""Everything in the arena at one moment, drawn in the same way on a screen and on a page."""

import numpy as np

from sim.frames import Frame
from sim.missions.catalog import mission_for
from swarmgrn.drawing import bodies, senses
from swarmgrn.drawing.camera import Camera
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.field import MorphogenField
from swarmgrn.drawing.glow import glowing
from swarmgrn.drawing.history import Moment
from swarmgrn.drawing.marks import Markings, draw_lamps, zone_marks
from swarmgrn.drawing.pens import Pen
from swarmgrn.drawing.scenery import Walls, draw_paths
from swarmgrn.episodes.recording import Setting
from swarmgrn.networks.network import Network


class Painter:
    """Draws a moment of an episode. `zoom` scales lines and text; 1 suits 1280 by 720 pixels."""

    def __init__(self, setting: Setting, overlays: set[str], camera: Camera, zoom: float) -> None:
        self.setting, self.overlays, self.camera, self.zoom = setting, overlays, camera, zoom
        """The setting's network may be replaced between pictures; its arena may not."""
        arena = setting.arena
        self.walls = Walls(arena.size, arena.obstacles)
        self.mission = mission_for(arena)
        self.markings = Markings(arena.size, zone_marks(arena.zones) + self.mission.floor_marks())
        self._field: MorphogenField | None = None
        self.layer: str | None = None
        """The layer of the frames by which robots are coloured, if any."""
        self._links: tuple[Frame | None, np.ndarray] = None, np.empty(0)

    @property
    def field(self) -> MorphogenField | None:
        """The network's field, or None if the robots have no network or no target."""
        if not (self.setting.network and self.setting.arena.targets):
            return None
        self._field = self._field or MorphogenField(self.setting.arena)
        return self._field

    def next_layer(self, frame: Frame) -> None:
        """Colour robots by the frame's next gene, then by its other layers, and then by none."""
        layers = [None, *sorted(frame.layers, key=lambda name: not name.startswith("gene:"))]
        index = layers.index(self.layer) if self.layer in layers else 0
        self.layer = layers[(index + 1) % len(layers)]

    def paint(self, pen: Pen, moment: Moment) -> None:
        camera, zoom = self.camera, self.zoom
        arena, frame = self.setting.arena, moment.frame
        radius = bodies.robot_radius(arena, camera, zoom)
        self.markings.draw(pen, camera, frame.targets, zoom)
        if "trails" in self.overlays:
            bodies.draw_trails(pen, camera, moment, min(0.5 * radius, 4 * zoom))
        ray_ends = self._draw_senses(pen, moment, min(zoom, radius / 3))
        if self.field and self.setting.network and self.overlays & {"field", "contour"}:
            self._draw_pattern(pen, self.field, self.setting.network, frame)
        if "paths" in self.overlays:
            draw_paths(pen, camera, arena, zoom)
        if "trails" in self.overlays:
            bodies.draw_target_trails(pen, camera, moment, min(radius, 4 * zoom))
        self.walls.draw(pen, camera, min(1.5 * zoom, camera.scale / 8))
        radii = np.array([mover.radius for mover in arena.movers])
        bodies.draw_movers(pen, camera, frame.movers, radii, zoom)
        speck = min(1.2 * zoom, radius / 2)
        specks = ray_ends[:, None] + np.array([(-speck, 0), (speck, 0)])
        pen.thin_lines(specks, pen.theme.yellow, 2 * speck, 0.6)
        draw_lamps(pen, camera, arena.lamps, zoom)
        look, with_headings = self.mission.look, "headings" in self.overlays
        bodies.draw_targets(pen, camera, arena, look, moment, min(radius, 8 * zoom))
        bodies.draw_robots(pen, camera, frame, look, radius, with_headings, self.layer)

    def _draw_senses(self, pen: Pen, moment: Moment, width: float) -> np.ndarray:
        """Draw what the robots sense. Returns the rays' ends, to be drawn over the walls."""
        if "headings" in self.overlays and self.setting.arena.targets:
            arena, degrees = self.setting.arena, self.setting.field_of_view
            length = max(arena.task.standoff / 3, 3.5 * arena.robots.radius)
            if len(wedges := senses.views_in_sight(self.camera, moment.frame, degrees, length)):
                pen.fill(wedges, pen.theme.orange, 0.12)
                pen.stroke(wedges, pen.theme.orange, 0.8 * width, 0.35)
        if "links" in self.overlays:
            if self._links[0] is not moment.nearest_step:
                self._links = moment.nearest_step, senses.shortest_links(moment.nearest_step)
            ends = moment.frame.robots[self._links[1]]
            lines = self.camera.to_pixels(ends[self.camera.sees(ends, 0).any(axis=1)])
            pen.thin_lines(lines, pen.theme.green, width, 0.45)
        if "rays" not in self.overlays:
            return np.empty((0, 2))
        angles, body = self.setting.ray_angles, self.setting.arena.robots.radius
        beams, ends = senses.rays_in_sight(self.camera, moment.frame, angles, body)
        pen.thin_lines(beams, pen.theme.yellow, 0.8 * width, 0.13)
        return ends

    def _draw_pattern(
        self, pen: Pen, field: MorphogenField, network: Network, frame: Frame
    ) -> None:
        camera = self.camera
        obstacles = field.to_obstacles(camera, frame)
        outputs = field.outputs(network, obstacles, frame)
        if "field" in self.overlays and isinstance(pen, Canvas):
            with glowing(pen, camera) as (canvas, view):
                field.draw_glow(canvas, view, obstacles, outputs)
        if "contour" in self.overlays and outputs:
            lines = [camera.to_pixels(line) for each in outputs for line in field.contour(*each)]
            width = min(1.8 * self.zoom, camera.scale * self.setting.arena.task.standoff / 20)
            pen.stroke(lines, pen.theme.sky, 4 * width, 0.13)
            pen.stroke(lines, pen.theme.sky, width, 0.9)
