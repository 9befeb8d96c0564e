"""Parsing TOML and JSON, with errors that explain common mistakes."""

import json
import re
import tomllib
from typing import Any

from arenas.inputs.errors import InputError, quote

_MAX_LINE_LENGTH = 2000  # Only this many characters of a line are examined.
# Each mistake is a pattern that finds it, and the advice that corrects it.
_FENCE = (r"^\s*```", "remove the ``` lines around the text")
_CURLY = ("[\u2018\u2019\u201c\u201d]", 'write straight quotes, as in "text"')
_DASH = ("[\u2013\u2212]\\d", "write a minus sign as a plain -")
_DECIMAL_COMMA = (r"[=:]\s*-?\d+,\d", "write a number with a point and no comma, as in 0.5")
_BARE_POINT = (r"[=:,\[]\s*-?(\.\d|\d+\.(?!\d))", "put a digit on each side of the point")
_UNIT = (r"[=:]\s*-?\d[\d.]*+\s*([a-zA-Z/]+|[%\u00b0])\s*(,|#|$)", "leave out the unit")
_SHARED = (_FENCE, _CURLY, _DASH, _DECIMAL_COMMA, _BARE_POINT, _UNIT)
_TOML_MISTAKES = (
    *_SHARED,
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true and false in lower case"),
    (r"=\s*[^\W\d]", 'put text in quotes, as in "text"'),
    (r"^\s*\w+\s*:", "write key = value"),
    (r"^\s*(//|;)", "a comment starts with #"),
)
_JSON_MISTAKES = (
    *_SHARED,
    (r"^\s*#|(^|\s)(//|/\*)", "JSON has no comments"),
    (r"'\s*:|:\s*'", 'write double quotes, as in "text"'),
)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        found = re.search(r"at line (\d+)", str(error))
        advice = _advice(text, int(found[1]) if found else 0, _TOML_MISTAKES)
        raise InputError(f"not valid TOML: {error}{advice}") from None
    except RecursionError:
        raise InputError("not valid TOML: brackets are nested too deeply") from None


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("not valid JSON: the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_each_key_once)
    except json.JSONDecodeError as error:
        advice = _advice(text, error.lineno, _JSON_MISTAKES)
        if text[error.pos :][:1] in ("}", "]") and text[: error.pos].rstrip().endswith(","):
            advice = "; remove the comma after the last item"
        raise InputError(f"not valid JSON: {error}{advice}") from None
    except ValueError as error:  # a key given twice, or an integer too long to convert
        raise InputError(f"not valid JSON: {error}") from None
    except RecursionError:
        raise InputError("not valid JSON: brackets are nested too deeply") from None


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {quote(key)} is given twice")
        table[key] = value
    return table


def _advice(text: str, line_number: int, mistakes: tuple[tuple[str, str], ...]) -> str:
    """Return advice on a mistake in this line. Lines count from 1, and 0 is the last."""
    line = text.split("\n")[line_number - 1][:_MAX_LINE_LENGTH]
    return next((f"; {advice}" for pattern, advice in mistakes if re.search(pattern, line)), "")
