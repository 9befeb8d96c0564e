"""The arena file: TOML in, TOML out."""

import json
from collections.abc import Callable
from dataclasses import MISSING, fields, replace
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike, read_text, write_text
from arenas.inputs.syntax import parse_toml
from arenas.lamps import MAX_LAMPS, Lamp
from arenas.obstacles import Disc, Obstacle, Polygon
from arenas.parts import Mover, Robots, Target, Task, read_poses
from arenas.score import COMMON_KEYS, MAX_TERMS, Term, term_of
from arenas.suffixes import DRAWING_ADVICE, DRAWINGS, MAPS
from arenas.zones import Zone

FORMAT = 3
MAX_BYTES = 8_000_000

_REGION_KEYS = ("polygon", "holes", "center", "radius")

# These limits are checked before the tables are built, which would be slow for a huge file.
_MAX_TABLES = {"lamp": MAX_LAMPS, "score": MAX_TERMS}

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
        ["format", "size", "robots"],
        ["name", "origin", "targets", "obstacles", "movers", "task", "zones", "lamps", "score"],
    )
    with located("robots"):
        robots = _robots(top["robots"])
    with located("task"):
        given = values.table(top.get("task", {}), [], [field.name for field in fields(Task)])
        waits = top.get("targets") and not top.get("score")
        task = Task(**(given if waits else {"settle": 0.0} | given))
    return Arena(
        name=top.get("name", default_name),
        size=top["size"],
        robots=robots,
        targets=_read_tables("target", top.get("targets", []), lambda table: _build(Target, table)),
        obstacles=_read_tables("obstacle", top.get("obstacles", []), _region),
        task=task,
        movers=_read_tables("mover", top.get("movers", []), lambda table: _build(Mover, table)),
        origin=top.get("origin"),
        zones=_read_tables("zone", top.get("zones", []), _zone),
        lamps=_read_tables("lamp", top.get("lamps", []), lambda table: _build(Lamp, table)),
        score=_read_tables("score", top.get("score", []), term_of, header="score"),
    )


def _build(kind: Any, table: Any) -> Any:
    required = [field.name for field in fields(kind) if field.default is MISSING]
    optional = [field.name for field in fields(kind) if field.default is not MISSING]
    return kind(**values.table(table, required, optional))


def _read_tables(
    kind: str, tables: Any, build: Callable[[Any], Part], header: str = ""
) -> tuple[Part, ...]:
    header = header or f"{kind}s"
    if not isinstance(tables, list):
        raise InputError(f"{header}: begin each one with [[{header}]], in double brackets")
    if len(tables) > (limit := _MAX_TABLES.get(kind, len(tables))):
        raise InputError(f"it has {len(tables):,} [[{header}]] tables; the limit is {limit}")
    parts = []
    for index, table in enumerate(tables, 1):
        with located(f"{kind} {index}"):
            parts.append(build(table))
    return tuple(parts)


def _robots(table: Any) -> Robots:
    """Read `[robots]`. A missing count or start area is derived from the poses."""
    keys = values.table(table, [], ["count", "start", "radius", "max_speed", "poses"])
    if poses := read_poses(keys.get("poses", ())):
        xs, ys = ([pose[axis] for pose in poses] for axis in (0, 1))
        keys = {"count": len(poses), "start": ((min(xs), min(ys)), (max(xs), max(ys)))} | keys
    return _build(Robots, keys)


def _zone(table: Any) -> Zone:
    keys = values.table(table, ["name"], [*_REGION_KEYS, "avoid", "colour", "color"])
    name, avoid = keys.pop("name"), keys.pop("avoid", False)
    colours = [keys.pop(key) for key in ("colour", "color") if key in keys]
    if len(colours) > 1:
        raise InputError("give colour or color, not both")
    return Zone(name, _region(keys), avoid, *colours)


def _region(table: Any) -> Obstacle:
    keys = values.table(table, [], _REGION_KEYS)
    if keys.keys() - {"holes"} == {"polygon"}:
        return Polygon(keys["polygon"], keys.get("holes", ()))
    if keys and keys.keys() <= {"center", "radius"}:
        return _build(Disc, keys)
    raise InputError("give either 'polygon' with any 'holes', or 'center' and 'radius'")


def format_arena(arena: Arena) -> str:
    name = tomli_w.dumps({"name": arena.name})
    sections = [f"format = {lowest_format(arena)}\n{name}size = {_toml(arena.size)}"]
    if arena.origin:
        sections[0] += f"\norigin = {_toml(arena.origin)}"
    sections.append(_robots_section(arena.robots))
    sections += [_section("[[targets]]", target) for target in arena.targets]
    sections += [_region_section("[[obstacles]]", obstacle) for obstacle in arena.obstacles]
    sections += map(_zone_section, arena.zones)
    sections += [_section("[[movers]]", mover) for mover in arena.movers]
    sections += [_section("[[lamps]]", lamp) for lamp in arena.lamps]
    sections += map(_term_section, arena.score)
    sections.append(_section("[task]", arena.task))
    return "\n\n".join(sections) + "\n"


def save_arena(arena: Arena, path: PathLike) -> None:
    """Write an arena file that reads back equal.

    Args:
        arena: The arena to write.
        path: The TOML file, which is replaced whole or not at all.
    """
    write_text(path, format_arena(arena))


def lowest_format(arena: Arena) -> int:
    """Return the oldest format that can hold the arena, so that older releases can read it."""
    if any(target.flocks for target in arena.targets):
        return 3
    painted = any(zone.colour for zone in arena.zones)
    if arena.score or arena.lamps or painted or arena.robots.start_zone or not arena.targets:
        return 3
    newer = arena.zones or arena.robots.poses or arena.task.walls_guard
    return 2 if newer or any(target.shape or target.goal for target in arena.targets) else 1


def _robots_section(robots: Robots) -> str:
    section = _section("[robots]", replace(robots, start_zone=None))
    if robots.start_zone is None:
        return section
    return section.replace(f"start = {_toml(robots.start)}", f"start = {_toml(robots.start_zone)}")


def _term_section(term: Term) -> str:
    plain = Term(term.measure)
    common = {k: getattr(term, k) for k in COMMON_KEYS if getattr(term, k) != getattr(plain, k)}
    keys = {"measure": term.measure, **dict(term.keys), **common}
    return "\n".join(["[[score]]", *(f"{key} = {_toml(value)}" for key, value in keys.items())])


def _zone_section(zone: Zone) -> str:
    section = _region_section(f'[[zones]]\nname = "{zone.name}"', zone.region)
    if zone.colour:
        section += f"\ncolour = {_toml(zone.colour)}"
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
    return json.dumps(value) if isinstance(value, str) else repr(value).lower()
