"""Exported C, compiled and loaded, which steps a whole swarm in one call."""

import ctypes
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arenas.inputs.errors import InputError

WORDS = 4  # The number of words in a message.
NEIGHBOUR = np.dtype(
    [("range", "f4"), ("bearing", "f4"), ("heard", "i4"), ("message", "f4", WORDS)]
)
_SWARM = Path(__file__).with_name("swarm.c")


class SensorReadings(NamedTuple):
    """The sensor readings, with a row for each robot. Anything unseen has a range of NaN."""

    targets: np.ndarray  # (robot, slot, [range, bearing]), and then a tag if the C takes one
    neighbours: np.ndarray  # (robot, slot), of NEIGHBOUR
    rays: np.ndarray
    wheels: np.ndarray  # (robot, [left, right])
    extras: np.ndarray  # (robot, number): the extra fields of `swarmgrn_readings`, in order
    ambient: np.ndarray  # (robot, [floor, light_x, light_y])


def c_compiler() -> list[str]:
    commands = [os.environ["CC"]] if os.environ.get("CC", "").strip() else ["cc", "gcc", "clang"]
    for words in map(shlex.split, commands):
        if shutil.which(words[0]):
            return words
    raise InputError(
        f"verify needs a C compiler, and did not find {', '.join(commands)}: install gcc or clang "
        "(apt install gcc; on macOS, xcode-select --install; on Windows, MSYS2's gcc), "
        "or name one in CC"
    )


class Firmware:
    """A compiled controller. `numbered` says that its readings have the field `robot`."""

    def __init__(self, source: str, numbered: bool, flags: Sequence[str] = ("-O2",)) -> None:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            library = Path(folder, "controller.so")
            Path(folder, "controller.c").write_text(source)
            defines = ["-DNUMBERED"] if numbered else []
            command = [*c_compiler(), "-std=c99", *flags, *defines, "-I", folder]
            command += ["-shared", "-fPIC", str(_SWARM), "-lm", "-o", str(library)]
            built = subprocess.run(command, capture_output=True, text=True, errors="replace")
            if built.returncode:
                raise InputError(f"{command[0]} could not compile the C:\n{built.stderr[-2000:]}")
            self._library = ctypes.CDLL(str(library))
        self._library.step_all.argtypes = [ctypes.c_int] * 4 + [ctypes.c_void_p] * 8
        self._library.step_all.restype = None

    def new_memories(self, robots: int) -> np.ndarray:
        """Return a zeroed `swarmgrn_memory` for each robot, as a row of 32-bit words."""
        return np.zeros((robots, self._library.memory_size() // 4), np.float32)

    def step(self, memories: np.ndarray, senses: SensorReadings) -> np.ndarray:
        """Step every robot. Return a row for each: its left and right speeds, message and glow."""
        given = [np.ascontiguousarray(a, NEIGHBOUR if a.dtype.names else "f4") for a in senses]
        commands = np.empty((len(memories), 2 + WORDS + 1), np.float32)
        counts = (each.shape[1] for each in (senses.targets, senses.neighbours, senses.extras))
        addresses = (each.ctypes.data for each in (memories, *given, commands))
        self._library.step_all(len(commands), *counts, *addresses)
        return commands
