"""The arena file: TOML in, TOML out."""

import tomllib
from collections.abc import Callable
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

import tomli_w

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike, read_text, write_text
from arenas.obstacles import Disc, Obstacle, Polygon
from arenas.parts import Mover, Robots, Target, Task

FORMAT = 1
MAP_SUFFIXES = (".yaml", ".yml", ".map", ".pgm", ".png")
MAX_BYTES = 8_000_000

Part = TypeVar("Part")


def read_arena(path: PathLike) -> Arena:
    with located(path):
        if Path(path).suffix.lower() in MAP_SUFFIXES:
            raise InputError("this is a map; make an arena of it with `swarmgrn arena import`")
        return parse_arena(read_text(path, MAX_BYTES), default_name=Path(path).stem)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}") from None
    except RecursionError:
        raise InputError("not valid TOML: brackets are nested too deeply") from None


def parse_arena(text: str, default_name: str = "arena") -> Arena:
    document = parse_toml(text)
    values.check_format(document, FORMAT)
    top = values.table(
        document,
        ["format", "size", "robots", "targets"],
        ["name", "origin", "obstacles", "movers", "task"],
    )
    with located("robots"):
        robots = _build(Robots, top["robots"])
    with located("task"):
        task = _build(Task, top.get("task", {}))
    return Arena(
        name=top.get("name", default_name),
        size=top["size"],
        robots=robots,
        targets=_each("target", top["targets"], lambda table: _build(Target, table)),
        obstacles=_each("obstacle", top.get("obstacles", []), _obstacle),
        task=task,
        movers=_each("mover", top.get("movers", []), lambda table: _build(Mover, table)),
        origin=top.get("origin"),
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


def _obstacle(table: Any) -> Obstacle:
    keys = values.table(table, [], ["polygon", "holes", "center", "radius"])
    if keys.keys() - {"holes"} == {"polygon"}:
        return Polygon(keys["polygon"], keys.get("holes", ()))
    if keys and keys.keys() <= {"center", "radius"}:
        return _build(Disc, keys)
    raise InputError("give either 'polygon' with any 'holes', or 'center' and 'radius'")


def format_arena(arena: Arena) -> str:
    sections = [
        f"format = {FORMAT}\n{tomli_w.dumps({'name': arena.name})}size = {_toml(arena.size)}"
    ]
    if arena.origin:
        sections[0] += f"\norigin = {_toml(arena.origin)}"
    sections.append(_section("[robots]", arena.robots))
    sections += [_section("[[targets]]", target) for target in arena.targets]
    sections += map(_obstacle_section, arena.obstacles)
    sections += [_section("[[movers]]", mover) for mover in arena.movers]
    sections.append(_section("[task]", arena.task))
    return "\n\n".join(sections) + "\n"


def save_arena(arena: Arena, path: PathLike) -> None:
    """Write an arena file that reads back equal."""
    write_text(path, format_arena(arena))


def _obstacle_section(obstacle: Obstacle) -> str:
    if isinstance(obstacle, Disc):
        return _section("[[obstacles]]", obstacle)
    holes = f"\nholes = {_toml(obstacle.holes)}" if obstacle.holes else ""
    return f"[[obstacles]]\npolygon = {_toml(obstacle.vertices)}{holes}"


def _section(header: str, part: Any) -> str:
    """Keys at their defaults are left out, except the task's, which people often want to edit."""
    entries = {field.name: getattr(part, field.name) for field in fields(part)}
    defaults = {} if isinstance(part, Task) else {f.name: f.default for f in fields(part)}
    lines = (f"{k} = {_toml(v)}" for k, v in entries.items() if v != defaults.get(k))
    return "\n".join([header, *lines])


def _toml(value: Any) -> str:
    # tomli_w would give every coordinate a line of its own.
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return repr(value).lower()
