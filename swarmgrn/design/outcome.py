"""What an evolution has found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evolve.analysis.decision import knee
from swarmgrn.design.assessment import Assessment
from swarmgrn.networks.network import Network

WORTH_MORE_NODES = 0.01  # More nodes must improve the fitness by this fraction.


@dataclass(frozen=True)
class Candidate:
    """A controller on an evolution's front.

    Attributes:
        network: The network with its gains, or the circuit.
        fitness: Lower is better.
        objectives: Its further objectives and whatever was limited, by name.
        feasible: Whether it keeps within the limits.
    """

    network: Any
    fitness: float
    objectives: Mapping[str, float] = field(default_factory=dict, hash=False)
    feasible: bool = True

    @property
    def nodes(self) -> int:
        return self.network.nodes


@dataclass(frozen=True)
class Evolution:
    """The front that a search has found, and the controller chosen from it.

    Attributes:
        front: The best trade-offs between fitness, size and any further objectives, smallest first.
        history: (evaluations, best fitness), each time that it fell. An entry that further
            episodes showed to be lucky is dropped.
        evaluations: How many have been spent.
        budget: How many were allowed.
        robot_steps: Simulated by this call; a resumed run skips what its checkpoint holds.
        choice: The index in the front of the one that validation chose; None for the knee.
        assessment: The chosen controller's measures on unseen episodes, once the search has ended.
        good_enough: At this fitness or less, the arenas are too easy to tell controllers apart.
            It is minus infinity if the search or the fitness has no such level.
    """

    front: tuple[Candidate, ...]
    history: tuple[tuple[int, float], ...]
    evaluations: int
    budget: int
    robot_steps: int
    choice: int | None = None
    assessment: Assessment | None = field(default=None, hash=False)
    good_enough: float = -math.inf

    @property
    def chosen(self) -> Candidate:
        """The smallest that validation did not find clearly worse than the best; or the knee."""
        return self.knee if self.choice is None else self.front[self.choice]

    @property
    def knee(self) -> Candidate:
        """The bend of the front, in fitness against nodes.

        A network that cannot sense obstacles is skipped if there is any other, since it is so much
        worse that it would hide the bend. So is one that is no more than 1% fitter than a smaller
        one.
        """
        networks = (c for c in self.front if isinstance(c.network, Network))
        sighted = [c for c in networks if any(n.symbol == "p2" for n in c.network.walk())]
        options: list[Candidate] = []
        for candidate in sighted or self.front:
            if not options or _is_clearly_fitter(candidate, options[-1]):
                options.append(candidate)
        return options[knee(np.array([(option.fitness, option.nodes) for option in options]))]

    @property
    def best(self) -> Any:
        """The chosen `Network` with its gains, or the chosen `Circuit`."""
        return self.chosen.network

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The front's header and rows, as in `front.csv`."""
        header = ["nodes", "fitness", *self.front[0].objectives, "expression"]
        return header, [
            [c.nodes, c.fitness, *c.objectives.values(), one_line(c.network)] for c in self.front
        ]


def _is_clearly_fitter(larger: Candidate, smaller: Candidate) -> bool:
    return larger.fitness < smaller.fitness - WORTH_MORE_NODES * abs(smaller.fitness)


def one_line(controller: object) -> str:
    """A written form, for a cell of a table."""
    return str(controller).replace("\n", "; ")
