"""A gene regulatory network as an expression tree."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from arenas.inputs import values
from arenas.inputs.errors import InputError, quote, unknown
from swarmgrn.networks.gains import NO_GAINS, Gains
from swarmgrn.networks.morphogens import MORPHOGENS, P1, P2, Morphogen, morphogen_named
from swarmgrn.networks.motifs import ALL_MOTIFS, Motif

if TYPE_CHECKING:
    import networkx as nx

MAX_DEPTH = 32
MAX_NODES = 1023


@dataclass(frozen=True, repr=False)
class Network:
    """A network as a tree. A leaf is a morphogen, such as `p1`, and any other node is a gene.

    `str` gives the written form, which `parse_network` reads back exactly.

    Attributes:
        symbol: The name of the morphogen, or of the gene's motif.
        inputs: The networks that the gene reads.
        theta: The gene's threshold.
        gains: The gains that the controller carries, by name. Any other keeps its default.
        definition: The `Morphogen` or `Motif` that `symbol` stands for, where it is a user's own.
    """

    symbol: str
    inputs: tuple["Network", ...] = ()
    theta: float = 0.0
    gains: Mapping[str, float] = NO_GAINS
    definition: Morphogen | Motif | None = None

    def __post_init__(self) -> None:
        if self.definition == part_named(self.symbol):
            object.__setattr__(self, "definition", None)
        if not (part := self.definition or part_named(self.symbol)):
            raise unknown("motif", self.symbol, [*MORPHOGENS, *ALL_MOTIFS])
        if part.name != self.symbol:
            raise InputError(f"the definition is of {part.name}, not of {quote(self.symbol)}")
        inputs = tuple(each.with_gains({}) if each.gains else each for each in self.inputs)
        object.__setattr__(self, "inputs", inputs)
        if not isinstance(self.gains, Gains):
            object.__setattr__(self, "gains", Gains(self.gains) if self.gains else NO_GAINS)
        arity, max_theta = (part.arity, part.max_theta) if isinstance(part, Motif) else (0, 0)
        if len(inputs) != arity:
            wanted = ("no input", "one input", "two inputs", "three inputs")[arity]
            raise InputError(f"{self.symbol} takes {wanted}, not {len(inputs)}")
        theta = values.number(f"the theta of {self.symbol}", self.theta, 0, max_theta)
        object.__setattr__(self, "theta", theta + 0.0)
        if self.depth > MAX_DEPTH or self.nodes > MAX_NODES:
            raise InputError(f"a network is limited to depth {MAX_DEPTH} and {MAX_NODES} nodes")
        for own in self._definitions():
            check_name_is_free(own, (node.part for node in self.walk()))

    def __str__(self) -> str:
        text = self.expression
        if definitions := self._definitions():
            text += f" where {', '.join(map(_written_definition, definitions))}"
        return f"{text} with {self.gains}" if self.gains else text

    def __repr__(self) -> str:
        return f"<Network {self}>"

    def _definitions(self) -> list[Morphogen | Motif]:
        return list(dict.fromkeys(node.definition for node in self.walk() if node.definition))

    @property
    def expression(self) -> str:
        """The tree alone, without its gains or any definitions."""
        if not self.inputs:
            return self.symbol
        theta = np.format_float_positional(self.theta, min_digits=4)
        return f"{self.symbol}({', '.join(each.expression for each in self.inputs)}; {theta})"

    @property
    def part(self) -> Any:
        """The `Morphogen` or the `Motif` at this node."""
        return self.definition or part_named(self.symbol)

    @property
    def morphogens(self) -> list[Morphogen]:
        """p1 and p2, whether it reads them or not, and then any others that it reads."""
        return list(dict.fromkeys([P1, P2, *(n.part for n in self.walk() if not n.inputs)]))

    @property
    def is_classic(self) -> bool:
        """Whether it has no gains, and only p1, p2 and built-in motifs, as format 1 demands."""
        return not self.gains and not self._definitions() and len(self.morphogens) == 2

    def with_gains(self, gains: Mapping[str, float]) -> "Network":
        """The same network with these gains in place of its own.

        Args:
            gains: Numbers by name. Those left out keep their defaults.
        """
        return replace(self, gains=gains)

    def walk(self) -> Iterator["Network"]:
        """Yield every node in prefix order, each before its inputs."""
        yield self
        for source in self.inputs:
            yield from source.walk()

    @property
    def nodes(self) -> int:
        """The number of nodes, genes and morphogens alike, which measures complexity."""
        return 1 + sum(source.nodes for source in self.inputs)

    @property
    def depth(self) -> int:
        return max((1 + source.depth for source in self.inputs), default=0)

    @property
    def genes(self) -> list["Network"]:
        """The genes, each after its inputs, in the order of the thetas. The output is last."""
        earlier = [gene for source in self.inputs for gene in source.genes]
        return [*earlier, self] if self.inputs else []

    @property
    def thetas(self) -> tuple[float, ...]:
        return tuple(gene.theta for gene in self.genes)

    def with_thetas(self, thetas: Iterable[float]) -> "Network":
        """The same shape with other thetas, and the same gains.

        Args:
            thetas: One for each gene, in the order of `genes`.
        """
        thetas = list(thetas)
        if len(thetas) != len(self.genes):
            raise InputError(f"the network has {len(self.genes)} thetas, not {len(thetas)}")
        remaining = iter(thetas)

        def rebuild(node: Network) -> Network:
            inputs = tuple(map(rebuild, node.inputs))
            return replace(node, inputs=inputs, theta=next(remaining)) if inputs else node

        return rebuild(self)

    def steady_state(self, p1: ArrayLike, p2: ArrayLike, **others: ArrayLike) -> np.ndarray:
        """The output M once every gene has settled.

        Args:
            p1: The level of p1, from 0 to 1.
            p2: The level of p2.
            **others: The levels of other morphogens, by name. One that is left out is derived from
                p1 or p2 if it has the same source (`lead` counts as a target at rest), and is
                otherwise 0.
        """
        p1, p2 = np.broadcast_arrays(p1, p2)
        if not self.inputs:
            given = others.get(self.symbol)
            return _level(self.part, p1, p2) if given is None else np.asarray(given) + 0 * p1
        return self.part(self.theta, *(n.steady_state(p1, p2, **others) for n in self.inputs))

    def time_course(self, p1: float, p2: float, times: ArrayLike) -> np.ndarray:
        """Every gene's level (time, gene) under dy/dt = -y + motif, from 0 at time 0.

        Args:
            p1: The level of p1, from 0 to 1. Other morphogens are as in `steady_state`.
            p2: The level of p2.
            times: When to take the levels.
        """
        from swarmgrn.networks.dynamics import time_course  # SciPy's solvers are slow to load

        wired = zip(self.genes, self.wiring(), strict=True)
        genes = [(gene.part, gene.theta, reads) for gene, reads in wired]
        levels = [values.number("p1", p1, 0, 1), values.number("p2", p2, 0, 1)]
        return time_course(genes, [_level(each, *levels) for each in self.morphogens], times)

    def wiring(self) -> list[list[int]]:
        """List each gene's inputs, as indices into `morphogens` followed by `genes`."""
        morphogens = self.morphogens
        sources: list[list[int]] = []

        def number(node: Network) -> int:
            if not node.inputs:
                return morphogens.index(node.part)
            sources.append([number(source) for source in node.inputs])
            return len(morphogens) + len(sources) - 1

        number(self)
        return sources

    def to_networkx(self) -> "nx.MultiDiGraph":
        """The wiring: nodes p1, p2, G1, G2, ... and M with `motif` and `theta`, and an edge for
        each input with its `port` (from 0) and `effect`."""
        import networkx as nx

        genes = self.genes
        leaves = [morphogen.name for morphogen in self.morphogens]
        names = [*leaves, *(f"G{i}" for i in range(1, len(genes))), "M"]
        graph = nx.MultiDiGraph(expression=str(self))
        graph.add_nodes_from(sorted({node.symbol for node in self.walk() if not node.inputs}))
        for name, gene, sources in zip(names[len(leaves) :], genes, self.wiring(), strict=False):
            graph.add_node(name, motif=gene.symbol, theta=gene.theta)
            for port, source in enumerate(sources):
                effect = gene.part.effect(port)
                graph.add_edge(names[source], name, port=port, effect=effect)
        return graph


def part_named(name: object) -> Morphogen | Motif | None:
    """Look up a name that has no definition: a built-in motif or morphogen, or a zone."""
    if not isinstance(name, str) or name.upper() in ALL_MOTIFS:
        return ALL_MOTIFS.get(str(name))
    return morphogen_named(name)


def check_name_is_free(part: Morphogen | Motif, others: Iterable[Morphogen | Motif]) -> None:
    for other in (*MORPHOGENS.values(), *ALL_MOTIFS.values(), *others):
        if other.name.lower() == part.name.lower() and other != part:
            raise InputError(f"the name {part.name} has another meaning already; choose a new one")
    if isinstance(part, Motif) and part.merge and part.name not in ALL_MOTIFS:
        raise InputError(f"{part.name}: a motif of one's own has one input or two")


def _level(morphogen: Morphogen, p1: Any, p2: Any) -> Any:
    if morphogen.follows_target:
        return p1 if morphogen == P1 else p1 ** (P1.length / morphogen.length)
    if morphogen.source == P2.source:
        return p2 if morphogen == P2 else p2 ** (P2.length / morphogen.length)
    return 0.0 * p1


def _written_definition(part: Morphogen | Motif) -> str:
    if isinstance(part, Morphogen):
        return f"{part.name} = {part.source}({part.length!r})"
    terms = [f"s({drive.written()})" for drive in part.drives]
    response = " - ".join(["1", *terms]) if part.inverted else " + ".join(terms)
    return f"{part.name}({', '.join('ab'[: part.arity])}) = {response}"
