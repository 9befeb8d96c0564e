"""Realistic robot-steps a second in `batch_env` on one core, beside VMAS with a lidar.

VMAS runs in the interpreter that VMAS_PYTHON names, or else in this one. See `simulators`.
"""

from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.peers import RING_SENSORS, SENSORS, best_rate
from benchmarks.simulators import ARENA, PEERS, peer_rates
from swarmgrn.cli.output import print_table

BATCHES = (256, 1000)
DIFFERENCES = f"""\
swarmgrn runs whole episodes of `{ARENA}` with 20 robots, resets included, and gives 48 observations
for each robot and a reward at every step. VMAS gives its 16 rays, and has no wall, noise or reward.
On both sides the time includes a rule that rings the target. Each figure is the best of three
rounds, in CPU time."""


def main() -> None:
    version, theirs = peer_rates("VMAS", [RING_SENSORS, SENSORS])
    rates = {f"VMAS {version}, {PEERS['VMAS'][name]}": rate for name, rate in theirs.items()}
    for episodes in BATCHES:
        env = swarmgrn.batch_env(ARENA, episodes, conditions="realistic")
        rates[f"batch_env, {episodes:,} episodes"] = best_rate(partial(_run, env))
    best = max(theirs.values(), default=0)
    rows = [
        (name, f"{rate:,.0f}", f"{rate / best:.1f}" if best else "") for name, rate in rates.items()
    ]
    print_table(("environment", "robot-steps a second", "times VMAS's best"), rows, "One core")
    print(DIFFERENCES)


def _run(env: Any) -> int:
    distance, vx = map(env.observation_names.index, ("distance", "target_vx"))
    seen, _ = env.reset(seed=0)
    for _ in range(env.max_steps):
        actions = np.stack([seen[..., vx] + 2 * (seen[..., distance] - 1), seen[..., vx + 1]], -1)
        seen = env.step(actions)[0]
    return env.max_steps * seen[..., 0].size


if __name__ == "__main__":
    main()
