"""The arena file: TOML in, TOML out."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike, read_text, write_text
from arenas.inputs.syntax import parse_toml
from arenas.obstacles import Disc, Obstacle, Polygon
from arenas.parts import Mover, Robots, Target, Task, read_poses
from arenas.suffixes import DRAWING_ADVICE, DRAWINGS, MAPS
from arenas.zones import Zone

FORMAT = 2
MAX_BYTES = 8_000_000

_REGION_KEYS = ("polygon", "holes", "center", "radius")

Part = TypeVar("Part")


def read_arena(path: PathLike) -> Arena:
    with located(path):
        suffix = Path(path).suffix.lower()
        if suffix in DRAWINGS:
            raise InputError(f"{DRAWING_ADVICE}, and give that to `swarmgrn arena import`")
        if suffix in MAPS:
            raise InputError("this is a map; make an arena of it with `swarmgrn arena import`")
        return parse_arena(read_text(path, MAX_BYTES), default_name=Path(path).stem)


def parse_arena(text: str, default_name: str = "arena") -> Arena:
    document = parse_toml(text)
    if not document:
        raise InputError("the file is empty; `swarmgrn arena generate doors` prints an example")
    values.check_format(document, FORMAT)
    top = values.table(
        document,
        ["format", "size", "robots", "targets"],
        ["name", "origin", "obstacles", "movers", "task", "zones"],
    )
    with located("robots"):
        robots = _robots(top["robots"])
    with located("task"):
        task = _build(Task, top.get("task", {}))
    return Arena(
        name=top.get("name", default_name),
        size=top["size"],
        robots=robots,
        targets=_each("target", top["targets"], lambda table: _build(Target, table)),
        obstacles=_each("obstacle", top.get("obstacles", []), _region),
        task=task,
        movers=_each("mover", top.get("movers", []), lambda table: _build(Mover, table)),
        origin=top.get("origin"),
        zones=_each("zone", top.get("zones", []), _zone),
    )


def _build(kind: Any, table: Any) -> Any:
    required = [field.name for field in fields(kind) if field.default is MISSING]
    optional = [field.name for field in fields(kind) if field.default is not MISSING]
    return kind(**values.table(table, required, optional))


def _each(kind: str, tables: Any, build: Callable[[Any], Part]) -> tuple[Part, ...]:
    if not isinstance(tables, list):
        raise InputError(f"{kind}s: begin each one with [[{kind}s]], in double brackets")
    parts = []
    for index, table in enumerate(tables, 1):
        with located(f"{kind} {index}"):
            parts.append(build(table))
    return tuple(parts)


def _robots(table: Any) -> Robots:
    """Poses stand in for a missing count or start area."""
    keys = values.table(table, [], [field.name for field in fields(Robots)])
    if poses := read_poses(keys.get("poses", ())):
        xs, ys = ([pose[axis] for pose in poses] for axis in (0, 1))
        keys = {"count": len(poses), "start": ((min(xs), min(ys)), (max(xs), max(ys)))} | keys
    return _build(Robots, keys)


def _zone(table: Any) -> Zone:
    keys = values.table(table, ["name"], [*_REGION_KEYS, "avoid"])
    name, avoid = keys.pop("name"), keys.pop("avoid", False)
    return Zone(name, _region(keys), avoid)


def _region(table: Any) -> Obstacle:
    keys = values.table(table, [], _REGION_KEYS)
    if keys.keys() - {"holes"} == {"polygon"}:
        return Polygon(keys["polygon"], keys.get("holes", ()))
    if keys and keys.keys() <= {"center", "radius"}:
        return _build(Disc, keys)
    raise InputError("give either 'polygon' with any 'holes', or 'center' and 'radius'")


def format_arena(arena: Arena) -> str:
    name = tomli_w.dumps({"name": arena.name})
    sections = [f"format = {_lowest_format(arena)}\n{name}size = {_toml(arena.size)}"]
    if arena.origin:
        sections[0] += f"\norigin = {_toml(arena.origin)}"
    sections.append(_section("[robots]", arena.robots))
    sections += [_section("[[targets]]", target) for target in arena.targets]
    sections += [_region_section("[[obstacles]]", obstacle) for obstacle in arena.obstacles]
    sections += map(_zone_section, arena.zones)
    sections += [_section("[[movers]]", mover) for mover in arena.movers]
    sections.append(_section("[task]", arena.task))
    return "\n\n".join(sections) + "\n"


def save_arena(arena: Arena, path: PathLike) -> None:
    """Write an arena file that reads back equal.

    Args:
        arena: The arena to write.
        path: The TOML file, which is replaced whole or not at all.
    """
    write_text(path, format_arena(arena))


def _lowest_format(arena: Arena) -> int:
    """An arena stays readable by older releases unless it uses a key that they lack."""
    newer = arena.zones or arena.robots.poses or arena.task.walls_guard
    return 2 if newer or arena.mission != "encircle" else 1


def _zone_section(zone: Zone) -> str:
    section = _region_section(f'[[zones]]\nname = "{zone.name}"', zone.region)
    return f"{section}\navoid = true" if zone.avoid else section


def _region_section(header: str, region: Obstacle) -> str:
    if isinstance(region, Disc):
        return _section(header, region)
    holes = f"\nholes = {_toml(region.holes)}" if region.holes else ""
    return f"{header}\npolygon = {_toml(region.vertices)}{holes}"


def _section(header: str, part: Any) -> str:
    """Keys at their defaults are left out, except the task's numbers, which people often edit."""
    entries = {field.name: getattr(part, field.name) for field in fields(part)}
    defaults = {field.name: field.default for field in fields(part)}
    if isinstance(part, Task):
        defaults = {key: value for key, value in defaults.items() if not isinstance(value, float)}
    lines = (f"{k} = {_toml(v)}" for k, v in entries.items() if v != defaults.get(k))
    return "\n".join([header, *lines])


def _toml(value: Any) -> str:
    # tomli_w would give every coordinate a line of its own.
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return repr(value).lower()
