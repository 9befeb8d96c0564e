"""A comparison as CSV, Markdown and pictures."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from arenas.inputs.files import PathLike, write_csv, write_text
from sim.measures import Measure
from sim.missions.score.mission import SCORE
from swarmgrn.design.comparison.comparison import FITNESS, Comparison, Estimate, swept
from swarmgrn.design.comparison.stresses import stresses

RESULTS = ("episodes.csv", "summary.csv", "summary.md", "summary.png", "sweep.csv", "sweep.png")
SIGNIFICANT = 0.05


def write_report(comparison: Comparison, out: PathLike) -> None:
    from swarmgrn.design.comparison.plots import plot_summary, plot_sweep

    folder = Path(out)
    write_csv(folder / "episodes.csv", *comparison.table())
    columns = ("arena", "controller", "measure", *Estimate._fields, "p_value")
    write_csv(folder / "summary.csv", columns, _summary_rows(comparison))
    write_text(folder / "summary.md", markdown(comparison))
    plot_summary(comparison, folder / "summary.png")
    if comparison.swept:
        write_csv(folder / "sweep.csv", *_sweep_table(comparison))
        plot_sweep(comparison, folder / "sweep.png")


def _sweep_table(comparison: Comparison) -> tuple[list[str], list[Sequence[object]]]:
    """Where several measures are swept, a last column tells them apart."""
    names, rows = [each.name for each in swept(comparison)], list[Sequence[object]]()
    header = ["controller", "stress", "level", *Estimate._fields, "measure"]
    width = len(header) - (len(names) == 1)
    for measure, name, stress in product(names, comparison.controllers, stresses()):
        estimate = comparison.estimate(name, None, measure, stress) or (None, None, None, 0)
        rows.append((name, *stress, *estimate, measure)[:width])
    return header[:width], rows


def _summary_rows(comparison: Comparison) -> Iterator[Sequence[object]]:
    for arena in comparison.arenas:
        for measure in comparison.measures(arena):
            p_values = comparison.p_values(arena, measure)
            for name in comparison.controllers:
                estimate = comparison.estimate(name, arena, measure) or (None, None, None, 0)
                yield arena, name, measure, *estimate, p_values.get(name)


def header(comparison: Comparison, arena: str) -> list[str]:
    return ["controller", *comparison.measures(arena)]


def table(comparison: Comparison, arena: str) -> list[list[str]]:
    """A row for each controller, under `header`."""
    rows = [[name] for name in comparison.controllers]
    for measure in comparison.described(arena):
        p_values = comparison.p_values(arena, measure.name)
        for row in rows:
            estimate = comparison.estimate(row[0], arena, measure.name)
            row.append(_cell(estimate, _decimals(measure), p_values.get(row[0], 1)))
    return rows


def _decimals(measure: Measure) -> int:
    return 1 if measure.is_count else {"s": 1, "m": 2}.get(measure.unit, 4)


def _cell(estimate: Estimate | None, decimals: int, p_value: float) -> str:
    if estimate is None:
        return "none"
    mean, low, high = (f"{value:.{decimals}f}" for value in estimate[:3])
    interval = "" if low == high else f" ({low} to {high})"
    return f"{mean}{interval}{' †' if p_value < SIGNIFICANT else ''}"


def footnotes(comparison: Comparison) -> list[str]:
    first, notes = comparison.controllers[0], ["Means, with 95% bootstrap intervals."]
    for arena in comparison.arenas:
        scores = (each for each in comparison.described(arena) if each.name == SCORE.name)
        notes += [f"In {arena}, {each.meaning}." for each in scores]
    if FITNESS in comparison.described(comparison.arenas[0]):
        notes.append("A lower fitness is better.")
    if len(comparison.controllers) > 1:
        notes.append(
            f"† differs from {first} (Wilcoxon rank-sum, Holm's correction, p < {SIGNIFICANT})."
        )
    if ranking := comparison.ranking():
        ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in ranking.mean_ranks.items())
        by = " or ".join(dict.fromkeys(comparison.measures(a)[0] for a in comparison.arenas))
        notes.append(f"Mean ranks by {by}: {ranks} (Friedman's test, p = {ranking.p_value:.2g}).")
    return notes


def markdown(comparison: Comparison) -> str:
    lines = ["# Comparison", ""]
    for arena in comparison.arenas:
        rows = markdown_table(header(comparison, arena), table(comparison, arena))
        lines += [f"## {literal(arena)}", "", *rows, ""]
    return "\n".join([*lines, *map(literal, footnotes(comparison)), ""])


def markdown_table(names: list[str], rows: list[list[str]]) -> list[str]:
    lines = [names, ["---"] * len(names), *([literal(cell) for cell in row] for row in rows)]
    return [f"| {' | '.join(line)} |" for line in lines]


def literal(text: str) -> str:
    """Markdown that shows as `text` is written."""
    escaped = re.sub(r"([\\`*_\[\]|#~$!])", r"\\\1", " ".join(text.split()))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
