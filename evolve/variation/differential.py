"""Classic differential evolution, for one population or many side by side."""

import numpy as np

from evolve.problem import Box


def differential_trials(
    members: np.ndarray, box: Box, weight: float, rate: float, rng: np.random.Generator
) -> np.ndarray:
    """A DE/rand/1/bin trial for each member (Storn and Price 1997).

    `members` is (member, variable), or (member, group, variable) for separate populations.
    """
    base, plus, minus = (
        np.take_along_axis(members, donor[..., None], axis=0)
        for donor in _three_others(members.shape[:-1], rng)
    )
    draws = np.where(box.span > 0, rng.random(members.shape), np.inf)
    # The lowest draw always crosses, so every trial changes a variable that is free to change.
    crossed = (draws < rate) | (draws == draws.min(axis=-1, keepdims=True))
    return box.clip(np.where(crossed, base + weight * (plus - minus), members))


def _three_others(shape: tuple[int, ...], rng: np.random.Generator) -> list[np.ndarray]:
    """For each member, three more along the first axis, all four different."""
    taken = [np.indices(shape)[0]]
    for _ in range(3):
        choice = rng.integers(shape[0] - len(taken), size=shape)
        for index in np.sort(taken, axis=0):
            choice += choice >= index
        taken.append(choice)
    return taken[1:]
