"""Turning a batch of episodes into a workload, with as little Python for each block as can be."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from sim.backend.image import Image
from sim.backend.templates import Filling, Piece, Template, Workload
from sim.block import Block
from sim.controller import CompiledController
from sim.cutoff import Cutoff
from sim.scenario import Scenario
from sim.state import Draw, Start
from sim.trajectories import Trajectories

TOTALS, POSITIONS = range(2)  # the outputs of a block
MAX_KEPT_BYTES = 4_000_000  # The limit on the templates that a scenario keeps for later batches.


class _Bound(NamedTuple):
    """A template and its draws, which are keyed by the code object of their function."""

    template: Template
    draws: dict[Any, Draw]


class _Store:
    """What the batches of one scenario share. It holds no reference to the scenario itself."""

    def __init__(self, scenario: Scenario, start: Start) -> None:
        # Any array that a later block shares with this one must be a constant table.
        block = Block(scenario, [start], range(1))
        self.shared = Image([call.arguments for call in block.calls(block.equipment.acting())])
        self.kept: dict[Hashable, _Bound] = {}  # by kind and form
        self._bytes = 0

    def keep(self, key: Hashable, bound: _Bound) -> None:
        if (size := bound.template.words.nbytes) <= MAX_KEPT_BYTES:
            if self._bytes + size > MAX_KEPT_BYTES:
                self.kept, self._bytes = {}, 0
            self.kept[key] = bound
            self._bytes += size


_STORES: WeakKeyDictionary[Scenario, _Store] = WeakKeyDictionary()


def workload_of(
    scenario: Scenario,
    controller: CompiledController,
    starts: Sequence[Start],
    score_every: int = 1,
    trajectories: Trajectories | None = None,
    cutoff: Cutoff | None = None,
) -> Workload:
    """Build the workload of an episode for each start. Each piece returns totals (row, episode)."""
    store = _STORES.get(scenario) or _STORES.setdefault(scenario, _Store(scenario, starts[0]))
    spans = scenario.blocks_of(len(starts))
    genomes = controller.genomes(scenario, spans)
    values = _Inputs(starts, genomes.tables if genomes else {})

    def bind(episodes: range) -> _Bound:
        block = Block(scenario, starts, episodes)
        steering = controller.steering(block)
        watching = [trajectories.recording(block.state)] if trajectories else []
        calls = block.calls(steering, score_every, watching)
        draws = {draw.value.__code__: draw for draw in block.starts.draws}
        assert len(draws) == len(block.starts.draws), "each draw needs a function of its own"
        inputs: dict[Any, np.ndarray] = {name: draw.array for name, draw in draws.items()}
        if genomes is not None:
            inputs |= block.inputs
        outputs = [block.state.totals, *([trajectories.track.positions] if trajectories else [])]
        return _Bound(Template(calls, len(steering), inputs, outputs, store.shared), draws)

    def blocks() -> Iterator[Filling]:
        if genomes is None:
            for episodes in spans:
                yield from values.fillings(bind(episodes), [episodes])
            return
        kind = type(controller), genomes.kind, score_every, trajectories is None
        for form, run in groupby(zip(genomes.forms, spans, strict=True), itemgetter(0)):
            alike = [episodes for _, episodes in run]
            if (bound := store.kept.get((kind, form))) is None:
                store.keep((kind, form), bound := bind(alike[0]))
            yield from values.fillings(bound, alike)

    def totals(piece: Piece) -> np.ndarray:
        return np.concatenate(piece.output(TOTALS), axis=1)

    workload = Workload(blocks(), scenario.arena.robots.count, scenario.steps, totals)
    if cutoff is None or not cutoff.pauses:
        return workload
    return workload._replace(
        finish=lambda piece: cutoff.final(totals(piece), piece.episodes),
        pauses=cutoff.pauses,
        over=lambda piece, step: cutoff.over(totals(piece), piece.episodes, step),
    )


class _Inputs:
    """The values that fill a batch's blocks. They are computed for the whole batch on first use."""

    def __init__(self, starts: Sequence[Start], genomes: Mapping[str, np.ndarray]) -> None:
        self._starts, self._genomes = starts, genomes
        self._tables: dict[tuple[Any, ...], tuple[np.ndarray, dict[Any, int]]] = {}

    def fillings(self, bound: _Bound, blocks: Iterable[range]) -> Iterator[Filling]:
        if (names := tuple(bound.draws)) not in self._tables:
            tables = {**_drawn(bound.draws, self._starts), **self._genomes}
            self._tables[names] = _side_by_side(tables, len(self._starts))
        (values, firsts), template = self._tables[names], bound.template
        columns = np.array(
            [(firsts[name], *own) for name, own in template.inputs.items()], np.int64
        )
        for episodes in blocks:
            yield Filling(template, episodes, values[episodes.start : episodes.stop], columns)


def _drawn(draws: Mapping[Any, Draw], starts: Sequence[Start]) -> dict[Any, np.ndarray]:
    """A search gives many candidates the same start, so each distinct one is drawn from once."""
    distinct = dict(zip(map(id, starts), starts, strict=True))
    rows: Any = slice(None)
    if len(distinct) > 1:
        row_of = {key: row for row, key in enumerate(distinct)}
        rows = np.array([row_of[id(start)] for start in starts])
    return {name: draw.table(distinct.values())[rows] for name, draw in draws.items()}


def _side_by_side(
    tables: Mapping[Any, np.ndarray], episodes: int
) -> tuple[np.ndarray, dict[Any, int]]:
    """The bits of all the tables, as (episode, column), and the first column of each."""
    widths = [table.size // len(table) for table in tables.values()]
    values, firsts, column = np.empty((episodes, sum(widths)), np.uint32), {}, 0
    floats = values.view(np.float32)
    for (name, table), width in zip(tables.items(), widths, strict=True):
        into = values if table.dtype == np.uint32 else floats
        into[:, column : column + width] = table.reshape(len(table), width)
        firsts[name], column = column, column + width
    return values, firsts
