"""Realistic robot-steps a second in `batch_env` on one core, beside VMAS with a lidar.

VMAS runs in the interpreter that VMAS_PYTHON names, or else in this one. See `simulators`.
The table has the faster of its two set-ups. docs/reference/learning.md says how the work differs.
"""

from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.peers import RING_SENSORS, SENSORS, best_rate
from benchmarks.simulators import ARENA, PEERS, peer_rates
from benchmarks.tables import report

BATCHES = (256, 1000)


def main() -> None:
    version, theirs = peer_rates("VMAS", [RING_SENSORS, SENSORS])
    best = max(theirs.values(), default=0)
    rates = {f"VMAS {version}, {PEERS['VMAS'][n]}": r for n, r in theirs.items() if r == best}
    for episodes in BATCHES:
        env = swarmgrn.batch_env(ARENA, episodes, conditions="realistic")
        rates[f"`batch_env`, {episodes:,} episodes"] = best_rate(partial(_run, env))
    rows = [
        (name, f"{rate:,.0f}", f"{rate / best:.1f}" if best else "") for name, rate in rates.items()
    ]
    header = ("environment", "robot-steps a second", "times VMAS")
    report("environments", header, rows, "One core", is_whole=bool(theirs))


def _run(env: Any) -> int:
    distance, vx = map(env.observation_names.index, ("distance", "target_vx"))
    seen, _ = env.reset(seed=0)
    for _ in range(env.max_steps):
        actions = np.stack([seen[..., vx] + 2 * (seen[..., distance] - 1), seen[..., vx + 1]], -1)
        seen = env.step(actions)[0]
    return env.max_steps * seen[..., 0].size


if __name__ == "__main__":
    main()
