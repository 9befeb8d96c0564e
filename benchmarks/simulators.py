"""Robot-steps a second on one core with 20 robots, beside ir-sim, VMAS and swarmsim.

They do different work, which docs/results/speed.md describes.

Each peer runs in the interpreter that a variable names, or else in this one. swarmsim needs
Python 3.12, and VMAS needs only the CPU build of PyTorch:

    python3.12 -m venv peers
    peers/bin/pip install ir-sim vmas swarmsim
    export IRSIM_PYTHON=peers/bin/python VMAS_PYTHON=peers/bin/python
    export SWARMSIM_PYTHON=peers/bin/python
    python -m benchmarks simulators
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import swarmgrn
from arenas.catalog import ArenaLike
from benchmarks.peers import LEAN, NO_CONTACTS, RING, RING_SENSORS, SENSORS, best_rate
from benchmarks.tables import report

NETWORK, ARENA, EPISODES = "XNOR(p2, NEG(NEG(p1; 0.49); 0.72); 1.19)", "tunnel", 1000
PEERS = {
    "ir-sim": {LEAN: "one world", SENSORS: "one world, a 16-ray lidar"},
    "swarmsim": {LEAN: "one world", SENSORS: "one world, one yes-or-no cone"},
    "VMAS": {
        RING: "1,000 worlds, ringing a target",
        LEAN: "1,000 worlds",
        NO_CONTACTS: "1,000 worlds, contacts switched off",
        RING_SENSORS: "1,000 worlds, a 16-ray lidar, ringing a target",
        SENSORS: "1,000 worlds, a 16-ray lidar",
    },
}


def main() -> None:
    ours = {conditions: _our_rate(conditions) for conditions in ("ideal", "realistic")}
    rows = [(conditions, "swarmgrn", "", f"{rate:,.0f}", "") for conditions, rate in ours.items()]
    for peer, set_ups in PEERS.items():
        version, rates = peer_rates(peer, set_ups)
        for set_up, rate in rates.items():
            conditions = "realistic" if set_up in (SENSORS, RING_SENSORS) else "ideal"
            metrics = f"{rate:,.0f}", f"{ours[conditions] / rate:,.1f}"
            rows.append((conditions, f"{peer} {version}", set_ups[set_up], *metrics))
    headers = ("conditions", "simulator", "set-up", "robot-steps a second", "ours / theirs")
    has_every_peer = len(rows) == len(ours) + sum(map(len, PEERS.values()))
    rows.sort(key=lambda row: row[0])
    report("simulators", headers, rows, "One core, 20 robots", is_whole=has_every_peer)


def run_batch(arena: ArenaLike, conditions: str, episodes: int) -> int:
    """Run episodes on one core, and return the robot-steps taken."""
    runs = swarmgrn.simulate_many(NETWORK, arena, range(episodes), conditions=conditions, workers=1)
    return sum(run.steps * run.robots for run in runs)


def _our_rate(conditions: str) -> float:
    return best_rate(partial(run_batch, swarmgrn.load_arena(ARENA), conditions, EPISODES))


def peer_rates(peer: str, set_ups: Iterable[str]) -> tuple[str, dict[str, float]]:
    name = peer.replace("-", "").lower()
    variable = f"{name.upper()}_PYTHON"
    python = os.environ.get(variable, sys.executable)
    settings = {"PYTHONPATH": str(Path(__file__).resolve().parent.parent), "OMP_NUM_THREADS": "1"}
    try:
        run = subprocess.run(
            [python, "-m", f"benchmarks.peers.run_{name}", *set_ups],
            env=os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            check=True,
        )
    except (OSError, subprocess.CalledProcessError) as error:
        cause = (getattr(error, "stderr", "") or str(error)).splitlines()[-1]
        print(f"{peer} skipped ({cause}); set {variable} to a Python that has it")
        return "", {}
    answer = json.loads(run.stdout.splitlines()[-1])
    return answer["version"], answer["rates"]


if __name__ == "__main__":
    main()
