"""Other simulators on their nearest scenario. Each runs in an interpreter that may lack swarmgrn.

As in `tunnel`, 20 robots of radius 0.07 m start in a 6 m by 7 m area and step by 0.1 s.
"""

import json
import sys
import time
from collections.abc import Callable

ROBOTS, RADIUS, TIME_STEP = 20, 0.07, 0.1
RAYS, RAY_RANGE, NEIGHBOUR_RANGE = 16, 2.0, 3.0
STARTS = [(1.0 + 1.25 * (robot % 5), 10.0 + 1.6 * (robot // 5)) for robot in range(ROBOTS)]
PILLARS, PILLAR_RADIUS = [(8.5, 10.0), (8.5, 15.0)], 1.0  # something for range sensors to see
SPEED, TURN_RATE = 0.3, 0.6  # Every robot drives in circles, so no controller is timed.
LEAN, SENSORS = "lean", "sensors"
NO_CONTACTS, RING, RING_SENSORS = "no-contacts", "ring", "ring-sensors"  # for VMAS alone
ROUNDS, ROUND_SECONDS = 3, 1.0


def best_rate(work: Callable[[], int]) -> float:
    """Return the best of a few rounds, in robot-steps a CPU second. `work` returns its steps."""
    work()
    rates = []
    for _ in range(ROUNDS):
        began, robot_steps = time.process_time(), 0
        while (spent := time.process_time() - began) < ROUND_SECONDS or not robot_steps:
            robot_steps += work()
        rates.append(robot_steps / spent)
    return max(rates)


def report(version: str, build: Callable[[str], Callable[[], int]]) -> None:
    """Print the rate of each set-up named on the command line, as the last line of output."""
    rates = {set_up: best_rate(build(set_up)) for set_up in sys.argv[1:]}
    print(json.dumps({"version": version, "rates": rates}))
