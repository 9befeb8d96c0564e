"""How simulator code is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.ccallback import CFunc

from evolve.compiled.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts, threads that share a scenario never write to the same cache line.
# The price is that compiled code cannot allocate.
OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """A helper that only compiled code calls, and that is copied into each caller."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **OPTIONS)


def subroutine(function: Function) -> Function:
    """A helper that only compiled code calls, and that is too long to copy into each caller."""
    return numba.njit(function, no_cpython_wrapper=True, **OPTIONS)


def kernel(function: Function) -> Function:
    """Compiled code that Python calls, cached on disk."""
    return cached(numba.njit(function, forceinline=True, **OPTIONS), function)


def c_function(function: Callable[..., None], kinds: tuple[Any, ...]) -> CFunc:
    """Compiled code that is called by its `address`, cached on disk."""
    options = {"error_model": "numpy", "_nrt": False}
    compiled = cached(CFunc(function, (kinds, numba.void), {}, options), function)
    compiled.compile()
    return compiled
