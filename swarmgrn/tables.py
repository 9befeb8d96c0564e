"""A header and its rows as a pandas DataFrame, or as HTML for a notebook."""

import html
import numbers
from collections.abc import Iterable, Sequence
from itertools import islice
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

Rows = Iterable[Sequence[object]]
MAX_ROWS_SHOWN, MAX_COLUMNS_SHOWN = 40, 24
ELLIPSIS = "\u2026"


def load_pandas() -> ModuleType:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("a DataFrame needs pandas; run `pip install pandas`") from error
    return pandas


def dataframe(header: Sequence[str], rows: Rows) -> "pd.DataFrame":
    """Build a DataFrame. None becomes NaN, so that a measure with no values is still numeric."""
    cells = [[float("nan") if cell is None else cell for cell in row] for row in rows]
    return load_pandas().DataFrame(cells, columns=list(header))


def html_table(header: Sequence[str], rows: Rows, caption: str = "") -> str:
    """Build a table of escaped text. A long or wide table is cut short."""
    shown = list(islice(rows, MAX_ROWS_SHOWN + 1))
    if len(shown) > MAX_ROWS_SHOWN:
        shown[-1] = [ELLIPSIS] * len(header)
    title = f"<caption>{html_text(caption)}</caption>" if caption else ""
    body = "".join(_row("td", row) for row in shown)
    return f"<table>{title}<thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>"


def html_text(text: str) -> str:
    """Escape text. Each dollar sign gets its own element, or a notebook would typeset it as TeX."""
    return html.escape(text).replace("$", "<span>$</span>")


def _row(tag: str, cells: Sequence[object]) -> str:
    if len(cells) > MAX_COLUMNS_SHOWN:  # The last columns are kept, since they hold the scores.
        half = MAX_COLUMNS_SHOWN // 2
        cells = [*cells[:half], ELLIPSIS, *cells[-half:]]
    return f"<tr>{''.join(f'<{tag}>{html_text(_written(cell))}</{tag}>' for cell in cells)}</tr>"


def _written(cell: object) -> str:
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        return f"{float(cell):.5g}"
    return "none" if cell is None else str(cell)
