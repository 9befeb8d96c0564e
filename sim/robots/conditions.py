"""A wheeled robot's build, senses and faults, and the TOML file that describes them."""

import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import PathLike, read_text
from arenas.inputs.syntax import parse_toml
from sim.robots.sizes import Sizes, read_sizes

FORMAT = 1  # Older releases refuse unknown keys, so new keys need no new format.
MAX_BYTES = 100_000
MAX_RAYS = 360
MAX_DELAY_STEPS = 50  # A robot queues a command for each step of delay.


def _checked(default: Any, check: Callable[[str, Any], Any]) -> Any:
    return field(default=default, metadata={"check": check})


def _number(default: float | None, low: float, high: float) -> Any:
    return _checked(default, partial(values.number, low=low, high=high))


def _angles(name: str, value: Any) -> tuple[float, ...]:
    angles = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(angles, list | tuple | range) or not angles:
        raise InputError(f"{name} must be a list of degrees, as in [0, 90], not {quote(value)}")
    if len(angles) > MAX_RAYS:
        raise InputError(f"{name} has {len(angles):,} angles; the limit is {MAX_RAYS}")
    return tuple(values.number(f"{name}: angle {k}", a, -360, 360) for k, a in enumerate(angles, 1))


def _origins(name: str, value: Any) -> tuple[values.Point, ...]:
    return tuple(values.point(name, each, -10, 10) for each in values.points(name, value, MAX_RAYS))


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """A wheeled robot and its faults. The defaults are `realistic`.

    Lengths are in metres from the robot's centre, and bearings in degrees. A noise is a standard
    deviation: for a range or a wheel's speed, as a share of the true value.

    Attributes:
        max_turn_rate: The fastest turn, in radians a second.
        wheel_noise: The noise in each wheel's speed over the floor. Odometry does not see it.
        target_range: How far a target, a mover or a zone is seen.
        target_range_noise: The noise in the range to a target, a mover or a zone.
        target_bearing_noise: The noise in its bearing.
        rays: The number of range sensors, evenly spaced from straight ahead.
        ray_range: How far the range sensors reach.
        ray_noise: The noise in their readings.
        neighbour_range: How far other robots are seen and heard.
        neighbour_range_noise: The noise in the range to a neighbour.
        neighbour_bearing_noise: The noise in a neighbour's bearing.
        compass_noise: The noise of the compass, which robots need in order to form a shape.
        message_loss: The chance that a message does not reach a neighbour.
        failures: The share of robots, rounded down, that stop for good at random times after
            `settle`.
        radius: The radius of the body. None keeps the arena's.
        max_speed: The top speed of each wheel, in metres a second. None keeps the arena's.
        wheel_base: The distance between the wheels. None puts them on the rim.
        max_acceleration: The limit for each wheel, in metres a second squared. None sets no limit.
        delay: Seconds from a reading to the command and the message made from it.
        ray_angles: The range sensors' directions, anticlockwise from straight ahead, in place of
            `rays`, which is then their number.
        rays_see_robots: Whether rays end on other robots as they do on walls.
        robots_block_sight: Whether a robot hides the targets and robots behind it.
        target_field_of_view: The whole width of the target camera's view, about straight ahead.
        variation: How much robots differ, as a share. It is the spread of each robot's own wheel
            gains and range scales, and of each episode's delay and acceleration.
        arena: What arenas generated or imported for this robot are like: a table with any of
            `floor`, `passage`, `robots`, `standoff`, `min_distance`, `max_distance` and
            `clearance`. The rest are worked out from the robot.
        sees_zones: Whether it sees zones from afar, as it does a target. Paint is sensed anyway.
        messages: Whether a message carries any data.
        sees_neighbours: If false, a neighbour is sensed only in a step when its message arrives.
        compass: Whether the robot has a compass.
        floor_offset: How far ahead of its centre its floor sensors are.
        floor_votes: Over how many steps its three floor sensors vote. A colour is read if over
            two thirds of their samples show it.
        floor_misses: The chance that one such sample takes black for grey.
        light_noise: The noise in the bearing of the light.
        infrared: Whether a ray reads a proximity, which falls from 1 at the body to 0 at its end.
            That is then off by up to `ray_noise`, even with nothing in reach.
        true_ray_angles: Where the rays really point, if not where the controller takes them to.
        friction: The coefficient of friction between robots. If given, they drag on each other, and
            several can push one. By default they slide past each other, and none is ever pushed.
        ray_dropouts: The share of rays that read no echo, whatever they meet.
        ray_outliers: The share of rays that read a random length.
        ray_origins: Where the range sensors sit: a point [ahead, left] for each ray, or one for
            all. Their readings are still distances from the centre.
        keep_apart: Robots whose centres are nearer than this are in breach.
    """

    max_turn_rate: float = _number(6.0, 0.01, 1000)
    wheel_noise: float = _number(0.05, 0, 1)
    target_range: float = _number(3.0, 0.01, 100)
    target_range_noise: float = _number(0.05, 0, 1)
    target_bearing_noise: float = _number(3.0, 0, 180)
    rays: int = _checked(16, partial(values.integer, low=1, high=MAX_RAYS))
    ray_range: float = _number(2.0, 0.01, 100)
    ray_noise: float = _number(0.05, 0, 1)
    neighbour_range: float = _number(3.0, 0.01, 100)
    neighbour_range_noise: float = _number(0.05, 0, 1)
    neighbour_bearing_noise: float = _number(3.0, 0, 180)
    compass_noise: float = _number(3.0, 0, 180)
    message_loss: float = _number(0.2, 0, 1)
    failures: float = _number(0.2, 0, 1)
    radius: float | None = _number(None, 0.005, 10)
    max_speed: float | None = _number(None, 0.001, 1000)
    wheel_base: float | None = _number(None, 0.001, 20)
    max_acceleration: float | None = _number(None, 0.001, 10_000)
    delay: float = _number(0.0, 0, 2)
    ray_angles: tuple[float, ...] | None = _checked(None, _angles)
    rays_see_robots: bool = _checked(False, values.boolean)
    robots_block_sight: bool = _checked(False, values.boolean)
    target_field_of_view: float = _number(360.0, 1, 360)
    variation: float = _number(0.0, 0, 0.5)
    arena: Sizes | None = field(default=None, metadata={"check": read_sizes})
    sees_zones: bool = _checked(True, values.boolean)
    messages: bool = _checked(True, values.boolean)
    sees_neighbours: bool = _checked(True, values.boolean)
    compass: bool = _checked(True, values.boolean)
    floor_offset: float = _number(0.0, -10, 10)
    floor_votes: int = _checked(1, partial(values.integer, low=1, high=20))
    floor_misses: float = _number(0.01, 0, 1)
    light_noise: float = _number(3.0, 0, 180)
    infrared: bool = _checked(False, values.boolean)
    true_ray_angles: tuple[float, ...] | None = _checked(None, _angles)
    friction: float | None = _number(None, 0, 10)
    ray_dropouts: float = _number(0.0, 0, 1)
    ray_outliers: float = _number(0.0, 0, 1)
    ray_origins: tuple[values.Point, ...] | None = _checked(None, _origins)
    keep_apart: float = _number(0.0, 0, 100)

    def __post_init__(self) -> None:
        for setting in fields(self):
            name, value = setting.name, getattr(self, setting.name)
            if value is not None or setting.default is not None:
                object.__setattr__(self, name, setting.metadata["check"](name, value))
        if self.ray_angles:
            object.__setattr__(self, "rays", len(self.ray_angles))
        if self.true_ray_angles and len(self.true_ray_angles) != self.rays:
            raise InputError(f"true_ray_angles needs an angle for each of the {self.rays} rays")
        if self.ray_origins and len(self.ray_origins) not in (1, self.rays):
            raise InputError(
                f"ray_origins needs one point, or one for each of the {self.rays} rays"
            )
        if self.ray_origins and self.infrared:
            raise InputError("infrared rays start at the rim, so leave out ray_origins")
        if self.ray_dropouts + self.ray_outliers > 1:
            raise InputError("ray_dropouts and ray_outliers are shares, and add up to more than 1")


_KEYS = [each.name for each in fields(Conditions)]
_KEYS_OF_0_2 = _KEYS[: _KEYS.index("arena") + 1]


def listed(conditions: Conditions) -> dict[str, Any]:
    """Return the conditions as a dictionary.

    A key added after 0.2.0 is left out while it has its default, so that older digests still match.
    """
    defaults = asdict(Conditions())
    return {k: v for k, v in asdict(conditions).items() if k in _KEYS_OF_0_2 or v != defaults[k]}


def lags(conditions: Conditions) -> bool:
    """Test whether the wheels respond late, through a delay or limited acceleration."""
    return conditions.delay > 0 or conditions.max_acceleration is not None


def has_faulty_rays(conditions: Conditions) -> bool:
    return bool(conditions.ray_dropouts or conditions.ray_outliers or conditions.ray_origins)


def check_delay(arena: Arena, conditions: Conditions | None) -> None:
    if conditions and conditions.delay > (longest := MAX_DELAY_STEPS * arena.task.time_step):
        raise InputError(
            f"a delay of {conditions.delay:g} s is over the limit of {MAX_DELAY_STEPS} steps, "
            f"which is {longest:g} s here; raise task.time_step"
        )


def ray_bearings(conditions: Conditions) -> np.ndarray:
    """Each ray's direction, in radians anticlockwise from straight ahead."""
    if conditions.ray_angles:
        return np.radians(conditions.ray_angles)
    return 2 * np.pi * np.arange(conditions.rays) / conditions.rays


def with_body(arena: Arena, conditions: Conditions | None) -> Arena:
    """The arena, with the radius and the top speed that the conditions give its robots."""
    body = {name: getattr(conditions, name, None) for name in ("radius", "max_speed")}
    robots = replace(arena.robots, **{name: value for name, value in body.items() if value})
    return arena if robots == arena.robots else replace(arena, robots=robots)


ConditionsLike = Conditions | PathLike | None
NAMED = {"ideal": None, "realistic": Conditions()}
PRESETS = {path.stem: path for path in sorted(Path(__file__).with_name("presets").glob("*.toml"))}


def load_conditions(conditions: ConditionsLike) -> Conditions | None:
    """Conditions by their name or from their file; None for ideal robots.

    Args:
        conditions: "ideal", "realistic", a preset ("argos", "e-puck2", "robotarium" or
            "turtlebot3"), or a TOML file, where any key that is left out stays `realistic`. A
            `Conditions` is returned unchanged.
    """
    if conditions is None or isinstance(conditions, Conditions):
        return conditions
    if isinstance(conditions, str):
        if conditions.lower() in NAMED:
            return NAMED[conditions.lower()]
        if conditions.lower() in PRESETS and not Path(conditions).is_file():
            return read_preset(conditions.lower())
        if re.fullmatch(r"[\w-]{0,200}", conditions) and not Path(conditions).is_file():
            raise unknown("conditions or file", conditions, [*NAMED, *PRESETS])
    return _read(conditions)


@cache
def read_preset(name: str) -> Conditions:
    return _read(PRESETS[name])


def _read(path: PathLike) -> Conditions:
    with located(path):
        document = parse_toml(read_text(path, MAX_BYTES))
        if not document:
            raise InputError("the file is empty; for the default settings, say realistic")
        values.check_format(document, FORMAT)
        settings = values.table(document, [], ["format", *_KEYS])
        settings.pop("format", None)
        conditions = Conditions(**settings)
        if settings.get("rays", conditions.rays) != conditions.rays:
            raise InputError(f"ray_angles has {conditions.rays} angles, so leave out rays")
        return conditions


def name_of(conditions: Conditions | None) -> str:
    names = (name for name in (*NAMED, *PRESETS) if _named(name) == conditions)
    return next(names, "custom")


def _named(name: str) -> Conditions | None:
    return NAMED[name] if name in NAMED else read_preset(name)
