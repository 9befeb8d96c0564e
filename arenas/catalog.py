"""Finding an arena by name or by path."""

import re
from pathlib import Path

from arenas.arena import Arena
from arenas.generators import GENERATORS, generate_arena
from arenas.inputs.errors import InputError, located, unknown
from arenas.inputs.files import PathLike
from arenas.toml_format import read_arena

BUILTIN = {path.stem: path for path in sorted(Path(__file__).with_name("builtin").glob("*.toml"))}

ArenaLike = Arena | PathLike


def load_arena(arena: ArenaLike) -> Arena:
    """A built-in arena by name, a generated one (`doors`, or `doors:7` for seed 7), or a file."""
    if isinstance(arena, Arena):
        return arena
    if not isinstance(arena, str):
        return read_arena(arena)
    if arena.lower() in BUILTIN:
        return read_arena(BUILTIN[arena.lower()])
    kind, colon, seed = arena.lower().partition(":")
    if kind in GENERATORS:
        with located(arena):
            if colon and not re.fullmatch(r"[0-9]{1,19}", seed):
                raise InputError(f"the seed after the colon must be a whole number, as in {kind}:7")
            return generate_arena(kind, seed=int(seed or 0))
    if re.fullmatch(r"[\w-]{0,200}", arena) and not Path(arena).is_file():
        raise unknown("arena or file", arena, [*BUILTIN, *GENERATORS])
    return read_arena(arena)
