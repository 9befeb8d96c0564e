"""Reading the Python that is to be translated, with its comments."""

import ast
import inspect
import io
import textwrap
import tokenize
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Source:
    """A parsed definition and its comments. Lines count from the start of the definition."""

    tree: Any
    file: str
    first_line: int
    beside: dict[int, str]  # The comments that follow code, by line.
    alone: dict[int, str]  # The comments on lines of their own, and "" for blank lines.


@cache
def source_of(definition: Any) -> Source:
    """Parse the source of a function, a class or a module."""
    lines, first = inspect.getsourcelines(definition)
    text = textwrap.dedent("".join(lines))
    beside: dict[int, str] = {}
    alone = {k: "" for k, line in enumerate(lines, 1) if not line.strip()}
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        remark = token.string.lstrip("# ")
        if token.type == tokenize.COMMENT and not remark.startswith(("noqa", "type:")):
            (alone if token.line.lstrip().startswith("#") else beside)[token.start[0]] = remark
    tree = ast.parse(text)
    file = inspect.getsourcefile(definition) or "?"
    return Source(
        tree if inspect.ismodule(definition) else tree.body[0], file, first, beside, alone
    )


@cache
def remarks_in(definition: Any) -> dict[str, str]:
    """Return the comment beside each field of a class, or each constant of a module."""
    try:
        source = source_of(definition)
    except (OSError, TypeError):  # A class that was made at run time has no source.
        return {}
    remarks = {}
    for node in source.tree.body:
        target = node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", None)
        if isinstance(target, ast.Name) and node.lineno in source.beside:
            remarks[target.id] = source.beside[node.lineno]
    return remarks
