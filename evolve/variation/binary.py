"""Binary coding: each variable is a plain binary number of some bits, spread over its bounds."""

import numpy as np

from evolve.problem import Box
from evolve.settings import real, whole


class BinaryCoding:
    """Sampling, crossover and mutation of bit strings.

    A variable's bits can be read back from its value, so populations hold real vectors only.
    `mutation_rate` is for each bit, and defaults to 1 / (the length of the string).
    """

    def __init__(
        self,
        box: Box,
        rng: np.random.Generator,
        bits: int,
        crossover_rate: float,
        mutation_rate: float | None,
    ) -> None:
        self.box, self.rng = box, rng
        self.bits = whole("bits", bits, 1, 50)
        self.length = self.bits * len(box.lower)
        self.crossover_rate = real("crossover_rate", crossover_rate, 0, 1)
        rate = 1 / self.length if mutation_rate is None else mutation_rate
        self.mutation_rate = real("mutation_rate", rate, 0, 1)
        self._unit = box.span / (2**self.bits - 1)

    def decode(self, codes: np.ndarray) -> np.ndarray:
        return np.minimum(self.box.lower + codes * self._unit, self.box.upper)

    def encode(self, variables: np.ndarray) -> np.ndarray:
        indices = (variables - self.box.lower) / np.where(self._unit > 0, self._unit, 1)
        return np.rint(indices).astype(np.int64).clip(0, 2**self.bits - 1)

    def sample(self, count: int) -> np.ndarray:
        return self.decode(self.rng.integers(2**self.bits, size=(count, len(self._unit))))

    def flips(self, count: int) -> np.ndarray:
        """Masks that mutate `count` strings by exclusive or."""
        total = count * self.length
        indices = self.rng.choice(
            total, self.rng.binomial(total, self.mutation_rate), replace=False
        )
        masks = np.zeros(total // self.bits, dtype=np.int64)
        np.bitwise_or.at(masks, indices // self.bits, 1 << indices % self.bits)
        return masks.reshape(count, len(self._unit))

    def breed(self, parents: np.ndarray) -> np.ndarray:
        """Two children from each pair of neighbouring rows: one-point crossover, then bit flips."""
        codes, pairs = self.encode(parents), len(parents) // 2
        cuts = self.rng.integers(1, max(self.length, 2), size=(pairs, 1))
        cuts[self.rng.random(pairs) >= self.crossover_rate] = self.length
        ends = self.bits * np.arange(1, codes.shape[1] + 1)
        tails = (1 << (ends - cuts).clip(0, self.bits)) - 1
        swapped = (codes[0::2] ^ codes[1::2]) & tails
        return self.decode(codes ^ swapped.repeat(2, axis=0) ^ self.flips(len(codes)))
