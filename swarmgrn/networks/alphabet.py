"""Networks encoded as arrays, in which each node is an index into an alphabet of parts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from swarmgrn.networks.morphogens import P1, P2, Morphogen
from swarmgrn.networks.motifs import Motif
from swarmgrn.networks.network import Network


@dataclass(frozen=True)
class Alphabet:
    """The parts that a batch of networks is made of. The morphogens begin with p1 and p2."""

    morphogens: tuple[Morphogen, ...]
    motifs: tuple[Motif, ...] = field(hash=False)  # They are slow to hash, and seldom differ.

    @classmethod
    def of(cls, parts: Iterable[Morphogen | Motif]) -> "Alphabet":
        distinct = dict.fromkeys([P1, P2, *parts])
        morphogens = tuple(part for part in distinct if isinstance(part, Morphogen))
        return cls(morphogens, tuple(part for part in distinct if isinstance(part, Motif)))

    @property
    def parts(self) -> tuple[Morphogen | Motif, ...]:
        return (*self.morphogens, *self.motifs)


@dataclass(frozen=True)
class Encoded:
    """A batch of networks. `symbols` and `thetas` are (network, node), in prefix order.

    Rows of `symbols` are padded with -1.
    """

    alphabet: Alphabet
    symbols: np.ndarray
    thetas: np.ndarray

    def __len__(self) -> int:
        return len(self.symbols)

    def __getitem__(self, rows: slice | np.ndarray) -> "Encoded":
        return Encoded(self.alphabet, self.symbols[rows], self.thetas[rows])

    def network(self, row: int) -> Network:
        stack: list[Network] = []
        for index in np.flatnonzero(self.symbols[row] >= 0)[::-1]:
            part = self.alphabet.parts[self.symbols[row, index]]
            inputs = tuple(stack.pop() for _ in range(getattr(part, "arity", 0)))
            stack.append(Network(part.name, inputs, self.thetas[row, index], definition=part))
        return stack.pop()


def encode(networks: Sequence[Network]) -> Encoded:
    walks = [list(network.walk()) for network in networks]
    alphabet = Alphabet.of(node.part for walk in walks for node in walk)
    indices = {part: position for position, part in enumerate(alphabet.parts)}
    symbols = np.full((len(walks), max(map(len, walks))), -1)
    thetas = np.zeros(symbols.shape)
    for row, walk in enumerate(walks):
        symbols[row, : len(walk)] = [indices[node.part] for node in walk]
        thetas[row, : len(walk)] = [node.theta for node in walk]
    return Encoded(alphabet, symbols, thetas)


def gene_indices(network: Network, first: int = 0) -> list[int]:
    """Return the prefix-order index of each of `network.genes`, counting from `first`."""
    indices, position = [], first + 1
    for source in network.inputs:
        indices += gene_indices(source, position)
        position += source.nodes
    return [*indices, first] if network.inputs else []
