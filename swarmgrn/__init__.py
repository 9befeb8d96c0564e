"""Evolve, replay and film gene-regulatory-network controllers for robot swarms.

The names here are the whole public API; `swarmgrn/api/` lists them by subject. Each loads
on first use, so importing this is quick.
"""

import ast
import importlib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from swarmgrn.shadowing import check_not_shadowed

__version__ = "0.2.0"


@cache
def _homes() -> dict[str, str]:
    """The module that defines each public name, read from `api/` without running it."""
    return {
        alias.name: statement.module
        for path in Path(__file__).with_name("api").glob("*.py")
        for statement in ast.parse(path.read_bytes()).body
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }


if TYPE_CHECKING:
    from swarmgrn.api.maps import *
    from swarmgrn.api.optimisers import *
    from swarmgrn.api.pictures import *
    from swarmgrn.api.planning import *
    from swarmgrn.api.swarms import *
else:
    __all__ = sorted(_homes())

    def __getattr__(name: str) -> object:
        if name not in _homes():
            raise AttributeError(f"module 'swarmgrn' has no attribute {name!r}")
        check_not_shadowed()
        return getattr(importlib.import_module(_homes()[name]), name)

    def __dir__() -> list[str]:
        return __all__
