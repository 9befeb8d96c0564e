"""A gene regulatory network as an expression tree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown
from swarmgrn.networks.motifs import ALL_MOTIFS, MORPHOGENS, SYMBOLS

if TYPE_CHECKING:
    import networkx as nx

MAX_DEPTH = 32
MAX_NODES = 1023


@dataclass(frozen=True, repr=False)
class Network:
    """A morphogen (`p1` for targets, `p2` for obstacles), or a gene and the networks it reads.

    `str` gives the written form, which `parse_network` reads back exactly.
    """

    symbol: str
    inputs: tuple["Network", ...] = ()
    theta: float = 0.0

    def __post_init__(self) -> None:
        if self.symbol not in SYMBOLS:
            raise unknown("motif", self.symbol, SYMBOLS)
        object.__setattr__(self, "inputs", tuple(self.inputs))
        motif = ALL_MOTIFS.get(self.symbol)
        arity, max_theta = (motif.arity, motif.max_theta) if motif else (0, 0)
        if len(self.inputs) != arity:
            wanted = ("no input", "one input", "two inputs", "three inputs")[arity]
            raise InputError(f"{self.symbol} takes {wanted}, not {len(self.inputs)}")
        theta = values.number(f"the theta of {self.symbol}", self.theta, 0, max_theta)
        object.__setattr__(self, "theta", theta + 0.0)
        if self.depth > MAX_DEPTH or self.nodes > MAX_NODES:
            raise InputError(f"a network is limited to depth {MAX_DEPTH} and {MAX_NODES} nodes")

    def __str__(self) -> str:
        if not self.inputs:
            return self.symbol
        theta = np.format_float_positional(self.theta, min_digits=4)
        return f"{self.symbol}({', '.join(map(str, self.inputs))}; {theta})"

    def __repr__(self) -> str:
        return f"<Network {self}>"

    def walk(self) -> Iterator["Network"]:
        """Every node, each before its inputs."""
        yield self
        for source in self.inputs:
            yield from source.walk()

    @property
    def nodes(self) -> int:
        """The complexity: genes and morphogens both count."""
        return 1 + sum(source.nodes for source in self.inputs)

    @property
    def depth(self) -> int:
        return max((1 + source.depth for source in self.inputs), default=0)

    @property
    def genes(self) -> list["Network"]:
        """Each after the genes that it reads, as their thetas are written; the output is last."""
        earlier = [gene for source in self.inputs for gene in source.genes]
        return [*earlier, self] if self.inputs else []

    @property
    def thetas(self) -> tuple[float, ...]:
        return tuple(gene.theta for gene in self.genes)

    def with_thetas(self, thetas: Iterable[float]) -> "Network":
        """The same shape with other thetas, in the order of `genes`."""
        thetas = list(thetas)
        if len(thetas) != len(self.genes):
            raise InputError(f"the network has {len(self.genes)} thetas, not {len(thetas)}")
        remaining = iter(thetas)

        def rebuild(node: Network) -> Network:
            inputs = tuple(map(rebuild, node.inputs))
            return Network(node.symbol, inputs, next(remaining)) if inputs else node

        return rebuild(self)

    def steady_state(self, p1: ArrayLike, p2: ArrayLike) -> np.ndarray:
        """The output M once every gene has settled."""
        p1, p2 = np.broadcast_arrays(p1, p2)
        if not self.inputs:
            return (p1, p2)[MORPHOGENS.index(self.symbol)]
        return ALL_MOTIFS[self.symbol](self.theta, *(n.steady_state(p1, p2) for n in self.inputs))

    def time_course(self, p1: float, p2: float, times: ArrayLike) -> np.ndarray:
        """Every gene's level (time, gene) under dy/dt = -y + motif, from 0 at time 0."""
        from swarmgrn.networks.dynamics import time_course  # SciPy's solvers are slow to load

        wired = zip(self.genes, self.wiring(), strict=True)
        genes = [(ALL_MOTIFS[gene.symbol], gene.theta, reads) for gene, reads in wired]
        return time_course(genes, p1, p2, times)

    def wiring(self) -> list[list[int]]:
        """For each gene, what it reads: 0 for p1, 1 for p2, and 2 + i for gene i."""
        sources: list[list[int]] = []

        def number(node: Network) -> int:
            if not node.inputs:
                return MORPHOGENS.index(node.symbol)
            sources.append([number(source) for source in node.inputs])
            return len(MORPHOGENS) + len(sources) - 1

        number(self)
        return sources

    def to_networkx(self) -> "nx.MultiDiGraph":
        """The wiring: nodes p1, p2, G1, G2, ... and M with `motif` and `theta`, and an edge for
        each input with its `port` (from 0) and `effect`."""
        import networkx as nx

        genes = self.genes
        names = [*MORPHOGENS, *(f"G{i}" for i in range(1, len(genes))), "M"]
        graph = nx.MultiDiGraph(expression=str(self))
        graph.add_nodes_from(sorted({node.symbol for node in self.walk() if not node.inputs}))
        for name, gene, sources in zip(names[2:], genes, self.wiring(), strict=False):
            graph.add_node(name, motif=gene.symbol, theta=gene.theta)
            for port, source in enumerate(sources):
                effect = ALL_MOTIFS[gene.symbol].effect(port)
                graph.add_edge(names[source], name, port=port, effect=effect)
        return graph


def encode(networks: Iterable[Network]) -> tuple[np.ndarray, np.ndarray]:
    """Arrays (network, node) of places in SYMBOLS and of thetas, as walked and padded with -1."""
    walks = [list(network.walk()) for network in networks]
    symbols = np.full((len(walks), max(map(len, walks))), -1)
    thetas = np.zeros(symbols.shape)
    for row, walk in enumerate(walks):
        symbols[row, : len(walk)] = [SYMBOLS.index(node.symbol) for node in walk]
        thetas[row, : len(walk)] = [node.theta for node in walk]
    return symbols, thetas


def decode(symbols: np.ndarray, thetas: np.ndarray) -> Network:
    """The network in one row of `encode`'s arrays."""
    stack: list[Network] = []
    for index in np.flatnonzero(symbols >= 0)[::-1]:
        symbol = SYMBOLS[symbols[index]]
        arity = ALL_MOTIFS[symbol].arity if symbol in ALL_MOTIFS else 0
        stack.append(Network(symbol, tuple(stack.pop() for _ in range(arity)), thetas[index]))
    return stack.pop()
