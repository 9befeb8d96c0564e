"""Finding an arena by name or by path."""

import re
from collections.abc import Callable
from pathlib import Path

from arenas.arena import Arena
from arenas.generators import GENERATORS, generate_arena
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import PathLike
from arenas.scale import Scale
from arenas.toml_format import read_arena

BUILTIN = {path.stem: path for path in sorted(Path(__file__).with_name("builtin").glob("*.toml"))}

MAX_ARENAS_IN_RANGE = 1000

ArenaLike = Arena | PathLike


def arena_range(text: object) -> list[str] | None:
    """The names in a range such as `doors:1-8`, or None for anything that is not a range."""
    pattern = r"\s*([a-z_]+):([0-9]{1,19})[-\N{EN DASH}]([0-9]{1,19})\s*"
    span = re.fullmatch(pattern, text.lower()) if isinstance(text, str) else None
    if not span:
        return None
    kind, first, last = span[1], int(span[2]), int(span[3])
    if kind not in GENERATORS:
        with located(quote(text)):
            raise unknown("kind of generated arena", kind, GENERATORS)
    if not 0 <= last - first < MAX_ARENAS_IN_RANGE:
        raise InputError(
            f"{quote(text)}: a range must rise, and hold at most {MAX_ARENAS_IN_RANGE:,} arenas"
        )
    return [f"{kind}:{seed}" for seed in range(first, last + 1)]


def load_arena(arena: ArenaLike, scale: Callable[[], Scale] = Scale) -> Arena:
    """Load an arena by name or from a file. `scale` is called only for a generated arena."""
    if isinstance(arena, Arena):
        return arena
    if not isinstance(arena, str):
        return read_arena(arena)
    name = arena.strip().lower()
    if name in BUILTIN:
        return read_arena(BUILTIN[name])
    if members := arena_range(name):
        raise InputError(f"{name} is a range, but one arena is needed here, such as {members[0]}")
    kind, colon, seed = name.partition(":")
    if kind in GENERATORS:
        with located(arena):
            if colon and not re.fullmatch(r"[0-9]{1,19}", seed):
                raise InputError(f"the seed after the colon must be a whole number, as in {kind}:7")
            return generate_arena(kind, seed=int(seed or 0), scale=scale())
    if re.fullmatch(r"[\w-]{0,200}", arena) and not Path(arena).is_file():
        raise unknown("arena or file", arena, [*BUILTIN, *GENERATORS])
    return read_arena(arena)
