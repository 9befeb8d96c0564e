"""NSGA-II and MOEA/D beside pymoo, DEAP and pygmo, and what MOEA/D's batches do to IGD.

Times are the CPU seconds of a whole run, after a short one that loads or compiles the code.
"""

import random
import statistics
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import swarmgrn
from benchmarks.tables import report
from evolve.algorithms.decomposition.moead import MOEAD, offer_rows
from evolve.analysis.indicators import igd
from evolve.selection.dominance import ranks

POPULATION, EVALUATIONS, VARIABLES = 100, 25_000, 30
BATCH_SEEDS = 11
Runner = Callable[[int, int], np.ndarray]
"""From a budget and a seed to the objectives of the last population on ZDT1."""


def zdt1(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    g = 1 + 9 * x[:, 1:].mean(axis=1)
    return x[:, 0], g - np.sqrt(x[:, 0] * g)


def ours(algorithm: str, evaluations: int, seed: int, **settings: Any) -> np.ndarray:
    problem = settings.pop("problem", "zdt1")
    result = swarmgrn.minimize(problem, algorithm, evaluations=evaluations, seed=seed, **settings)
    return result.uninterrupted().objectives


def pymoo(algorithm: str, evaluations: int, seed: int) -> np.ndarray:
    from pymoo.algorithms.moo import moead, nsga2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    weights = np.linspace((0, 1), (1, 0), POPULATION)
    method = nsga2.NSGA2(POPULATION) if algorithm == "nsga2" else moead.MOEAD(weights)
    return minimize(get_problem("zdt1"), method, ("n_eval", evaluations), seed=seed).F


def pygmo(evaluations: int, seed: int) -> np.ndarray:
    import pygmo as pg

    generations = evaluations // POPULATION - 1
    method = pg.nsga2(generations, cr=0.9, eta_c=20, m=1 / VARIABLES, eta_m=20, seed=seed)
    first = pg.population(pg.zdt(1, VARIABLES), POPULATION, seed=seed)
    return pg.algorithm(method).evolve(first).get_f()


def deap(evaluations: int, seed: int) -> np.ndarray:
    from deap import base, benchmarks, tools

    class Fitness(base.Fitness):
        weights = (-1.0, -1.0)

    class Individual(list):
        def __init__(self, genes: list[float]) -> None:
            super().__init__(genes)
            self.fitness = Fitness()

    def scored(individuals: list[Individual]) -> list[Individual]:
        for each in individuals:
            each.fitness.values = benchmarks.zdt1(each)
        return individuals

    random.seed(seed)
    first = [Individual([random.random() for _ in range(VARIABLES)]) for _ in range(POPULATION)]
    members = tools.selNSGA2(scored(first), POPULATION)
    for _ in range(evaluations // POPULATION - 1):
        children = [Individual(each) for each in tools.selTournamentDCD(members, POPULATION)]
        for a, b in zip(children[::2], children[1::2], strict=True):
            if random.random() < 0.9:
                tools.cxSimulatedBinaryBounded(a, b, 20, 0, 1)
        for child in children:
            tools.mutPolynomialBounded(child, 20, 0, 1, 1 / VARIABLES)
        members = tools.selNSGA2(members + scored(children), POPULATION)
    return np.array([each.fitness.values for each in members])


def race(table: str, algorithm: str, seeds: int, runners: dict[str, Runner]) -> None:
    """Time each runner, and compare it with the first."""
    front, rows, first = _front("zdt1"), [], None
    for name, run in runners.items():
        try:
            run(3 * POPULATION, 0)
        except ImportError as error:
            print(f"Skipped {name}: {error.name} is not installed.")
            continue
        seconds, distances = [], []
        for seed in range(seeds):
            start = time.process_time()
            found = run(EVALUATIONS, seed)
            seconds.append(time.process_time() - start)
            distances.append(igd(found, front))
        taken, distance = statistics.median(seconds), statistics.median(distances)
        first = first or taken
        rows.append([name, f"{taken:.3f}", f"{taken / first:.1f}", f"{distance:.5f}"])
    header = (algorithm, "seconds", "against the first", "median IGD")
    title = f"ZDT1: population {POPULATION}, {EVALUATIONS:,} evaluations, {seeds} seeds"
    report(table, header, rows, title, is_whole=len(rows) == len(runners))


class NaiveBatch(MOEAD):
    """Scores a generation at a time, and then replaces as if the children had come one by one."""

    def _replace(self, rows: slice) -> None:
        offer_rows(self.round, rows.start, rows.stop, self.parts, self.rule.terms())


def batches() -> None:
    cases: list[tuple[str, int, dict[str, Any]]] = [
        ("zdt1", 25_000, {"population": 100, "variation": "sbx"}),
        ("zdt1", 25_000, {"population": 100, "variation": "de"}),
        ("zdt2", 25_000, {"population": 100, "variation": "de"}),
        ("lircmop2", 50_000, {"population": 100, "rule": "acdp"}),
        ("lircmop5", 50_000, {"population": 100, "rule": "push-pull"}),
    ]
    forms = (MOEAD, partial(MOEAD, batch=True), partial(NaiveBatch, batch=True, replacements=2))
    rows = [
        [name, f"{budget:,}", settings.get("rule") or settings["variation"]]
        + [f"{_median_igd(partial(form, **settings), name, budget):.4f}" for form in forms]
        for name, budget, settings in cases
    ]
    headers = ["problem", "evaluations", "with", "one at a time", "batch", "naive batch"]
    report(
        "moead_batches", headers, rows, f"MOEA/D's median IGD: population 100, {BATCH_SEEDS} seeds"
    )


def _median_igd(make: Callable[..., MOEAD], name: str, budget: int) -> float:
    problem, front = swarmgrn.get_problem(name), _front(name)
    runs = (make(problem.bounds, evaluations=budget, seed=seed) for seed in range(BATCH_SEEDS))
    found = (swarmgrn.minimize(problem, run, evaluations=budget).uninterrupted() for run in runs)
    return statistics.median(igd(result.objectives, front) for result in found)


def sorting() -> None:
    rows = []
    for count in (10_000, 100_000):
        sort = partial(ranks, swarmgrn.Scores(np.random.default_rng(0).random((count, 2))))
        seconds = min(timeit.repeat(sort, timer=time.process_time, number=1, repeat=3))
        rows.append([f"{count:,}", f"{seconds * 1e3:.2f}"])
    report("sorting", ["points", "ms"], rows, "Non-dominated sorting of two objectives")


def _front(name: str) -> np.ndarray:
    return np.asarray(swarmgrn.get_problem(name).reference_front())


def main() -> None:
    numpy: dict[str, Any] = {"problem": zdt1, "bounds": [(0, 1)] * VARIABLES, "vectorized": True}
    nsga2: dict[str, Runner] = {
        "swarmgrn, pruning": partial(ours, "nsga2", pruning=True),
        "swarmgrn, pruning, NumPy objective": partial(ours, "nsga2", pruning=True, **numpy),
        "swarmgrn, as published": partial(ours, "nsga2"),
        "pygmo": pygmo,
        "pymoo": partial(pymoo, "nsga2"),
        "DEAP": deap,
    }
    moead: dict[str, Runner] = {
        "swarmgrn": partial(ours, "moead"),
        "swarmgrn, NumPy objective": partial(ours, "moead", **numpy),
        "swarmgrn, NumPy objective, batch": partial(ours, "moead", batch=True, **numpy),
        "pymoo": partial(pymoo, "moead"),
    }
    race("nsga2_speed", "NSGA-II", 7, nsga2)
    race("moead_speed", "MOEA/D", 3, moead)
    batches()
    sorting()


if __name__ == "__main__":
    main()
