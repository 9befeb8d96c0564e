"""Evolve, replay and film gene-regulatory-network controllers for robot swarms.

The names here are the whole public API, and `__init__.pyi` lists them. Each loads on first use,
so importing this is quick.
"""

import lazy_loader

from swarmgrn.notebook import register_views
from swarmgrn.shadowing import check_not_shadowed, step_around_scripts

__version__ = "0.3.0"

step_around_scripts()
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
register_views()


def __getattr__(name: str) -> object:
    if name in __all__:
        check_not_shadowed()
    return _load(name)
