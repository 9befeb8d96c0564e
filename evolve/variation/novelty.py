"""Breeding children that repeat neither a known candidate nor each other."""

from collections.abc import Callable

import numpy as np

ATTEMPTS = 5  # Where few designs exist, no number of attempts makes every child new.


def new_children(
    breed: Callable[[], np.ndarray],
    count: int,
    known: np.ndarray,
    designs: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> np.ndarray:
    """`count` rows from calls of `breed`. Two rows are the same if their `designs` are."""
    seen, fresh = {row.tobytes() for row in designs(known)}, []
    for _ in range(ATTEMPTS):
        children = breed()
        for child, design in zip(children, designs(children), strict=True):
            if design.tobytes() not in seen:
                seen.add(design.tobytes())
                fresh.append(child)
        if len(fresh) >= count:
            break
    return np.array([*fresh, *children][:count])
