"""How the hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core.ccallback import CFunc
from numba.extending import intrinsic

from evolve.compiled.cache import cached

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def helper(function: Function) -> Function:
    """Compile a function that only compiled code calls. It cannot allocate arrays."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, forceinline=True, _nrt=False, **wrappers, **_OPTIONS)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and that works only in the arrays it is given."""
    return cached(numba.njit(function, _nrt=False, no_cfunc_wrapper=True, **_OPTIONS), function)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and that allocates arrays."""
    return cached(numba.njit(function, _nrt=True, no_cfunc_wrapper=True, **_OPTIONS), function)


def c_function(function: Callable[..., None], vectors: int) -> CFunc:
    """Compile a function of float vectors, which compiled code can call by its address."""
    signature = ((numba.float64[::1],) * vectors, numba.void)
    compiled = cached(CFunc(function, signature, {}, _OPTIONS), function)
    compiled.compile()
    return compiled


@intrinsic
def choose(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Select a value without a branch, which a random condition would often mispredict."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return if_true(condition, if_true, if_false), generate
