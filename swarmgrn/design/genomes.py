"""Controllers as rows of numbers: the gains, and then a network's nodes or a rival's parameters."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evolve.problem import Box
from evolve.trees import Grammar, Symbol
from swarmgrn.control.compiled import BuiltInController
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.pattern.kind import GeneController
from swarmgrn.control.pattern.upper_layer import draws_a_pattern
from swarmgrn.control.rivals.baseline import Baseline, bounds_of
from swarmgrn.control.rivals.kind import RivalController
from swarmgrn.networks.alphabet import Alphabet, Encoded, encode, gene_indices
from swarmgrn.networks.gains import GAINS, default_gains
from swarmgrn.networks.network import Network

# Numbers are rounded before they are scored, so that the controller written down is the one scored.
DECIMALS = 4
GAIN_DIGITS = 3
FIRST_STEP = 0.12  # A fraction of a range: about a factor of 1.7 in a gain.
BODY = len(GAINS)  # the first column after the gains


class Family(ABC):
    """How the rows of one search encode controllers."""

    # Whether a block should hold many rows in one episode, rather than one row in many. Lanes that
    # share an episode lose the same messages, and so skip the same work.
    shares_episodes = False

    @abstractmethod
    def batch(self, rows: np.ndarray) -> BuiltInController: ...

    @abstractmethod
    def controller(self, row: np.ndarray) -> Network | Baseline: ...

    def tunable(self, row: np.ndarray) -> tuple[np.ndarray, Box]:
        """The columns of its body that hold real numbers, and their bounds."""
        raise NotImplementedError

    def spelling(self, rows: np.ndarray) -> bytes:
        """Serialise rows for a checksum.

        Default gains are omitted, so that a release may add more.
        """
        return rows[~np.isnan(rows)].tobytes()

    def is_valid(self, rows: np.ndarray) -> np.ndarray:
        return np.ones(len(rows), bool)

    def batches(self, rows: np.ndarray) -> list[np.ndarray]:
        """Split the rows into those that may share a batch, and return each part's indices."""
        return [np.arange(len(rows))]

    def running_order(self, rows: np.ndarray) -> np.ndarray:
        """The indices of the valid rows, with those that run fastest together side by side."""
        return np.flatnonzero(self.is_valid(rows))


@dataclass(frozen=True)
class Networks(Family):
    """Rows that encode networks: after the gains, a symbol for each node, then a theta for each."""

    alphabet: Alphabet

    @property
    def grammar(self) -> Grammar:
        leaves = [Symbol(each.name) for each in self.alphabet.morphogens]
        genes = [Symbol(m.name, m.arity, (0.0, m.max_theta)) for m in self.alphabet.motifs]
        return Grammar([*leaves, *genes])

    def encoded(self, rows: np.ndarray) -> Encoded:
        thetas = (BODY + rows.shape[1]) // 2
        used = np.count_nonzero(rows[:, BODY:thetas].max(axis=0) >= 0)
        symbols = rows[:, BODY : BODY + used].astype(int)
        return Encoded(self.alphabet, symbols, rows[:, thetas : thetas + used])

    def nodes(self, rows: np.ndarray) -> np.ndarray:
        return (rows[:, BODY : (BODY + rows.shape[1]) // 2] >= 0).sum(axis=1)

    def batch(self, rows: np.ndarray) -> GeneController:
        return GeneController(rows[:, :BODY], self.encoded(rows))

    def controller(self, row: np.ndarray) -> Network:
        return self.network(row).with_gains(gains_in(row))

    def network(self, row: np.ndarray) -> Network:
        """The row's network, without its gains."""
        return self.encoded(row[None]).network(0)

    def row(self, network: Network, like: np.ndarray) -> np.ndarray:
        """The network in a row with the gains and the width of `like`."""
        symbols, thetas = body = np.zeros((2, (len(like) - BODY) // 2))
        symbols[:] = -1
        for index, node in enumerate(network.walk()):
            symbols[index], thetas[index] = self.alphabet.parts.index(node.part), node.theta
        return np.append(like[:BODY], body)

    def tunable(self, row: np.ndarray) -> tuple[np.ndarray, Box]:
        """Return the columns of the thetas, in the order of `genes`, and their bounds."""
        network = self.network(row)
        # A box cannot be empty. A lone morphogen gets one bound, which no column uses.
        upper = [gene.part.max_theta for gene in network.genes] or [1.0]
        genes = np.array(gene_indices(network), int)
        return (BODY + len(row)) // 2 + genes, Box(np.zeros(len(upper)), upper)

    def is_valid(self, rows: np.ndarray) -> np.ndarray:
        return draws_a_pattern(self.encoded(rows))

    def running_order(self, rows: np.ndarray) -> np.ndarray:
        return running_order(self.encoded(rows))


def running_order(networks: Encoded) -> np.ndarray:
    """The indices of the networks that draw a pattern, largest first and grouped by shape.

    A block runs at the pace of its largest network, and fastest when all share a shape.
    """
    order = np.lexsort((*networks.symbols.T, (networks.symbols < 0).sum(axis=1)))
    return order[draws_a_pattern(networks)[order]]


@dataclass(frozen=True)
class Rivals(Family):
    kind: str

    def batch(self, rows: np.ndarray) -> RivalController:
        return RivalController(rows[:, :BODY], self.kind, rows[:, BODY:])

    def controller(self, row: np.ndarray) -> Baseline:
        return Baseline(self.kind, tuple(row[BODY:].tolist()), gains_in(row))

    def tunable(self, row: np.ndarray) -> tuple[np.ndarray, Box]:
        return np.arange(BODY, len(row)), Box(*np.transpose(list(bounds_of(self.kind).values())))


def genome_of(controller: Network | Baseline) -> tuple[Family, np.ndarray]:
    gains = gain_row(controller.gains)
    if isinstance(controller, Baseline):
        return Rivals(controller.kind), np.append(gains, controller.parameters)
    encoded = encode([controller])
    return Networks(encoded.alphabet), np.concatenate([gains, *encoded.symbols, *encoded.thetas])


def gains_in(row: np.ndarray) -> Mapping[str, float]:
    return {name: gain for name, gain in zip(GAINS, row.tolist(), strict=False) if gain == gain}


class GainSpace:
    """The gains that are searched, each as a share of its range on a log scale."""

    def __init__(self, names: Sequence[str], realistic: bool) -> None:
        self.columns = np.array([list(GAINS).index(name) for name in names], int)
        self._low, self._high = (
            np.array([getattr(GAINS[n], end) for n in names]) for end in ("low", "high")
        )
        defaults = default_gains(realistic)
        self._defaults = np.array([defaults[name] or GAINS[name].start for name in names])
        self._ratios = self._high / self._low
        self.default_shares = self.shares(np.full(BODY, np.nan))

    def __len__(self) -> int:
        return len(self.columns)

    def shares(self, row: np.ndarray) -> np.ndarray:
        gains = np.where(np.isnan(row[self.columns]), self._defaults, row[self.columns])
        return (np.log(gains / self._low) / np.log(self._ratios)).clip(0, 1)

    def gains(self, shares: np.ndarray) -> np.ndarray:
        gains = self._low * self._ratios**shares
        scale = 10.0 ** (GAIN_DIGITS - 1 - np.floor(np.log10(gains)))
        return (np.rint(gains * scale) / scale).clip(self._low, self._high)


class Variations:
    """The controllers that differ from one row in their gains and their real numbers.

    Each is a point of the unit cube: the gains' shares, and then those of the numbers.
    """

    first_step = FIRST_STEP

    def __init__(self, family: Family, row: np.ndarray, space: GainSpace) -> None:
        self.original, self.space = row, space
        self._columns, self._box = family.tunable(row)
        own = (row[self._columns] - self._box.lower) / self._box.span
        self.start = np.append(space.shares(row), own)
        self.cube = Box(np.zeros(len(self.start)), np.ones(len(self.start)))

    def rows(self, points: np.ndarray) -> np.ndarray:
        rows, box, gains = self.original[None].repeat(len(points), 0), self._box, len(self.space)
        rows[:, self.space.columns] = self.space.gains(points[:, :gains])
        numbers = box.lower + points[:, gains:] * box.span
        rows[:, self._columns] = box.clip(numbers.round(DECIMALS))
        return rows
