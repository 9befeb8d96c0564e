"""A program that compiles stages to LLVM code in the form of threads.

A Numba type has one form in a process, so `kernels.py` runs this in a process of its own. It reads
a list of (module, stage, kinds) and writes a list of (function's name, code), both pickled.
"""

import pickle
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm

from sim.backend import lanes
from sim.backend.compiling import OPTIONS
from sim.backend.cuda.threads import STAND_INS, Threads, guard_plain_stores

# A GPU has no C library, but it has instructions for these.
_LIBRARY = {
    f"{name}{ending}": f"llvm.{name}.{kind}"
    for name in ("sqrt", "floor", "ceil", "trunc", "fabs")
    for ending, kind in (("f", "f32"), ("", "f64"))
}


def translate(module: str, name: str, kinds: tuple[Any, ...]) -> tuple[str, str]:
    function = getattr(import_module(module), name).function
    compiled = numba.njit(numba.void(*kinds), no_cpython_wrapper=True, **OPTIONS)(function)
    (result,) = compiled.overloads.values()
    code = result.library.get_llvm_str()
    for stand_in, real in (STAND_INS | _LIBRARY).items():
        if f"@{real}(" in code:  # it may be declared only once
            code = re.sub(rf"^declare .*@{stand_in}\(.*", "", code, flags=re.MULTILINE)
        code = code.replace(f"@{stand_in}(", f"@{real}(")
    return result.fndesc.mangled_name, code


def main(asked: Path, answer: Path) -> None:
    lanes.form = Threads()
    guard_plain_stores()
    for name in STAND_INS:
        llvm.add_symbol(name, 1)  # nothing that is compiled here is run here
    stages = pickle.loads(asked.read_bytes())  # noqa: S301 - written by kernels.py
    answer.write_bytes(pickle.dumps([translate(*each) for each in stages]))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
