"""An evolution's robot-steps a second: beside a plain kernel, and made realistic.

The sides of each ratio take turns, and each keeps its best round.
"""

import re
import time
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numba

import swarmgrn
from benchmarks import plain_kernel
from benchmarks.simulators import NETWORK, run_batch
from sim.backend.compiling import OPTIONS
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn.cli.output import print_table
from swarmgrn.control.catalog import runnable
from swarmgrn.episodes.scenarios import load_scenario

ARENA, ROUNDS = "tunnel", 3
PLAIN_EPISODES, EPISODES = 400, 320
REALISTIC_ARENAS = ("tunnel", "winding", "scattered", "corridor", "doors", "clutter")

Work = Callable[[], int]  # returns its robot-steps


def main() -> None:
    scenario = load_scenario(ARENA)
    _evolution(1000, workers=1)  # loads the compiled code
    _against_plain_kernel(scenario)
    _realistic_against_ideal()
    _with_an_objective()
    _vector_instructions(scenario)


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
    world, start = scenario.world, scenario.start(0).places.astype(float)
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
    print_table(("work", "million robot-steps a second", "ours / it"), rows, f"{ARENA}, one core")


def _with_an_objective() -> None:
    def spread_out(episodes: swarmgrn.Episodes) -> Any:
        return episodes.robots[:, ::5].std(axis=2).mean(axis=(1, 2))

    def evolution(**goals: Any) -> int:
        swarmgrn.evolve(ARENA, evaluations=6000, workers=1, **goals)
        return 1

    without, with_one = best_rates(
        {"a": evolution, "b": partial(evolution, objectives=spread_out)}
    ).values()
    print(f"An evolution with a NumPy objective takes {without / with_one:.2f} times as long.")


def _realistic_against_ideal() -> None:
    rows = []
    for arena in REALISTIC_ARENAS:
        works = {name: partial(run_batch, arena, name, EPISODES) for name in ("ideal", "realistic")}
        ideal, realistic = best_rates(works).values()
        rows.append(
            (arena, *(f"{x:.1f}" for x in (1e9 / ideal, 1e9 / realistic, ideal / realistic)))
        )
    title = f"Nanoseconds a robot-step, over {EPISODES} episodes with 20 robots"
    print_table(("arena", "ideal", "realistic", "realistic / ideal"), rows, title)


def _vector_instructions(scenario: Scenario) -> None:
    """Numba keeps no assembly for cached code, so this compiles the stages afresh."""
    simulation = Simulation(
        scenario, runnable(swarmgrn.parse_network(NETWORK)), [scenario.start(0)]
    )
    assembly = ""
    for call in simulation.plans[0].calls:
        stage = numba.njit(call.stage.function, no_cpython_wrapper=True, **OPTIONS)
        stage.compile(call.kinds())
        assembly += stage.inspect_asm(call.kinds())
    arithmetic = (
        r"^\s*v(?:f?n?madd|f?n?msub|add|sub|mul|div|sqrt|min|max)\d*([ps])[sd]\s.*%([xyz])mm"
    )
    kinds = Counter(
        "scalar" if packing == "s" else f"{128 << 'xyz'.index(register)}-bit vector"
        for packing, register in re.findall(arithmetic, assembly, re.MULTILINE)
    )
    if not kinds:
        print("Counting vector instructions needs an x86 processor with AVX.")
        return
    rows = [(kind, str(n), f"{n / kinds.total():.0%}") for kind, n in kinds.most_common()]
    print_table(("kind", "instructions", "share"), rows, "Floating-point arithmetic in the loop")


if __name__ == "__main__":
    main()
