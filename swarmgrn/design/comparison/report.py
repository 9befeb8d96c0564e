"""A comparison as CSV, Markdown and pictures."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from arenas.inputs.files import PathLike, write_csv, write_text
from sim.missions.reports import measure_named
from swarmgrn.design.comparison.comparison import Comparison, Estimate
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
        success = comparison.measures()[0]
        swept = (
            (name, *stress, *(comparison.estimate(name, None, success, stress) or ()))
            for name in comparison.controllers
            for stress in stresses()
        )
        write_csv(folder / "sweep.csv", ("controller", "stress", "level", *Estimate._fields), swept)
        plot_sweep(comparison, folder / "sweep.png")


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
    measures = comparison.measures(arena)
    p_values = {measure: comparison.p_values(arena, measure) for measure in measures}
    return [
        [
            name,
            *(
                _cell(comparison.estimate(name, arena, m), _decimals(m), p_values[m].get(name, 1))
                for m in measures
            ),
        ]
        for name in comparison.controllers
    ]


def _decimals(name: str) -> int:
    measure = measure_named(name)
    return 1 if measure.is_count else {"s": 1, "m": 2}.get(measure.unit, 4)


def _cell(estimate: Estimate | None, decimals: int, p_value: float) -> str:
    if estimate is None:
        return "none"
    mean, low, high = (f"{figure:.{decimals}f}" for figure in estimate[:3])
    interval = "" if low == high else f" ({low} to {high})"
    return f"{mean}{interval}{' †' if p_value < SIGNIFICANT else ''}"


def footnotes(comparison: Comparison) -> list[str]:
    first, notes = comparison.controllers[0], ["Means, with 95% bootstrap intervals."]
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
        names = header(comparison, arena)
        rows = [
            names,
            ["---"] * len(names),
            *([literal(c) for c in row] for row in table(comparison, arena)),
        ]
        lines += [f"## {literal(arena)}", "", *(f"| {' | '.join(row)} |" for row in rows), ""]
    return "\n".join([*lines, *map(literal, footnotes(comparison)), ""])


def literal(text: str) -> str:
    """Markdown that shows as `text` is written."""
    escaped = re.sub(r"([\\`*_\[\]|#~$!])", r"\\\1", " ".join(text.split()))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
