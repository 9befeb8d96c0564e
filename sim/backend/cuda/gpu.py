"""Workers that run their blocks on a GPU."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np

from sim.backend.cuda.driver import Driver
from sim.backend.cuda.kernels import SCRIPT_WORDS, ptx_of
from sim.backend.image import Image
from sim.backend.stages import ADDRESS, Part
from sim.backend.templates import Piece, Template
from sim.backend.workers import Workers

# Launches are kept this short, so that Ctrl-C is heard and a desktop's watchdog ends no kernel.
SECONDS_A_LAUNCH = 0.1
MAX_GROWTH = 8  # A launch has at most this multiple of the last one's steps, which may cost more.


class Launch:
    """The GPU's memory for some pieces: the scenarios' fixed tables, the pieces, then the scripts.

    `numbers` gives each stage its place in the kernel. Stages that are new are added to it.
    """

    def __init__(self, pieces: list[Piece], numbers: dict[Part, int]) -> None:
        templates = dict.fromkeys(block.template for piece in pieces for block in piece.blocks)
        self._numbers = {
            template: [numbers.setdefault(part, len(numbers)) for part in template.parts]
            for template in templates
        }
        images = dict.fromkeys(template.shared for template in templates)
        sizes = [*(image.size for image in images), *(piece.words.nbytes for piece in pieces)]
        offsets = np.cumsum([0, *sizes]).tolist()
        self._image_at = dict(zip(images, offsets, strict=False))
        self.piece_at = dict(zip(pieces, offsets[len(images) :], strict=False))
        self.blocks, self.scripts_at = sum(len(piece.blocks) for piece in pieces), offsets[-1]
        self.size = self.scripts_at + 8 * SCRIPT_WORDS * self.blocks

    def contents(self, base: int) -> Iterator[tuple[int, np.ndarray]]:
        """What to write at each address, in memory that begins at `base`."""
        for image, offset in self._image_at.items():
            words, pointers = image.copy()
            words[pointers] = base + offset + image.offsets(words[pointers])
            yield base + offset, words
        linked, scripts = {template: self._link(template, base) for template in self._numbers}, []
        for piece, offset in self.piece_at.items():
            ending = piece.workload.robots, piece.workload.steps
            for k, (template, *_) in enumerate(piece.blocks):
                piece.fill(k, linked[template], base + offset)
                table = base + offset + 8 * (piece.bounds[k] + template.table_at)
                scripts.append((table, len(template.parts), template.steering, *ending))
            yield base + offset, piece.words
        yield base + self.scripts_at, np.array(scripts, np.int64)

    def _link(self, template: Template, base: int) -> np.ndarray:
        words, pointers = template.words.copy(), template.shared_pointers
        image: Image = template.shared
        words[pointers] = base + self._image_at[image] + image.offsets(words[pointers])
        template.table(words)[:, ADDRESS] = self._numbers[template]
        return words


class GpuWorkers(Workers):
    """Runs blocks on a GPU, where no episode ends early. `map` still uses the CPU's threads."""

    on_gpu = True
    max_bytes = 2**29

    def __init__(self, count: int | None = None) -> None:
        super().__init__(count)
        self.driver = Driver()
        self._numbers: dict[Part, int] = {}  # every stage so far; a new one means a new kernel
        self._loaded = 0

    def _run_pieces(self, pieces: list[Piece]) -> None:
        driver, launch = self.driver, Launch(pieces, self._numbers)
        with driver.session(), driver.memory(launch.size) as base:
            if self._loaded < len(self._numbers):
                driver.load(ptx_of(list(self._numbers)))
                self._loaded = len(self._numbers)
            for address, words in launch.contents(base):
                driver.write(address, words)
            for first, last in timed_stretches(max(piece.workload.steps for piece in pieces)):
                driver.launch(launch.blocks, base + launch.scripts_at, first, last)
            for piece, offset in launch.piece_at.items():
                driver.read(base + offset, piece.words)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self.driver.close()


def timed_stretches(steps: int) -> Iterator[tuple[int, int]]:
    """Yield each launch's first and last steps. The time that one takes sets the next's length."""
    first, length = 0, 2  # step 0 has no steering, so alone it would tell little
    while first <= steps:
        began = perf_counter()
        yield first, min(first + length - 1, steps)
        growth = min(SECONDS_A_LAUNCH / max(perf_counter() - began, 1e-9), MAX_GROWTH)
        first, length = first + length, max(int(length * growth), 1)
