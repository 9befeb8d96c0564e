"""An arena as an ARGoS experiment file, in the arena's own frame."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from arenas.arena import Arena
from arenas.geometry.regions import split_floor
from arenas.lamps import Lamp
from arenas.obstacles import Disc, Polygon
from sim.robots.conditions import Conditions
from sim.scenario import Scenario
from sim.world.placement import BODY_MARGIN

LIBRARY = "./libswarmgrn"
# These are the values of AutoMoDe's experiments.
WALL_THICKNESS, WALL_HEIGHT, LAMP_HEIGHT = 0.01, 0.08, 0.75
SENSOR_NOISE, STRONG_LAMP, LIT_ABOVE = 0.05, 5.0, 0.2


def experiment_file(scenario: Scenario) -> str:
    arena, robot = scenario.arena, scenario.conditions
    assert robot is not None
    root = Element("argos-configuration")
    rate = round(1 / arena.task.time_step)
    _add(_add(root, "framework"), "experiment", length=0, ticks_per_second=rate, random_seed=1)
    _controller(_add(root, "controllers"), arena, robot)
    _loop_functions(root, scenario, robot)
    _arena(root, arena)
    _add(_add(root, "physics_engines"), "dynamics2d", id="dynamics")
    media = _add(root, "media")
    _add(media, "led", id="leds", grid_size=(1, 1, 1))
    _add(media, "range_and_bearing", id="rab")
    root.append(ElementTree.Comment(" To watch, add <visualization><qt-opengl/></visualization> "))
    ElementTree.indent(root)
    return f'<?xml version="1.0" ?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return ElementTree.SubElement(parent, tag, {k: _text(v) for k, v in attributes.items()})


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    return f"{value:.7g}" if isinstance(value, float) else str(value).lower()


def _points(points: Iterable[Iterable[float]]) -> str:
    return " ".join(_text(float(number)) for point in points for number in point)


def _controller(parent: Element, arena: Arena, robot: Conditions) -> None:
    controller = _add(parent, "swarmgrn_controller", id="swarmgrn", library=LIBRARY)
    actuators, sensors = _add(controller, "actuators"), _add(controller, "sensors")
    radio = {"implementation": "medium", "medium": "rab", "data_size": 4}
    _add(actuators, "epuck_wheels", implementation="default", noise_std_dev=robot.wheel_noise)
    _add(actuators, "epuck_range_and_bearing", **radio, range=robot.neighbour_range)
    # A robot that sees its neighbours gets every packet, and loses only their words.
    packet_loss = 0.0 if robot.sees_neighbours else robot.message_loss
    _add(sensors, "epuck_range_and_bearing", **radio, loss_probability=packet_loss)
    _add(sensors, "epuck_proximity", implementation="default", noise_level=SENSOR_NOISE)
    if any(zone.colour for zone in arena.zones):
        _add(sensors, "epuck_ground", implementation="rot_z_only", noise_level=SENSOR_NOISE)
    if arena.lamps:
        _add(sensors, "epuck_light", implementation="default", noise_level=SENSOR_NOISE)
    word_loss = robot.message_loss - packet_loss if robot.messages else 1.0
    # A controller that was not designed with infrared noise would take it for walls.
    least_proximity = 0.0 if robot.infrared else SENSOR_NOISE
    _add(controller, "params", word_loss=word_loss, least_proximity=least_proximity)


def _loop_functions(root: Element, scenario: Scenario, robot: Conditions) -> None:
    arena = scenario.arena
    loop = _add(
        root,
        "loop_functions",
        library=LIBRARY,
        label="swarmgrn_loop_functions",
        steps=arena.steps,
        trace="trace.csv",
    )
    _add(
        loop,
        "senses",
        target_range=robot.target_range,
        target_range_noise=robot.target_range_noise,
        target_bearing_noise=math.radians(robot.target_bearing_noise),
        target_field_of_view=math.radians(robot.target_field_of_view),
        compass_noise=math.radians(robot.compass_noise),
        robots_block_sight=robot.robots_block_sight,
    )
    poses = arena.robots.poses[: arena.robots.count]
    for pose in poses:
        heading = {"heading": pose[2:]} if pose[2:] else {}
        _add(loop, "robot", position=pose[:2], **heading)
    for _ in range(arena.robots.count - len(poses)):
        _add(loop, "robot")
    _region(loop, "start", _start_area(scenario))
    for zone in arena.zones:
        if zone.colour:
            _region(loop, "paint", zone.region.area, color=zone.colour)
    times = np.arange(arena.steps + 1) * arena.task.time_step
    for path in arena.target_positions(times).swapaxes(0, 1):
        moves = np.flatnonzero(np.diff(path, axis=0).any(axis=1))
        _add(loop, "target", points=_points(path[: moves.max(initial=-1) + 2]))


def _region(parent: Element, tag: str, area: shapely.Geometry, **attributes: object) -> None:
    bounds = (0.0,) * 4 if area.is_empty else area.bounds
    region = _add(parent, tag, **attributes, low=bounds[:2], high=bounds[2:])
    for ring in shapely.get_rings(shapely.get_parts(area)):
        _add(region, "ring", points=_points(ring.coords))


def _start_area(scenario: Scenario) -> shapely.Geometry:
    arena = scenario.arena
    open_floor, walled_off = split_floor(arena, BODY_MARGIN * arena.robots.radius)
    area = shapely.union_all(walled_off if scenario.start_spots.shut_off else open_floor)
    area &= shapely.MultiPoint(arena.robots.start).envelope
    if name := arena.robots.start_zone:
        area &= shapely.union_all([zone.region.area for zone in arena.zones_named(name)])
    for target in arena.targets:
        area -= shapely.Point(target.path[0]).buffer(arena.task.min_distance)
    return area


def _arena(root: Element, arena: Arena) -> None:
    corners = np.array([(0, 0), arena.size, *(lamp.at for lamp in arena.lamps)], float)
    low, high = corners.min(axis=0) - 1, corners.max(axis=0) + 1
    space = _add(root, "arena", size=(*(high - low), 2), center=(*(high + low) / 2, 0.5))
    _add(space, "floor", id="floor", source="loop_functions", pixels_per_meter=300)
    for k, lamp in enumerate(arena.lamps):
        _add(
            space,
            "light",
            id=f"lamp{k}",
            position=(*lamp.at, LAMP_HEIGHT),
            orientation=(0, 0, 0),
            color="yellow",
            intensity=_intensity(lamp, arena),
            medium="leds",
        )
    polygons = shapely.union_all([o.core for o in arena.obstacles if isinstance(o, Polygon)])
    floor = shapely.orient_polygons(shapely.get_parts(arena.edge.core - polygons))
    rings = [np.array(ring.coords) @ (1, 1j) for ring in shapely.get_rings(floor)]
    sides = (side for ring in rings for side in pairwise(ring))
    for k, (a, b) in enumerate(sides):
        # The floor is to the left of each side, and the wall's face lies along it.
        length, angle = cmath.polar(b - a)
        middle = (a + b) / 2 + cmath.rect(WALL_THICKNESS / 2, angle - math.pi / 2)
        size = length, WALL_THICKNESS, WALL_HEIGHT
        wall = _add(space, "box", id=f"wall{k}", size=size, movable=False)
        turn = math.degrees(angle), 0, 0
        _add(wall, "body", position=(middle.real, middle.imag, 0), orientation=turn)
    for k, disc in enumerate(o for o in arena.obstacles if isinstance(o, Disc)):
        post = _add(
            space, "cylinder", id=f"post{k}", radius=disc.radius, height=WALL_HEIGHT, movable=False
        )
        _add(post, "body", position=(*disc.center, 0), orientation=(0, 0, 0))


def _intensity(lamp: Lamp, arena: Arena) -> float:
    """Choose a lamp's intensity. A sensor that faces it reads exp(-2 distance / intensity)."""

    def reaching(distance: float) -> float:
        return -2 * math.hypot(distance, LAMP_HEIGHT) / math.log(LIT_ABOVE)

    if lamp.range:
        return reaching(lamp.range)
    return max(STRONG_LAMP, reaching(max(math.dist(lamp.at, c) for c in arena.edge.vertices)))
