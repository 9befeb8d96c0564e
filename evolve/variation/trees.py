"""Growing, crossing and mutating trees, with DEAP's genetic programming."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from deap import gp

from evolve.settings import SettingError, whole
from evolve.trees import EMPTY, Grammar, pack

MAX_NODES = 1023
MUTATION_DEPTH = 2

_RANDOM_MODULE = threading.Lock()


class _Node(NamedTuple):
    """A node as DEAP reads it. Its parameter goes with it through crossover."""

    symbol: int
    parameter: float
    arity: int
    args: tuple[type, ...]
    ret: type = object


class Breeder:
    """A source of random and bred trees within the depth limits. A lone terminal has depth 0."""

    def __init__(self, grammar: Grammar, min_depth: int, max_depth: int) -> None:
        self.grammar = grammar
        self.min_depth = whole("min_depth", min_depth, 0, 32)
        self.max_depth = whole("max_depth", max_depth, max(min_depth, 1), 32)
        widest = max(symbol.arity for symbol in grammar.symbols)
        self.width = sum(widest**level for level in range(max_depth + 1))
        if self.width > MAX_NODES:
            raise SettingError(
                f"max_depth {max_depth} allows trees of {self.width:,} nodes; "
                f"the limit is {MAX_NODES:,}"
            )
        self._kinds = [
            _Node(index, 0.0, symbol.arity, (object,) * symbol.arity)
            for index, symbol in enumerate(grammar.symbols)
        ]
        terminals = [kind for kind in self._kinds if kind.arity == 0]
        # DEAP's own PrimitiveSet is built for compiling trees with eval, which we never do.
        self._primitives = SimpleNamespace(
            ret=object,
            terminals={object: terminals},
            primitives={object: [kind for kind in self._kinds if kind.arity > 0]},
            terminalRatio=len(terminals) / len(self._kinds),
        )

    def plant(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Ramped half-and-half trees (Koza 1992), with uniform parameters."""
        with _seeded_random_module(rng):
            return self._pack([self._grow(self.min_depth, self.max_depth) for _ in range(count)])

    def breed(
        self,
        parents: np.ndarray,
        crossover_rate: float,
        mutation_rate: float,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """A child for each parent. A child that is too deep or shallow reverts to its parent."""
        originals = [self._unpack(row) for row in parents]
        children = [gp.PrimitiveTree(tree) for tree in originals]
        with _seeded_random_module(rng):
            for pair in zip(children[0::2], children[1::2], strict=False):
                if random.random() < crossover_rate:
                    gp.cxOnePoint(*pair)
            for child in children:
                if random.random() < mutation_rate:
                    gp.mutUniform(
                        child, lambda **_: self._grow(0, MUTATION_DEPTH), self._primitives
                    )
        return self._pack(
            [
                child if self.min_depth <= child.height <= self.max_depth else original
                for child, original in zip(children, originals, strict=True)
            ]
        )

    def _grow(self, min_depth: int, max_depth: int) -> list[_Node]:
        return [
            kind._replace(parameter=random.uniform(*self.grammar.symbols[kind.symbol].bounds))
            for kind in gp.genHalfAndHalf(self._primitives, min_depth, max_depth)
        ]

    def _unpack(self, row: np.ndarray) -> list[_Node]:
        nodes = row[row["symbol"] != EMPTY].tolist()
        return [_Node(symbol, parameter, *self._kinds[symbol][2:]) for symbol, parameter in nodes]

    def _pack(self, trees: list[Any]) -> np.ndarray:
        return pack([[node[:2] for node in tree] for tree in trees], self.width)


@contextmanager
def _seeded_random_module(rng: np.random.Generator) -> Iterator[None]:
    """DEAP draws from the `random` module: seed that from our generator, then put it back."""
    with _RANDOM_MODULE:
        before = random.getstate()
        random.seed(int(rng.integers(2**63)))
        try:
            yield
        finally:
            random.setstate(before)
