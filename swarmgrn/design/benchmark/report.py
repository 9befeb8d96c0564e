"""The suite's results as text, CSV and Markdown."""

from pathlib import Path

from arenas.inputs.files import write_csv, write_text
from swarmgrn.design.benchmark.results import SuiteResult
from swarmgrn.design.comparison.report import markdown_table

RESULTS = ("runs.csv", "summary.csv", "summary.md")
_FORMS = {"wall_contacts": ".1f", "standoff": ".2f", "time_to_deliver": ".1f", "nodes": ".3g"}


def shown(result: SuiteResult) -> tuple[list[str], list[list[str]]]:
    """The table, rounded, and without the columns that say nothing."""
    header, rows = result.table()
    idle = {"runs", "worst", "best"} if all(run.run == 1 for run in result.runs) else set()
    kept = [
        (k, name)
        for k, name in enumerate(header)
        if name not in idle and any(row[k] is not None for row in rows)
    ]
    return [name for _, name in kept], [[_cell(name, row[k]) for k, name in kept] for row in rows]


def _cell(column: str, value: object) -> str:
    if isinstance(value, float):
        return format(value, _FORMS.get(column, ".3f"))
    return "" if value is None else str(value)


def markdown(result: SuiteResult) -> str:
    table = markdown_table(*shown(result))
    return "\n".join(["# Suite", "", *table, "", *result.notes(), ""])


def write_report(result: SuiteResult, folder: Path) -> None:
    names = [*dict.fromkeys(name for run in result.runs for name in run.measures), "nodes"]
    stamp = result.version, result.effort.episodes, result.effort.evaluations
    rows = (
        [run.scene, run.method, run.run, run.success, *map(run.figure, names), *stamp]
        for run in result.runs
    )
    header = ["scene", "method", "run", "success", *names, "suite", "episodes", "evaluations"]
    write_csv(folder / "runs.csv", header, rows)
    write_csv(folder / "summary.csv", *result.table())
    write_text(folder / "summary.md", markdown(result))
