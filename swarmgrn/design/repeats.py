"""Repeating an evolution over seeds, for curves with bands."""

import threading
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.files import PathLike, write_csv
from arenas.inputs.guard import guarding_inputs
from evolve.analysis.indicators import hypervolume
from sim.backend.devices import CPU
from swarmgrn.design.choices import revision_of
from swarmgrn.design.evolving import evolve
from swarmgrn.design.outcome import Evolution, one_line
from swarmgrn.episodes.scenarios import arena_list
from swarmgrn.runs.folder import REPEATS, check_folder_given, open_run
from swarmgrn.runs.pools import check_device
from swarmgrn.runs.tasks import Progress
from swarmgrn.tables import dataframe

MAX_RUNS = 1000
POINTS = 100  # on each curve
REFERENCE = (1.0, 32.0)  # fitness and nodes; fixed, so that different searches can be compared
CURVES = {"convergence": "best fitness (lower is better)", "hypervolume": "hypervolume (share)"}
RESULTS = ("runs.csv", *(f"{name}.{kind}" for name in CURVES for kind in ("csv", "png")))


@dataclass(frozen=True, eq=False)
class Repeats:
    """One search, repeated.

    Attributes:
        seeds: The seed of each run.
        evolutions: What each run found.
        evaluations: The points at which the curves are taken.
        convergence: The best fitness on the front then, as (run, point). It may rise, when further
            episodes show that a controller was lucky. NaN before there was a front.
        hypervolume: The share of the box up to fitness 1 and 32 nodes that the front then covered.
    """

    seeds: range
    evolutions: tuple[Evolution, ...]
    evaluations: np.ndarray
    convergence: np.ndarray
    hypervolume: np.ndarray

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header and rows of `runs.csv`: each chosen controller, and its unseen measures."""
        unseen = [each.assessment.measures if each.assessment else {} for each in self.evolutions]
        rows = [
            [
                seed,
                e.chosen.nodes,
                e.chosen.fitness,
                *(m and m.mean for m in own.values()),
                one_line(e.best),
            ]
            for seed, e, own in zip(self.seeds, self.evolutions, unseen, strict=True)
        ]
        return ["seed", "nodes", "fitness", *unseen[0], "expression"], rows

    def to_dataframe(self) -> Any:
        """`table` as a pandas DataFrame."""
        return dataframe(*self.table())


@guarding_inputs()
def evolve_runs(
    arenas: ArenaLike | Iterable[ArenaLike],
    runs: int,
    *,
    out: PathLike | None = None,
    seed: int = 0,
    resume: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
    **options: Any,
) -> Repeats:
    """Run `evolve` once for each of several seeds.

    Args:
        arenas: As for `evolve`.
        runs: The number of runs.
        out: A folder for the curves, as CSV and plots, with a folder `seed-N` for each run.
        seed: The first run's seed. The others count up from it.
        resume: Finish the runs that `out` holds.
        overwrite: Remove them all first.
        progress: Called with the evaluations spent in all, and their total.
        **options: Any other options of `evolve`.
    """
    check_folder_given(out, resume, overwrite)
    check_device(options.get("device", CPU), options.get("scheduler"))
    first = values.seed(seed)
    seeds = range(first, first + values.integer("runs", runs, 1, MAX_RUNS))
    arenas = arena_list(arenas)
    revision = options["revision"] = revision_of(options.get("revision"), out if resume else None)
    traces: list[list[tuple[int, float, float]]] = []

    def watch(so_far: Evolution) -> None:
        points = np.array([(each.fitness, each.nodes) for each in so_far.front])
        covered = hypervolume(points, REFERENCE) / np.prod(REFERENCE)
        traces[-1].append((so_far.evaluations, points[:, 0].min(), covered))
        if progress:
            done = (len(traces) - 1) * so_far.budget + so_far.evaluations
            progress(done, len(seeds) * so_far.budget)

    if out is not None and not resume:
        _try_out(arenas, first, options)
    with ExitStack() as resources:
        if out is not None:  # each run's own folder holds the other settings
            settings = {"command": REPEATS, "seed": first, "runs": len(seeds)}
            settings, added = settings | {"revision": revision}, {"runs": 0, "revision": 1}
            folder = open_run(
                out, settings, RESULTS, resume=resume, overwrite=overwrite, added=added
            )
            resources.enter_context(folder)
        evolutions = []
        for each in seeds:
            traces.append([])
            own = {"out": out and Path(out, f"seed-{each}"), "resume": resume}
            evolutions.append(evolve(arenas, seed=each, progress=watch, **own, **options))  # type: ignore[arg-type]
        points = np.unique(np.linspace(0, evolutions[0].budget, POINTS + 1)[1:].round().astype(int))
        curves = np.array([_sampled(np.array(trace), points) for trace in traces])
        repeats = Repeats(seeds, tuple(evolutions), points, curves[..., 0], curves[..., 1])
        if out is not None:
            _write(repeats, Path(out))
        return repeats


def _try_out(arenas: Any, seed: int, options: dict[str, Any]) -> None:
    """Score one batch, so that a bad input is refused before the folder is touched."""
    at_once = threading.Event()
    at_once.set()
    stopped: dict[str, Any] = options | {"stop": at_once}
    evolve(arenas, seed=seed, **stopped)


def _sampled(trace: np.ndarray, points: np.ndarray) -> np.ndarray:
    latest = np.searchsorted(trace[:, 0], points, side="right") - 1
    return np.where(latest[:, None] >= 0, trace[latest, 1:], np.nan)


def _write(repeats: Repeats, folder: Path) -> None:
    from swarmgrn.design.plots import plot_bands

    write_csv(folder / "runs.csv", *repeats.table())
    header = ["evaluations", "lower_quartile", "median", "upper_quartile"]
    header += [f"seed_{seed}" for seed in repeats.seeds]
    for name, label in CURVES.items():
        curves = getattr(repeats, name)
        begun = np.isfinite(curves).all(axis=0)
        points, curves = repeats.evaluations[begun], curves[:, begun]
        quartiles = np.percentile(curves, [25, 50, 75], axis=0)
        metrics = np.vstack([quartiles, curves]).T.tolist()
        rows = ([point, *row] for point, row in zip(points.tolist(), metrics, strict=True))
        write_csv(folder / f"{name}.csv", header, rows)
        plot_bands(points, quartiles, label, folder / f"{name}.png")
