"""Expression trees as rows of an array, so that they share the core with real vectors.

A row lists a tree's nodes in prefix order, and is padded with EMPTY. A node has a `symbol`, which
is an index into the grammar, and one real `parameter`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from evolve.problem import Box
from evolve.settings import SettingError

NODE = np.dtype([("symbol", np.int16), ("parameter", np.float64)])
EMPTY = -1


@dataclass(frozen=True)
class Symbol:
    """One kind of node in a tree: an operator, or with no inputs a terminal.

    Attributes:
        name: The symbol's key in the `meanings` of `Grammar.compute`.
        arity: How many inputs it has.
        bounds: The range of its one real parameter. Equal bounds mean that it has none.
    """

    name: str
    arity: int = 0
    bounds: tuple[float, float] = (0.0, 0.0)


class Grammar:
    """The symbols that trees are made of.

    A tree is a row of nodes in prefix order. A node has the fields `symbol`, which is an index into
    the grammar, and `parameter`. The row is padded with nodes whose symbol is -1.

    Args:
        symbols: At least one terminal and one operator, each with a name of its own.
    """

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols = tuple(symbols)
        arities = [symbol.arity for symbol in self.symbols]
        if 0 not in arities or max(arities) == 0:
            raise SettingError("a grammar needs at least one terminal and one operator")
        if len({symbol.name for symbol in self.symbols}) < len(self.symbols):
            raise SettingError("each symbol of a grammar needs a name of its own")
        # One more entry at the end, for EMPTY to index.
        self._box = Box(*np.transpose([*(symbol.bounds for symbol in self.symbols), (0, 0)]))

    def bounds(self, trees: np.ndarray) -> Box:
        """The bounds of every node's parameter.

        Args:
            trees: A tree, or rows of trees.
        """
        return Box(self._box.lower[trees["symbol"]], self._box.upper[trees["symbol"]])

    def compute(self, tree: np.ndarray, meanings: Mapping[str, Callable[..., Any]]) -> Any:
        """A tree's value.

        Args:
            tree: One row of nodes.
            meanings: For each symbol's name, a function `(parameter, *inputs)` that gives a node's
                value.
        """
        stack: list[Any] = []
        for index, parameter in reversed(tree[tree["symbol"] != EMPTY].tolist()):
            symbol = self.symbols[index]
            inputs = [stack.pop() for _ in range(symbol.arity)]
            stack.append(meanings[symbol.name](parameter, *inputs))
        return stack.pop()


def sizes(trees: np.ndarray) -> np.ndarray:
    """The nodes in each tree, terminals included."""
    return (trees["symbol"] != EMPTY).sum(axis=-1)


def pack(trees: Sequence[Sequence[tuple[int, float]]], width: int) -> np.ndarray:
    rows = np.zeros((len(trees), width), dtype=NODE)
    rows["symbol"] = EMPTY
    for row, tree in zip(rows, trees, strict=True):
        row[: len(tree)] = list(tree)
    return rows
