"""The terms of an arena's score. The simulator knows each measure, and checks its own keys."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown

MAX_TERMS = 16
WHEN = ("mean", "end")
COMMON_KEYS = ("name", "weight", "when", "aim")
# Tables of results have columns with these names already.
_TAKEN = (
    *("score", "steps", "robots", "seconds", "values", "columns", "swarm", "pattern"),
    *("controller", "arena", "map", "seed", "stress", "level"),
)


@dataclass(frozen=True, init=False)
class Term:
    """One term of an arena's score, as in `Term("inside", zone="nest", when="end")`.

    Args:
        measure: What is measured, such as `inside`, `carried` or `entrapped`.
        name: Its column in results. By default, the measure's name.
        weight: Its factor in the score.
        when: "mean" over the steps, or at the "end". Counts are totals either way.
        aim: If given, the term counts as minus the distance of the episode's value from this.
        **keys: The measure's own keys. Write `from` as `from_`.

    Attributes:
        measure: As above.
        name: As above, or None.
        weight: As above.
        when: As above.
        aim: As above, or None.
        keys: The measure's own keys, as pairs (key, value).
    """

    measure: str
    name: str | None
    weight: float
    when: str
    aim: float | None
    keys: tuple[tuple[str, Any], ...]

    def __init__(
        self,
        measure: str,
        *,
        name: str | None = None,
        weight: float = 1.0,
        when: str = "mean",
        aim: float | None = None,
        **keys: Any,
    ) -> None:
        if (moment := str(when).strip().lower()) not in WHEN:
            raise unknown("value of when", when, WHEN)
        given = {**dict(keys.pop("keys", ())), **keys}  # `dataclasses.replace` passes `keys`
        checked = {
            "measure": _word("measure", measure).lower(),
            "name": None if name is None else _word("name", name),
            "weight": values.number("weight", weight, -1e9, 1e9),
            "when": moment,
            "aim": None if aim is None else values.number("aim", aim, -1e9, 1e9),
            "keys": tuple(
                sorted(
                    (_word("a key", k).lower().rstrip("_"), _frozen(v)) for k, v in given.items()
                )
            ),
        }
        for field, value in checked.items():
            object.__setattr__(self, field, value)
        if self.name and self.name.lower() in _TAKEN:
            raise InputError(f"results have a column {self.name!r} already; choose another name")


def term_of(table: Any) -> Term:
    """Build a term from a `[[score]]` table."""
    own = [key.lower() for key in table] if isinstance(table, Mapping) else []
    keys = values.table(table, ["measure"], [key for key in own if key not in ("keys", "self")])
    return Term(**keys)


def column_names(terms: Iterable[Term]) -> list[str]:
    """Name each term's column. A second unnamed term of `inside` is called `inside_2`."""
    terms = list(terms)
    names: list[str] = []
    given = [term.name.lower() for term in terms if term.name]
    for index, term in enumerate(terms, 1):
        with located(f"score {index}"):
            if term.name and term.name.lower() in map(str.lower, names):
                raise InputError(f"an earlier term is called {term.name!r} too")
        numbered = (term.measure, *(f"{term.measure}_{k}" for k in range(2, 2 * MAX_TERMS + 2)))
        names.append(term.name or next(n for n in numbered if n not in (*names, *given)))
    return names


def _word(what: str, value: Any) -> str:
    if not (isinstance(value, str) and re.fullmatch(r"[A-Za-z]\w{0,31}", value.strip(), re.ASCII)):
        raise InputError(
            f"{what} must be one word of up to 32 ASCII letters, digits and underscores that "
            f"begins with a letter, not {quote(value)}"
        )
    return value.strip()


def _frozen(value: Any, depth: int = 0) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple) and depth < 3:
        return tuple(_frozen(each, depth + 1) for each in value)
    if not isinstance(value, str | bool | int | float):
        raise InputError(f"a measure's key takes a word, a number or points, not {quote(value)}")
    return value
