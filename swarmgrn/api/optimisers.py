"""Optimisers, test problems, indicators and the studies of the papers."""

from evolve.algorithms.de import DE
from evolve.algorithms.nsga2 import NSGA2
from evolve.analysis.indicators import measure_front
from evolve.analysis.statistics import compare_runs, rank_algorithms
from evolve.catalog import get_problem
from evolve.population import Population, Scores
from evolve.problem import Box
from evolve.search import Algorithm
from evolve.selection.constraints import ConstraintRule
from evolve.selection.rules import get_rule
from swarmgrn.optimization.minimizing import OptimizationWarning, get_algorithm, minimize
from swarmgrn.optimization.result import Optimization
from swarmgrn.reproduction.running import reproduce
