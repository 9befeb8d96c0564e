"""A stand-in for the GPU's driver. It runs the GPU's own optimised LLVM code on this machine, as
sixteen threads a block, in memory of its own."""

import ctypes
import re
import subprocess
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from llvmlite import binding as llvm

from evolve.compiled.cache import load_entry, save_entry
from sim.backend.cuda import gpu, kernels

EMULATED = {
    "llvm.nvvm.read.ptx.sreg.tid.x": "emulated_lane",
    "llvm.nvvm.read.ptx.sreg.ctaid.x": "emulated_block",
    "llvm.nvvm.vote.ballot.sync": "emulated_vote",
    "llvm.nvvm.shfl.sync.idx.f32": "emulated_shuffle",
    "llvm.nvvm.bar.warp.sync": "emulated_barrier",
}


@cache
def warp():
    with TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("emulated_warp.c"), f"{folder}/warp.so"
        options = ["-O2", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", "-fcf-protection=none"]
        subprocess.run(["cc", *options, source, "-o", built], check=True)
        library = ctypes.CDLL(built)
    for name in EMULATED.values():
        llvm.add_symbol(name, ctypes.cast(getattr(library, name), ctypes.c_void_p).value)
    return library


def host_machine():
    target, features = llvm.Target.from_default_triple(), llvm.get_host_cpu_features().flatten()
    return target.create_target_machine(llvm.get_host_cpu_name(), features, opt=1, jit=True)


def host_code(parts):
    machine = host_machine()
    made_from = [*map(kernels._identity, parts), llvm.get_host_cpu_name()]
    path = kernels._cache_path("emulated", (made_from, Path(__file__).read_bytes()))
    if (code := load_entry(path)) is None:
        text = re.sub(r"^target .*|ptx_kernel ", "", str(kernels.linked(parts)), flags=re.M)
        for real, emulated in EMULATED.items():
            text = text.replace(f"@{real}(", f"@{emulated}(")
        # A tail call would hide where a thread waits.
        module = llvm.parse_assembly(text.replace("tail call", "call"))
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        save_entry(path, code := machine.emit_object(module))
    return code


class EmulatedDriver:
    name, reversed = "emulated GPU", False
    session = staticmethod(nullcontext)

    def __init__(self):
        self.launched = []  # the blocks of each batch

    def load(self, code):
        warp()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), host_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self._kernel = self._engine.get_function_address(kernels.ENTRY)

    @contextmanager
    def memory(self, size):
        held = np.full(size + 256, 0xFF, np.uint8)
        yield held.ctypes.data + -held.ctypes.data % 256

    def write(self, address, data):
        ctypes.memmove(address, data.ctypes.data, data.nbytes)

    def read(self, address, into):
        ctypes.memmove(into.ctypes.data, address, into.nbytes)

    def launch(self, blocks, scripts, first, last):
        self.launched += [blocks] * (first == 0)
        words = map(ctypes.c_int64, (scripts, first, last))
        parted = warp().launch(ctypes.c_void_p(self._kernel), blocks, *words, self.reversed)
        assert not parted, "the threads of a block took different branches"

    def close(self):
        pass


def plug_in(set_attribute=setattr):
    """From now on, the device cuda is the emulated GPU."""
    set_attribute(gpu, "Driver", EmulatedDriver)
    set_attribute(gpu, "ptx_of", host_code)
