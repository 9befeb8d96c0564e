"""An explanation as short tables, and as the files of its folder."""

from pathlib import Path

from arenas.inputs.files import PathLike, write_csv
from swarmgrn.design.comparison.comparison import Estimate
from swarmgrn.design.explanation.explanation import IDLE, UNCLEAR, Explanation, Knockout

RESULTS = (
    *("knockouts.csv", "levels.csv", "sweeps.csv"),
    *("knockouts.png", "wiring.png", "levels.png", "sweeps.png"),
)
Table = tuple[list[str], list[list[str]]]


def title(explanation: Explanation) -> str:
    score = explanation.score
    return f"{explanation.measure} is {_formatted(score)} in {score.episodes} episodes"


def knockout_table(explanation: Explanation) -> Table:
    """Tabulate the knockouts, leaving out idle parts and unclear gains."""
    header = ["kind", "without", f"{explanation.measure} falls by", "fitness rises by", "verdict"]
    rows = [
        [each.kind, each.part, _formatted(each.loss), _formatted(each.cost), each.verdict]
        for each in explanation.ranked
        if not _is_minor(each)
    ]
    columns = [0, 1, 2, 4] if explanation.measure == "score" else [0, 1, 2, 3, 4]
    return [header[k] for k in columns], [[row[k] for k in columns] for row in rows]


def minor_parts(explanation: Explanation) -> list[str]:
    """Lines that name the parts which the table leaves out."""
    groups: dict[str, list[str]] = {}
    for each in filter(_is_minor, explanation.knockouts):
        groups.setdefault(f"{each.verdict.capitalize()} {each.kind}s", []).append(each.part)
    lines = [f"{heading}: {'; '.join(parts)}" for heading, parts in sorted(groups.items())]
    if not explanation.parts(IDLE):
        lines.append("No part is idle.")
    if explanation.parts(UNCLEAR):
        lines.append("More episodes would settle the unclear ones.")
    return lines


def _is_minor(knockout: Knockout) -> bool:
    return knockout.verdict == IDLE or (knockout.verdict, knockout.kind) == (UNCLEAR, "gain")


def sweep_table(explanation: Explanation) -> Table:
    return ["factor", "conditions", f"level: {explanation.measure}"], [
        [factor, conditions, "   ".join(f"{x:g}: {_short(y.mean)}" for x, y in scores.items())]
        for factor, (conditions, scores) in explanation.sweeps.items()
    ]


def _formatted(estimate: Estimate | None) -> str:
    if estimate is None:
        return "no pattern is left"
    mean, low, high = map(_short, estimate[:3])
    return f"{mean} ({low} to {high})"


def _short(number: float) -> str:
    return f"{number:z.3f}" if abs(number) < 10 else f"{number:.1f}"


def write_report(explanation: Explanation, out: PathLike) -> None:
    from swarmgrn.design.explanation.plots import plots_of

    folder, levels = Path(out), explanation.levels
    write_csv(folder / "knockouts.csv", *explanation.table())
    if levels:
        rows = (
            [time, robot, *(float(f"{level:.5g}") for level in own)]
            for time, *genes in zip(explanation.times.tolist(), *levels.values(), strict=True)
            for robot, own in enumerate(zip(*genes, strict=True))
        )
        write_csv(folder / "levels.csv", ["time", "robot", *levels], rows)
    if explanation.sweeps:
        header = ["factor", "conditions", "level", explanation.measure, "low", "high"]
        points = (
            [factor, conditions, level, *score[:3]]
            for factor, (conditions, scores) in explanation.sweeps.items()
            for level, score in scores.items()
        )
        write_csv(folder / "sweeps.csv", header, points)
    for name, plot in plots_of(explanation).items():
        plot(explanation, folder / f"{name}.png")
