"""Results go to standard output; progress and messages go to standard error."""

import codecs
import io
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

LOOKALIKES = {
    "\N{DAGGER}": "*",
    "\N{EN DASH}": "-",
    "\N{HORIZONTAL ELLIPSIS}": ".",
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": "x",
}


def print_on_any_console() -> None:
    """Make the console print a lookalike or an escape for a character that it cannot encode."""

    def stand_in(error: Any) -> tuple[str, int]:
        missing = error.object[error.start : error.end]
        return "".join(LOOKALIKES.get(each, ascii(each)[1:-1]) for each in missing), error.end

    codecs.register_error("swarmgrn", stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="swarmgrn")


def shell_word(word: object) -> str:
    """Quote a word for a command that the user will type. Windows has no single quotes."""
    text = str(word)
    return subprocess.list2cmdline([text]) if sys.platform == "win32" else shlex.quote(text)


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """Print a table of plain text, never markup. Lines are not wrapped when output is piped."""
    columns = (Column(Text(header), overflow="fold") for header in headers)
    heading = Text(title, style="bold") if title else None
    table = Table(*columns, title=heading, title_justify="left", box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*(Text(str(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 10_000).print(table)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function `report(done, total)`. The bar is shown only on a terminal."""
    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    with progress.Progress(*columns, console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
