"""Planning a front of paths with any multi-objective algorithm."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.arena import Arena
from arenas.catalog import ArenaLike, load_arena
from arenas.inputs import values
from arenas.inputs.values import Point
from arenas.parts import MAX_SIDE
from evolve.catalog import algorithms
from evolve.problem import BoundedProblem
from evolve.search import Algorithm
from evolve.selection.dominance import non_dominated, thin
from evolve.settings import one_of, setting_names, whole
from swarmgrn.optimization.minimizing import OptimizationWarning, minimize
from swarmgrn.optimization.planning.columns import WANG_METHODS, find_columns, wang_method
from swarmgrn.optimization.planning.ends import NoPathError, checked_ends, no_path, nudged
from swarmgrn.optimization.planning.result import Plan
from swarmgrn.optimization.planning.routes import find_routes
from swarmgrn.optimization.planning.space import MARGIN, build_space
from swarmgrn.optimization.planning.turns import TurnPaths, path_length
from swarmgrn.optimization.result import Optimization

FRONT_SIZE = 20

Found = list[tuple[np.ndarray, float]]
"""Paths, each with its smoothness."""


def plan(
    arena: ArenaLike,
    *,
    start: Point | None = None,
    goal: Point | None = None,
    clearance: float | None = None,
    encoding: str = "turns",
    algorithm: str = "crmoapo",
    evaluations: int = 5000,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
    **settings: Any,
) -> Plan:
    """Paths from `start` to `goal` that keep `clearance` from every wall, shortest to smoothest.

    Args:
        arena: An arena, its file or its name.
        start: (x, y) in metres: by default, where the first target starts.
        goal: (x, y) in metres: by default, where the first target ends.
        clearance: The distance to keep from walls, in metres: by default, the arena's own.
        encoding: `turns` widens the turns of routes found by a graph search, and can double back.
            `columns` is that of Wang Yan's dissertation of 2011, and cannot.
        algorithm: The name of any algorithm that takes two objectives.
        evaluations: How many paths to try.
        seed: The same seed gives the same result.
        progress: Called with the evaluations spent and the budget.
        **settings: The algorithm's settings, such as `population`.

    Raises:
        NoPathError: No path keeps the clearance.
    """
    encoding = one_of("encoding", encoding, ("turns", "columns"))
    name = one_of("algorithm", algorithm, algorithms())
    # An unchecked key could reach an option of `minimize`.
    for key in settings.keys() - {"initial"}:
        one_of(f"{name} setting", key, setting_names(algorithms()[name]))
    budget, arena = whole("evaluations", evaluations, 1), load_arena(arena)
    clearance = arena.task.clearance if clearance is None else clearance
    clearance = values.number("clearance", clearance, 0, MAX_SIDE)
    ends = checked_ends(arena, start, goal, clearance)
    query = PathQuery(arena, clearance, [nudged(arena, end, clearance) or end for end in ends])
    search = PathSearch(name, budget, settings | {"seed": values.seed(seed)}, progress)

    found = (_by_turns if encoding == "turns" else _by_columns)(query, search)
    if not found:
        raise no_path(arena, ends, clearance)
    found = [(_joined(ends, path), smoothness) for path, smoothness in found]
    scores = np.array([(path_length(path), smoothness) for path, smoothness in found])
    rows = non_dominated(scores.round(9))
    rows = rows[thin(scores[rows], FRONT_SIZE)]
    paths = tuple(found[row][0] for row in rows)
    lengths, smoothness = scores[rows].T
    return Plan(paths, lengths, smoothness, arena, clearance, encoding, name, search.spent)


def _joined(ends: list[Point], path: np.ndarray) -> np.ndarray:
    """Extend a path to the exact start and goal, which `nudged` may have nudged off a wall."""
    start, goal = np.linalg.norm(path[[0, -1]] - ends, axis=1) < MARGIN
    return np.vstack([ends[0], path[int(start) : len(path) - goal], ends[1]])


@dataclass
class PathQuery:
    arena: Arena
    clearance: float
    ends: list[Point]


@dataclass
class PathSearch:
    """One budget, spent on one problem or on several in turn."""

    name: str
    budget: int
    settings: dict[str, Any]
    progress: Callable[[int, int], None] | None
    spent: int = 0

    def run(
        self, problem: BoundedProblem, share: int, own: Algorithm | None = None
    ) -> Optimization:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OptimizationWarning)  # Blocked paths are dropped later.
            settings = {} if own else self.settings
            result = minimize(
                problem, own or self.name, evaluations=share, progress=self._report, **settings
            ).uninterrupted()
        self.spent += result.evaluations
        return result

    def _report(self, done: int, _: int) -> None:
        if self.progress:
            self.progress(self.spent + done, self.budget)


def _by_turns(query: PathQuery, search: PathSearch) -> Found:
    space = build_space(query.arena, query.clearance)
    routes, paths = find_routes(query.arena, space, query.clearance, query.ends), []
    for index, route in enumerate(routes):
        turns = TurnPaths(route, space)
        paths.append(turns.taut)
        if share := (search.budget - search.spent) // (len(routes) - index):
            paths += map(turns.lay, search.run(turns.problem(), share).variables)
    return [(path, bending) for path, bending, faults in paths if not faults]


def _by_columns(query: PathQuery, search: PathSearch) -> Found:
    columns = find_columns(query.arena, query.clearance, query.ends)
    if columns is None:
        space = build_space(query.arena, query.clearance)
        if find_routes(query.arena, space, query.clearance, query.ends):
            raise NoPathError(
                "there is no path that the encoding 'columns' can express: it cannot double back "
                "or take the tightest gaps; the encoding 'turns' finds one"
            )
        return []
    own = None
    if search.name in WANG_METHODS:
        own = wang_method(search.name, columns, search.settings | {"evaluations": search.budget})
    result = search.run(columns.problem(repair=own is None), search.budget, own)
    return list(zip(columns.paths(result.variables), result.objectives[:, 1], strict=True))
