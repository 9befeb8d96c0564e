"""The public names that `arenas`, `sim` and `evolve` define, for `__init__.pyi` to list.

The stub can only name modules inside `swarmgrn`, so these files pass the names on.
"""
