"""Optimisers, test problems and indicators."""

from evolve.algorithms.cmogp import CMOGP
from evolve.algorithms.de import DE
from evolve.algorithms.nsga2 import NSGA2
from evolve.analysis.indicators import measure_front
from evolve.analysis.statistics import compare_runs, rank_algorithms
from evolve.catalog import get_problem
from evolve.compiled_problem import CompiledProblem
from evolve.evolution import EvolutionaryAlgorithm
from evolve.population import Population, Scores
from evolve.problem import BoundedProblem, Box, Problem
from evolve.search import Algorithm, solve
from evolve.selection.constraints import ConstraintRule
from evolve.selection.rules import get_rule
from evolve.settings import SettingError
from evolve.survival import survive
from evolve.trees import Grammar, Symbol
from evolve.variables import Boolean, Choice, Integer
