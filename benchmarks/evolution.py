"""An evolution's speed beside a plain kernel, and what realistic robots and objectives cost.

The sides of each ratio take turns, and each keeps its best round.
"""

import re
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numba
import numpy as np

import swarmgrn
from benchmarks import plain_kernel
from benchmarks.simulators import NETWORK, run_batch
from benchmarks.tables import report
from sim.backend.compiling import OPTIONS
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn.control.catalog import runnable
from swarmgrn.episodes.scenarios import load_scenario

ARENA, ROUNDS = "tunnel", 3
PLAIN_EPISODES, EPISODES = 400, 320
REALISTIC_ARENAS = ("tunnel", "winding", "scattered", "corridor", "doors", "clutter")

Work = Callable[[], int]  # It returns the robot-steps that it took.
Row = tuple[str, str]


def main() -> None:
    scenario = load_scenario(ARENA)
    _evolution(1000, workers=1)  # loads the compiled code
    _against_plain_kernel(scenario)
    rows = [*_realistic_against_ideal(), _with_an_objective(), _vector_share(scenario)]
    report("evolution_costs", ("what", "measured"), rows, "One core")


def best_rates(works: Mapping[str, Work]) -> dict[str, float]:
    rates = dict.fromkeys(works, 0.0)
    for _ in range(ROUNDS):
        for name, work in works.items():
            began = time.perf_counter()
            rates[name] = max(rates[name], work() / (time.perf_counter() - began))
    return rates


def _evolution(evaluations: int, **options: Any) -> int:
    return swarmgrn.evolve(ARENA, evaluations=evaluations, **options).robot_steps


def _plain_episodes(scenario: Scenario, wired_in: bool) -> int:
    world, start = scenario.world, scenario.start(0).positions.astype(float)
    grid, tracks = world.field.distance.astype(float), world.tracks[..., :2].astype(float)
    setting = grid, world.field.cell, tracks, start, world.rules.settle_steps
    for _ in range(PLAIN_EPISODES):
        plain_kernel.episode(*setting, plain_kernel.SYMBOLS, plain_kernel.THETAS, wired_in)
    return PLAIN_EPISODES * (len(tracks) - 2) * len(start)


def _against_plain_kernel(scenario: Scenario) -> None:
    ours = "the default evolution, all included"
    rates = best_rates(
        {
            ours: partial(_evolution, 20_000, workers=1),
            "plain kernel, any network": partial(_plain_episodes, scenario, False),
            "plain kernel, one network wired in": partial(_plain_episodes, scenario, True),
        }
    )
    rows = [(name, f"{r / 1e6:.1f}", f"{rates[ours] / r:.1f}") for name, r in rates.items()]
    header = ("work", "million robot-steps a second", "ours / it")
    report("evolution", header, rows, f"{ARENA}, one core")


def _with_an_objective() -> Row:
    def spread_out(episodes: swarmgrn.Episodes) -> Any:
        return episodes.robots[:, ::5].std(axis=2).mean(axis=(1, 2))

    def evolution(**options: Any) -> int:
        swarmgrn.evolve(ARENA, evaluations=6000, workers=1, **options)
        return 1

    rates = best_rates({"without": evolution, "with": partial(evolution, objectives=spread_out)})
    ratio = rates["without"] / rates["with"]
    return "an evolution with an objective in NumPy", f"{ratio:.2f} times as long"


def _realistic_against_ideal() -> list[Row]:
    rates = []
    for arena in REALISTIC_ARENAS:
        works = {name: partial(run_batch, arena, name, EPISODES) for name in ("ideal", "realistic")}
        rates.append(list(best_rates(works).values()))
    ideal, realistic = 1e9 / np.array(rates).T
    ratios = realistic / ideal
    return [
        ("a `realistic` robot-step", f"{realistic.min():.0f} to {realistic.max():.0f} ns"),
        (
            "the same, beside an `ideal` one",
            f"{ratios.min():.1f} to {ratios.max():.1f} times as long",
        ),
    ]


def _vector_share(scenario: Scenario) -> Row:
    """Numba keeps no assembly for cached code, so this compiles the stages afresh."""
    simulation = Simulation(
        scenario, runnable(swarmgrn.parse_network(NETWORK)), [scenario.start(0)]
    )
    assembly = ""
    for call in simulation.plans[0].calls:
        stage = numba.njit(call.stage.function, no_cpython_wrapper=True, **OPTIONS)
        stage.compile(call.kinds())
        assembly += stage.inspect_asm(call.kinds())
    # An AVX instruction's name ends in p for a packed vector, or in s for a scalar.
    arithmetic = r"^\s*v(?:f?n?madd|f?n?msub|add|sub|mul|div|sqrt|min|max)\d*([ps])[sd]\s"
    packings = re.findall(arithmetic, assembly, re.MULTILINE)
    share = f"{packings.count('p') / len(packings):.0%}" if packings else "not counted without AVX"
    return "the inner loop's floating-point instructions that are on vectors", share


if __name__ == "__main__":
    main()
