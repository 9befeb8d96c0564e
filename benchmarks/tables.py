"""Result tables that a benchmark prints, and can write into the manual.

A page marks a table's place with the lines `<!-- table NAME -->` and `<!-- end -->`. With
`python -m benchmarks --publish`, or SWARMGRN_PUBLISH=1, what stands between them is replaced.
"""

import os
import re
import statistics
from collections.abc import Sequence
from pathlib import Path

from swarmgrn.cli.output import print_table

MANUAL = Path(__file__).parents[1] / "docs"
PUBLISH = "SWARMGRN_PUBLISH"


def report(
    name: str,
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    title: str,
    *,
    is_whole: bool = True,
) -> None:
    """Print a table, and publish it if asked. A partial or shortened run is never published."""
    plain = [[str(cell).replace("`", "") for cell in cells] for cells in (header, *rows)]
    print_table(plain[0], plain[1:], title)
    if not os.environ.get(PUBLISH):
        return
    if is_whole:
        print(f"Wrote that table into {publish(name, header, rows, MANUAL)}", flush=True)
    else:
        print("That table was not published, since this run is not the one that the manual has.")


def publish(
    name: str, header: Sequence[str], rows: Sequence[Sequence[object]], manual: Path
) -> Path:
    """Rewrite the marked table, and return its page."""
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(f"| {' | '.join(map(str, cells))} |\n" for cells in lines)
    place = re.compile(rf"(<!-- table {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in sorted(manual.rglob("*.md")):
        text, found = place.subn(lambda m: f"{m[1]}{table}{m[2]}", page.read_text("utf-8"))
        if found:
            page.write_text(text, "utf-8")
            return page
    raise SystemExit(f"no page in {manual} has the line <!-- table {name} -->")


def median_and_range(ratios: Sequence[float]) -> tuple[str, str]:
    return f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"


def plus_or_minus(mean: float, spread: float) -> str:
    decimals = 1 if abs(mean) >= 10 else 3
    return f"{mean:.{decimals}f} ± {spread:.{decimals}f}"
