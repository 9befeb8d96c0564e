"""What an evolution has found."""

from dataclasses import dataclass

import numpy as np

from evolve.analysis.decision import knee
from swarmgrn.networks.network import Network

WORTH_MORE_NODES = 0.99


@dataclass(frozen=True)
class Candidate:
    network: Network
    fitness: float
    """Lower is better."""

    @property
    def nodes(self) -> int:
        return self.network.nodes


@dataclass(frozen=True)
class Evolution:
    front: tuple[Candidate, ...]
    """The best trade-offs between fitness and size, smallest first."""
    history: tuple[tuple[int, float], ...]
    """(evaluations, best fitness), each time that it fell."""
    evaluations: int
    budget: int
    robot_steps: int
    """Simulated by this call; a resumed run does not repeat what its checkpoint holds."""

    @property
    def chosen(self) -> Candidate:
        """The knee of the front.

        A network that cannot sense obstacles is passed over if there is any other. It is so much
        worse that it would flatten the rest of the front, and hide the bend. So is one that is
        no more than 1% fitter than a smaller one.
        """
        sighted = [c for c in self.front if any(n.symbol == "p2" for n in c.network.walk())]
        options: list[Candidate] = []
        for candidate in sighted or self.front:
            if not options or candidate.fitness < WORTH_MORE_NODES * options[-1].fitness:
                options.append(candidate)
        return options[knee(np.array([(option.fitness, option.nodes) for option in options]))]

    @property
    def best(self) -> Network:
        """The chosen network."""
        return self.chosen.network
