"""Algorithms and problems by name.

A module of `evolve.algorithms` offers its own in a dictionary `ALGORITHMS`, and a module of
`evolve.problems` in `PROBLEMS`. The values are factories, whose settings are keyword-only.
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any

from evolve.problem import BoundedProblem
from evolve.search import Algorithm
from evolve.settings import SettingError, configured, one_of, setting_names


@cache
def discover(package: str, attribute: str) -> dict[str, Any]:
    """Merge the dictionaries named `attribute` from every module under a package."""
    found: dict[str, Any] = {}
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        found |= getattr(importlib.import_module(module.name), attribute, {})
    return found


def algorithms() -> dict[str, Callable[..., Algorithm]]:
    return discover("evolve.algorithms", "ALGORITHMS")


def problems() -> dict[str, Callable[..., BoundedProblem]]:
    return discover("evolve.problems", "PROBLEMS")


def get_problem(name: str, **settings: Any) -> BoundedProblem:
    """A built-in problem.

    Args:
        name: Such as `zdt1`. `swarmgrn optimize --list` shows them all.
        **settings: The problem's settings. Many take `dimension`.
    """
    name = one_of("problem", name, problems())
    factory = problems()[name]
    fixed = None if "dimension" in setting_names(factory) else settings.pop("dimension", None)
    problem = factory(**configured(name, factory, settings))
    if fixed not in (None, problem.dimension):
        raise SettingError(f"the dimension of {name} is always {problem.dimension}, not {fixed!r}")
    problem.name = name
    return problem


def build_algorithm(
    name: str, problem: BoundedProblem, evaluations: int, /, **settings: Any
) -> Algorithm:
    """Build an algorithm by name, passing `evaluations`, `problem` and `bits` if it takes them."""
    name = one_of("algorithm", name, algorithms())
    factory = algorithms()[name]
    known = {"evaluations": evaluations, "problem": problem, "bits": problem.bits}
    wanted = {key: known[key] for key in setting_names(factory) if known.get(key) is not None}
    return factory(problem.bounds, **wanted | configured(name, factory, settings))
