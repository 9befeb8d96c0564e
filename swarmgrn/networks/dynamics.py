"""The gene equations in time (table 2-1 of the Shantou thesis, 2020)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from arenas.inputs.errors import InputError
from swarmgrn.networks.motifs import Motif

Gene = tuple[Motif, float, list[int]]  # A motif, its theta, and the indices of its inputs.


def time_course(genes: list[Gene], morphogens: list[float], times: ArrayLike) -> np.ndarray:
    times = np.atleast_1d(np.asarray(times, dtype=float))
    if times.ndim != 1 or times.size == 0 or not (np.isfinite(times) & (times >= 0)).all():
        raise InputError("times must be a list of finite numbers, none negative")
    if not genes or times.max() == 0:
        return np.zeros((len(times), len(genes)))

    def rates(_: float, y: np.ndarray) -> np.ndarray:
        levels = np.append(morphogens, y)
        return -y + [motif(theta, *levels[reads]) for motif, theta, reads in genes]

    start = np.zeros(len(genes))
    solution = solve_ivp(
        rates, (0, times.max()), start, "LSODA", dense_output=True, rtol=1e-9, atol=1e-12
    )
    return solution.sol(times).T
