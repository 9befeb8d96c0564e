"""Workers that run their blocks on a GPU."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from sim.backend.cuda.driver import Driver
from sim.backend.cuda.image import Image
from sim.backend.cuda.kernels import Part, ptx_of, script_of
from sim.backend.workers import BlockRun, Item, Workers

MAX_BYTES = 2**29  # of the blocks that run at once; this process holds them twice
STEPS_A_LAUNCH = 50  # so that Ctrl-C is heard, and a desktop's watchdog does not end the kernel


class Launch:
    """Blocks that run at once. `numbers` gives each stage its place in the kernel."""

    def __init__(self, numbers: dict[Part, int]) -> None:
        self.image, self._numbers = Image(), numbers
        self.runs: list[BlockRun] = []
        self._scripts: list[int] = []

    def add(self, run: BlockRun) -> None:
        words, addresses = script_of(run, self._numbers)
        self.image.add_words(words, addresses)
        self.image.add(tuple(call.arguments for call in run.calls))
        for output in run.outputs:
            self.image.add_output(output)
        self.runs.append(run)
        self._scripts.append(words.ctypes.data)

    def table(self) -> int:
        """Add the list of the scripts' addresses to the image, and give its own."""
        scripts = np.array(self._scripts, np.int64)
        self.image.add_words(scripts, np.arange(len(scripts)))
        return scripts.ctypes.data


class Card(Workers):
    """`map` still runs on the CPU's threads."""

    on_card = True

    def __init__(self, count: int | None = None) -> None:
        super().__init__(count)
        self.driver = Driver()
        self._numbers: dict[Part, int] = {}  # every stage so far; a new one means a new kernel
        self._loaded = 0

    def run(self, prepare: Callable[[Item], BlockRun], items: Iterable[Item]) -> list[Any]:
        results: list[Any] = []
        launch = Launch(self._numbers)
        for item in items:
            launch.add(prepare(item))
            if launch.image.size > MAX_BYTES:
                results += self._finish(launch)
                launch = Launch(self._numbers)
        return results + self._finish(launch) if launch.runs else results

    def _finish(self, launch: Launch) -> list[Any]:
        driver, image, runs, scripts = self.driver, launch.image, launch.runs, launch.table()
        steps = max(run.steps for run in runs)
        with driver.session(), driver.memory(image.size) as base:
            if self._loaded < len(self._numbers):
                driver.load(ptx_of(list(self._numbers)))
                self._loaded = len(self._numbers)
            driver.write(base, image.pack(base))
            table = base + int(image.place_of(scripts))
            for first in range(0, steps + 1, STEPS_A_LAUNCH):
                driver.launch(len(runs), table, first, first + STEPS_A_LAUNCH - 1)
            image.unpack(driver.read(base, image.output_size))
        return [run.finish() for run in runs]

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self.driver.close()
