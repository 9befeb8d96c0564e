import os
import subprocess
import sys

import numpy as np
import pytest

from sim.backend.x86 import best_form

PROGRAM = """
import sys
import numba
import numpy as np
from sim.backend import lanes
from sim.backend.lanes import byte_sum, first_lane, load, store, where

@numba.njit
def work(x, y, out):
    a, b = load(x, 0), load(y, 0)
    for row, mask in enumerate((a < b, a <= b, a > b, a >= b, a == b, ~(a < b) & (a == a))):
        store(out, row, where(mask, 1.0, 0.0))
    store(out, 6, byte_sum(a))
    store(out, 7, first_lane(a == 7.0) + 100 * bool(a > 1e9) + 1000 * bool(a == 8.0))

x, y = np.load(sys.argv[1])
out = lanes.zeros(8)
work(x, y, out)
np.save(sys.argv[1], out)
print(type(lanes.form).__name__)
"""


@pytest.mark.parametrize("processor", [{}, {"NUMBA_CPU_NAME": "generic"}], ids=["own", "generic"])
def test_each_form_of_lanes_agrees_with_numpy(tmp_path, processor):
    x, y = np.random.default_rng(0).integers(-2, 3, (2, 1, 16)).astype(np.float32)
    x[0, [2, 11, 13]], y[0, 9] = (np.nan, 7, -np.inf), np.nan
    np.save(path := tmp_path / "numbers.npy", [x, y])
    command = [sys.executable, "-c", PROGRAM, path]
    form = subprocess.check_output(command, env=os.environ | processor, text=True).strip()
    assert form == ("Vectors" if processor else type(best_form()).__name__)
    masks = x < y, x <= y, x > y, x >= y, x == y, ~(x < y) & (x == x)
    sums = x.view(np.uint8).reshape(1, 16, 4).sum(axis=2)
    assert (np.load(path) == np.vstack([*masks, sums, np.full(16, 11)])).all()
