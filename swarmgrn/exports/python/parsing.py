"""Parsing the exported C, with its comments."""

import re
from typing import Any, NamedTuple

from pycparser import CParser


class Parsed(NamedTuple):
    definitions: list[Any]  # The nodes from pycparser.
    above: dict[int, str]  # Comments, keyed by the line below them.
    beside: dict[int, str]  # Comments, keyed by the line whose code they follow.


def parsed(source: str) -> Parsed:
    """Parse C, keeping line numbers. Macros become constants, and other directives are dropped."""
    above: dict[int, str] = {}
    beside: dict[int, str] = {}

    def blank(found: re.Match[str]) -> str:
        return "\n" * found[0].count("\n")

    def note(found: re.Match[str]) -> str:
        last = source.count("\n", 0, found.end()) + 1
        is_alone = not source[source.rfind("\n", 0, found.start()) + 1 : found.start()].strip()
        text = re.sub(r"\n *\* ?", "\n", found[1]).strip().replace("SWARMGRN_", "")
        if is_alone:
            above[last + 1] = text
        else:
            beside[last] = text
        return blank(found)

    code = re.sub(r"/\*(.*?)\*/", note, source, flags=re.DOTALL)
    code = re.sub(r"#ifdef __cplusplus.*?#endif", blank, code, flags=re.DOTALL)
    code = re.sub(r"(?m)^#define (\w+) (.+)", r"static const float \1 = \2;", code)
    return Parsed(CParser().parse(re.sub(r"(?m)^#.*", "", code)).ext, above, beside)
