"""The calls to NVIDIA's driver, which allocate memory, load a kernel and launch it."""

import ctypes
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite.binding import llvm_version_info

from arenas.inputs.errors import InputError
from sim.backend.cuda.kernels import ENTRY, OLDEST_GPU
from sim.backend.lanes import WIDTH

OLDEST_LLVM = (22,)  # llvmlite has it from 0.48 on
_INSTALL = "pip install cuda-bindings 'llvmlite>=0.48' 'numba>=0.66'"
LOG_BYTES = 4096
_OR_ELSE = "or leave the device as cpu"


class Driver:
    """The first GPU that CUDA_VISIBLE_DEVICES allows. Call its methods within a `session`."""

    def __init__(self) -> None:
        try:
            from cuda.bindings import driver
        except ImportError:
            driver = None
        if driver is None or llvm_version_info < OLDEST_LLVM:
            raise InputError(f"the device cuda needs the gpu extra: run `{_INSTALL}`, {_OR_ELSE}")
        self._api = driver
        try:
            self._call("cuInit", 0)
            self._device = self._call("cuDeviceGet", 0)
        except Exception as error:  # a missing library's error differs from release to release
            cause = textwrap.shorten(str(error).strip().partition("\n")[0], 160, placeholder=" ...")
            raise InputError(
                f"the device cuda needs an NVIDIA GPU and its driver, and none was found "
                f"({cause}): use a machine with one, {_OR_ELSE}"
            ) from None
        self.name = self._call("cuDeviceGetName", 96, self._device).partition(b"\0")[0].decode()
        major, minor = (
            self._attribute(f"COMPUTE_CAPABILITY_{part}") for part in ("MAJOR", "MINOR")
        )
        if 10 * major + minor < OLDEST_GPU:
            raise InputError(
                f"the device cuda needs compute capability {OLDEST_GPU / 10} or more, and the "
                f"{self.name} has {major}.{minor}: use a newer GPU, {_OR_ELSE}"
            )
        self._context = self._call("cuDevicePrimaryCtxRetain", self._device)
        self._module = self._kernel = None

    @contextmanager
    def session(self) -> Iterator[None]:
        """A context belongs to a thread, and a search may run in any."""
        self._call("cuCtxPushCurrent", self._context)
        try:
            yield
        finally:
            self._api.cuCtxPopCurrent()

    def load(self, ptx: str) -> None:
        """Load this kernel in place of the one before."""
        text, log = np.frombuffer(ptx.encode() + b"\0", np.uint8), bytearray(LOG_BYTES)
        option = self._api.CUjit_option
        options = [option.CU_JIT_ERROR_LOG_BUFFER, option.CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES]
        try:
            module = self._call("cuModuleLoadDataEx", text.ctypes.data, 2, options, [log, len(log)])
        except OSError as error:
            said = log.partition(b"\0")[0].decode(errors="replace").strip() or "nothing"
            needed = self._api.CUDA_VERSION // 1000  # that of the installed cuda-bindings
            major, minor = divmod(self._call("cuDriverGetVersion") // 10, 100)
            raise OSError(
                f"{error}. It must be a driver for CUDA {needed}.0 or later, and this "
                f"one is for {major}.{minor}. Its log says: {said}"
            ) from None
        old, self._module = self._module, module
        self._kernel = self._call("cuModuleGetFunction", self._module, ENTRY.encode())
        if old is not None:
            self._call("cuModuleUnload", old)

    @contextmanager
    def memory(self, size: int) -> Iterator[int]:
        address = self._call("cuMemAlloc", size)
        try:
            yield int(address)
        finally:
            self._api.cuMemFree(address)

    def write(self, address: int, data: np.ndarray) -> None:
        self._call("cuMemcpyHtoD", address, data.ctypes.data, data.nbytes)

    def read(self, address: int, into: np.ndarray) -> None:
        self._call("cuMemcpyDtoH", into.ctypes.data, address, into.nbytes)

    def launch(self, blocks: int, scripts: int, first: int, last: int) -> None:
        """Launch the kernel, and wait until it has finished."""
        arguments = (scripts, first, last), (ctypes.c_ulonglong, *[ctypes.c_longlong] * 2)
        self._call("cuLaunchKernel", self._kernel, blocks, 1, 1, WIDTH, 1, 1, 0, 0, arguments, 0)
        self._call("cuStreamSynchronize", 0)

    def close(self) -> None:
        """The context is kept for the next run, since making one is slow."""
        if self._module is not None:
            with self.session():
                self._api.cuModuleUnload(self._module)

    def _attribute(self, name: str) -> int:
        which = getattr(self._api.CUdevice_attribute, f"CU_DEVICE_ATTRIBUTE_{name}")
        return self._call("cuDeviceGetAttribute", which, self._device)

    def _call(self, name: str, *arguments: Any) -> Any:
        status, *results = getattr(self._api, name)(*arguments)
        if status != self._api.CUresult.CUDA_SUCCESS:
            raise OSError(f"the GPU's driver failed in {name} with {status.name}")
        return results[0] if results else None
