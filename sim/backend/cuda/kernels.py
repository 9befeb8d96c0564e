"""Stages, linked into one kernel and compiled to PTX. None of it needs a GPU.

The kernel takes the address of a list of scripts, one for each block, and the first and last steps.
A script points to the block's table of calls, so any arenas and controllers can share a launch.
"""

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import llvmlite
import numba
from llvmlite import binding as llvm
from llvmlite import ir
from numba.core import cgutils

from evolve.compiled.cache import cache_folder, load_entry, save_entry, source_digest
from sim.backend.cuda import translator
from sim.backend.cuda.threads import STAND_INS
from sim.backend.lanes import WIDTH
from sim.backend.stages import ADDRESS, BACK, FIRST, ROW_WORDS, STRIDE, Part

ENTRY = "run_steps"
TRIPLE, OLDEST_GPU = "nvptx64-nvidia-cuda", 70  # a newer GPU's driver compiles this PTX too

# The words of a script. In its table, a stage's number in the kernel stands in for its address.
_TABLE, _CALLS, _STEERING, _ROBOTS, _STEPS, SCRIPT_WORDS = range(6)

_WORD, _POINTER = ir.IntType(64), ir.IntType(8).as_pointer()


def ptx_of(parts: Sequence[Part]) -> str:
    path = _cache_path("ptx", list(map(_identity, parts)))
    if (ptx := load_entry(path)) is None:
        save_entry(path, ptx := _machine().emit_assembly(linked(parts)))
    return ptx


def linked(parts: Sequence[Part]) -> Any:
    """The kernel as an LLVM module, optimised for the GPU."""
    machine, translations = _machine(), _translated(parts)
    module = llvm.parse_assembly(str(_script_reader(parts, [name for name, _ in translations])))
    module.triple, module.data_layout = TRIPLE, str(machine.target_data)
    for code in dict(translations).values():
        part = llvm.parse_assembly(code)
        part.triple, part.data_layout = module.triple, module.data_layout
        module.link_in(part)
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name != ENTRY:
            each.linkage = "internal"
    for function in module.functions:
        if not function.is_declaration:
            function.add_function_attribute("convergent")  # A vote must stay out of branches.
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm."):
            raise RuntimeError(f"a stage calls {function.name}, which a GPU does not have")
    return module


def _machine() -> Any:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    target = llvm.Target.from_triple(TRIPLE)
    return target.create_target_machine(f"sm_{OLDEST_GPU}", "+ptx63", codemodel="small")


def _script_reader(parts: Sequence[Part], names: Sequence[str]) -> ir.Module:
    """What `run_table` does, with a switch in place of the stages' addresses."""
    module, half = ir.Module(), ir.IntType(32)
    shape = ir.FunctionType(ir.VoidType(), [_WORD.as_pointer(), _WORD, _WORD])
    kernel = ir.Function(module, shape, ENTRY)
    kernel.calling_convention = "ptx_kernel"
    scripts, first, last = kernel.args
    b, zero, one = ir.IRBuilder(kernel.append_basic_block()), _WORD(0), _WORD(1)
    spare = b.bitcast(b.alloca(_WORD), _POINTER)  # for the result that Numba's functions give
    place, robot = b.alloca(_WORD), b.alloca(_WORD)

    def call(name: str, result: Any, *arguments: Any) -> Any:
        signature = ir.FunctionType(result, [each.type for each in arguments])
        return b.call(cgutils.get_or_insert_function(module, signature, name), arguments)

    def word(row: Any, index: int) -> Any:
        return b.load(b.gep(row, [_WORD(index)]))

    def run_stage(row: Any, step: Any) -> None:
        counters, done = {"step": step, "robot": b.load(robot)}, b.append_basic_block()
        switch = b.switch(word(row, ADDRESS), done)
        for number, ((stage, kinds), name) in enumerate(zip(parts, names, strict=True)):
            switch.add_case(number, case := b.append_basic_block())
            b.position_at_end(case)
            arguments = []
            for k, kind in enumerate(kinds[: len(kinds) - len(stage.counters)]):
                value, stride = word(row, FIRST + k), word(row, STRIDE + k)
                value = b.add(value, b.mul(stride, counters["robot"]))
                arguments.append(value if kind == numba.int64 else b.inttoptr(value, _POINTER))
            call(name, half, spare, spare, *arguments, *map(counters.get, stage.counters))
            b.branch(done)
        b.position_at_end(done)
        call(STAND_INS["warp_barrier"], ir.VoidType(), half(2**WIDTH - 1))

    def move_on(back: Any) -> None:
        following = b.add(b.load(robot), b.zext(b.icmp_signed(">", back, zero), _WORD))
        again = b.icmp_signed("<", following, word(script, _ROBOTS))
        b.store(b.select(again, following, zero), robot)
        b.store(b.sub(b.add(b.load(place), one), b.select(again, back, zero)), place)

    block = b.zext(call("llvm.nvvm.read.ptx.sreg.ctaid.x", half), _WORD)
    script = b.gep(scripts, [b.mul(block, _WORD(SCRIPT_WORDS))])
    table = b.inttoptr(word(script, _TABLE), _WORD.as_pointer())
    last = b.select(b.icmp_signed("<", last, word(script, _STEPS)), last, word(script, _STEPS))
    with cgutils.for_range(b, b.add(last, one), start=first) as steps:
        is_start = b.icmp_signed("==", steps.index, zero)
        b.store(b.select(is_start, word(script, _STEERING), zero), place)
        b.store(zero, robot)
        b.branch(next_call := b.append_basic_block())
        b.position_at_end(next_call)
        with b.if_then(b.icmp_signed("<", b.load(place), word(script, _CALLS))):
            row = b.gep(table, [b.mul(b.load(place), _WORD(ROW_WORDS))])
            run_stage(row, steps.index)
            move_on(word(row, BACK))
            b.branch(next_call)
    b.ret_void()
    return module


def _translated(parts: Sequence[Part]) -> list[tuple[str, str]]:
    """Each part's function and its code, from the cache or else from the translator."""
    paths = [_cache_path("stage", _identity(part)) for part in parts]
    found = {path: load_entry(path) for path in paths}
    missing = {path: part for path, part in zip(paths, parts, strict=True) if not found[path]}
    for path, translation in zip(missing, _translate(list(missing.values())), strict=True):
        found[path] = translation
        save_entry(path, translation)
    return [found[path] for path in paths]


def _translate(parts: Sequence[Part]) -> list[tuple[str, str]]:
    if not parts:
        return []
    functions = [(part.stage.function, part.kinds) for part in parts]
    with tempfile.TemporaryDirectory() as folder:
        asked, answer = Path(folder, "asked"), Path(folder, "answer")
        asked.write_bytes(pickle.dumps([(f.__module__, f.__name__, k) for f, k in functions]))
        settings = {
            "NUMBA_CACHE_DIR": folder,  # the CPU's cached code has the other form
            "NUMBA_OPT": "0",  # the whole kernel is optimised later, for the GPU
            "NUMBA_LOOP_VECTORIZE": "0",
            "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        }
        command = [sys.executable, "-P", "-m", translator.__name__, str(asked), str(answer)]
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, check=False)
        if done.returncode:
            cause = done.stderr.decode(errors="replace")
            raise RuntimeError(f"a stage could not be compiled for the GPU:\n{cause}")
        return pickle.loads(answer.read_bytes())  # noqa: S301 - written by the translator


def _identity(part: Part) -> tuple[str, ...]:
    function = part.stage.function
    return source_digest(function.__module__), function.__qualname__, str(part.kinds)


def _cache_path(kind: str, made_from: Any) -> Path:
    tools = source_digest(__name__), sys.version, numba.__version__, llvmlite.__version__
    digest = hashlib.sha256(repr((made_from, tools)).encode()).hexdigest()
    return cache_folder() / f"cuda-{kind}-{digest[:32]}.code"
