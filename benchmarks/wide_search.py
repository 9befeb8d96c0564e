"""The quality of the search `wide` beside the default's, at equal budgets."""

import argparse

import numpy as np

import swarmgrn
from benchmarks.tables import report
from sim.backend.workers import Workers
from swarmgrn.design.assessment import FITNESS, unseen_metrics
from swarmgrn.design.benchmark.scenes import SCENES
from swarmgrn.design.training import Training

CASES = (  # the suite's scene, how many robots, their conditions, the budget and the runs
    ("doors-fast", 8, "ideal", 20_000, 8),
    ("clutter-fast", 8, "ideal", 20_000, 8),
    ("doors-fast", 8, "realistic", 20_000, 8),
    ("clutter-fast", 8, "ideal", 80_000, 6),
    ("foraging", 6, "argos", 20_000, 6),
)
TEST_SEED, TEST_EPISODES = 999, 128


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, help="by default, one for each core")
    workers, rows = parser.parse_args().workers, []
    for scene, robots, conditions, budget, runs in CASES:
        arena = SCENES[scene].training_arenas[0].with_robots(robots)
        test, cells = Training(arena, None, conditions, TEST_SEED), []
        for search in ("whole", "wide"):
            fitness = []
            for seed in range(1, runs + 1):
                found = swarmgrn.evolve(
                    arena,
                    conditions=conditions,
                    search=search,
                    evaluations=budget,
                    seed=seed,
                    workers=workers,
                )
                with Workers(workers) as threads:
                    unseen = unseen_metrics(found.best, test, TEST_EPISODES, threads)
                fitness.append(unseen[FITNESS].mean())
            cells.append("{:.3g} ({:.3g} to {:.3g})".format(*np.percentile(fitness, [50, 0, 100])))
            print(scene, conditions, budget, search, cells[-1], flush=True)
        rows.append((f"`{scene}`", f"{robots} {conditions}", f"{budget:,}", runs, *cells))
    header = ("scene", "robots", "evaluations", "runs", "`whole`", "`wide`")
    report("wide_search", header, rows, "Fitness on unseen episodes: the median and the range")


if __name__ == "__main__":
    main()
