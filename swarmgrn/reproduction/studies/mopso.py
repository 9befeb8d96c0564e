"""What the gradient term and each boundary do for a particle swarm (the 2025 PSO thesis).

Our copy of that thesis has no results, so the only published values are Wang's for MOPSO.
"""

from collections.abc import Sequence
from pathlib import Path

from evolve.algorithms.particles.boundaries import BOUNDARIES
from swarmgrn.reproduction import particle_tables as tables
from swarmgrn.reproduction import trials
from swarmgrn.reproduction.particle_tables import Runs, case, marked_medians
from swarmgrn.reproduction.study import Request, Study, StudyReport, StudyTable
from swarmgrn.reproduction.trials import Case, StudyTrial

SWARMS = {"griewank": "pso", "ackley": "pso", "zdt2": "mopso", "zdt4": "mopso"}
PARTICLES = (100, 300, 500)
ROUNDS = 100
BOUNDED = ("zdt1", "shifted-zdt1")
QUICK = ("griewank", "zdt1", "zdt2")
RECONSTRUCTION_NOTE = (
    "The 2025 PSO thesis compares three gradient variants, whose definitions are lost. "
    "The gradient term here is a reconstruction."
)


def _by_cost(problem: str, particles: int) -> dict[str, Case]:
    """Return cases of equal cost, in which a gradient counts as 0, 1 or n evaluations."""
    plain, budget = SWARMS[problem], ROUNDS * particles
    gradient, swarm = f"gradient-{plain}", {"population": particles}
    if plain == "mopso":
        swarm["archive_size"] = tables.POPULATION
    return {
        "plain": case(plain, problem, budget, **swarm),
        "gradient free": case(gradient, problem, budget, **swarm),
        "gradient costs 1": case(gradient, problem, budget // 2, **swarm),
        "finite differences": case(gradient, problem, budget, **swarm, derivatives="differences"),
    }


def _boundary_cases(problem: str) -> dict[str, Case]:
    columns = {name: case("mopso", problem, boundary=name) for name in BOUNDARIES}
    continuous = case("mopso", problem, form="continuous", time_step=0.8)
    return columns | {"clamp, continuous, step 0.8": continuous}


def _plan(request: Request) -> list[StudyTrial]:
    cases = [each for each, _ in tables.published_cases() if each.algorithm == "mopso"]
    for problem in SWARMS:
        for particles in PARTICLES[:1] if request.quick else PARTICLES:
            cases += _by_cost(problem, particles).values()
    for problem in BOUNDED:
        cases += _boundary_cases(problem).values()
    return trials.plan_trials(request, cases, tables.RUNS, QUICK)


def _gradient_table(grouped: Runs) -> StudyTable:
    rows = [
        [
            swarm,
            problem,
            count,
            *marked_medians(grouped, _by_cost(problem, count), "plain"),
        ]
        for problem, swarm in SWARMS.items()
        for count in PARTICLES
    ]
    title = f"Median best value or IGD, at a cost of {ROUNDS} evaluations a particle"
    return tables.filled(title, ["swarm", "problem", "particles", *_by_cost("zdt2", 1)], rows, 3)


def _report(_: Request, planned: Sequence[StudyTrial], results: list, folder: Path) -> StudyReport:
    grouped = trials.by_case(planned, results)
    trials.write_runs(folder, planned, results)
    published, notes = tables.compare_with_published(grouped, folder)
    rows = [[each, *marked_medians(grouped, _boundary_cases(each), "clamp")] for each in BOUNDED]
    motions = tables.filled("Median IGD of mopso", ["problem", *_boundary_cases(BOUNDED[0])], rows)
    found = [table for table in (published, _gradient_table(grouped), motions) if table.rows]
    notes += [tables.MARKS_NOTE, RECONSTRUCTION_NOTE]
    return StudyReport(folder, found, [*notes, f"Runs of each: {len(planned) // len(grouped)}."])


STUDIES = {
    "mopso": Study(
        "Particle swarms with and without the gradient term at equal cost, and each boundary",
        _plan,
        tables.measure,
        _report,
        files=(trials.RUNS_FILE, trials.COMPARISON_FILE),
        options=tables.OPTIONS,
    )
}
