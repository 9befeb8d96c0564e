"""Integer, Boolean and categorical variables, and their coding as the real vectors of a search.

Each discrete value owns an interval of length 1, so all are equally likely in a uniform draw.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from evolve.problem import ORDERED, REAL, UNORDERED, Box, MixedBox
from evolve.settings import SettingError

MAX_INTEGER = 10**15  # Beyond this, a float cannot hold the halves between whole numbers.


@dataclass(frozen=True)
class Integer:
    """A variable that takes whole numbers. It goes among the `bounds` of `minimize`.

    Attributes:
        lower: The least value.
        upper: The greatest value, which is included.
    """

    lower: float
    upper: float

    def __post_init__(self) -> None:
        ends = self.lower, self.upper
        if not all(isinstance(end, Real) and abs(end) <= MAX_INTEGER for end in ends):
            raise SettingError(f"an Integer's bounds must be numbers within ±1e15, not {ends}")
        if math.ceil(self.lower) > math.floor(self.upper):
            raise SettingError(f"no whole number lies from {self.lower:g} to {self.upper:g}")


@dataclass(frozen=True)
class Boolean:
    """A variable that is True or False. It goes among the `bounds` of `minimize`."""


@dataclass(frozen=True)
class Choice:
    """A variable that takes one of some options. It goes among the `bounds` of `minimize`.

    Attributes:
        options: Any objects, such as names of materials or standard sizes.
    """

    options: Sequence[Any]

    def __post_init__(self) -> None:
        # A set is refused too: its order, and so the result for a seed, changes between runs.
        if isinstance(self.options, str) or not isinstance(self.options, Sequence | np.ndarray):
            raise SettingError(f"a Choice takes a list of options, not {self.options!r:.80}")
        if not len(self.options):
            raise SettingError("a Choice needs at least one option")
        object.__setattr__(self, "options", tuple(self.options))


class Variables:
    """Variables of any kinds, from a list of them or a dictionary by name.

    A design is a dictionary if they have names. Otherwise it is an array: of integers or Booleans
    if all are of that kind, and else of objects.
    """

    def __init__(self, declared: Sequence[Any] | Mapping[str, Any]) -> None:
        self.named = isinstance(declared, Mapping)
        if not isinstance(declared, Mapping):
            declared = {f"x{index + 1}": each for index, each in enumerate(declared)}
        if not declared or not all(isinstance(name, str) for name in declared):
            raise SettingError("bounds must name at least one variable, and each name is text")
        self.names = tuple(declared)
        self.declared = [Boolean() if each is Boolean else each for each in declared.values()]
        least, most, kinds, types = zip(*map(_range, self.names, self.declared), strict=True)
        self._least, self._most, self._types = np.array(least), np.array(most), types
        self._discrete = np.array(kinds) != REAL
        margin = 0.5 * self._discrete
        self.extremes = Box(self._least, self._most)
        self.box = MixedBox(self._least - margin, self._most + margin, kinds)
        self.dtype = types[0] if len(set(types)) == 1 else object

    @staticmethod
    def needed_for(bounds: Any) -> bool:
        """Test whether `bounds` names its variables or has discrete ones."""
        if isinstance(bounds, Mapping):
            return True
        kinds = Integer | Boolean | Choice
        listed = bounds if isinstance(bounds, list | tuple) else ()
        return any(isinstance(each, kinds) or each is Boolean for each in listed)

    def decode(self, rows: np.ndarray) -> np.ndarray:
        """The values that rows of a search stand for."""
        if self.dtype is not object:
            return self.box.rounded(rows).astype(self.dtype)
        values = np.empty(rows.shape, dtype=object)
        for index, column in enumerate(self._columns(rows)):
            values[:, index] = column
        return values

    def design(self, row: np.ndarray) -> Any:
        """One candidate, as the user's function takes it."""
        values = self.decode(row[None])[0]
        return dict(zip(self.names, values.tolist(), strict=True)) if self.named else values

    def batch(self, rows: np.ndarray) -> Any:
        """Candidates as a vectorised function takes them: rows, or a column for each name."""
        if not self.named:
            return self.decode(rows)
        return dict(zip(self.names, self._columns(rows), strict=True))

    def encode(self, designs: Any) -> np.ndarray:
        """Encode one design or several as rows of real numbers."""
        if (
            isinstance(designs, Mapping)
            or not _is_row(designs)
            or (len(designs) and not self._is_design(designs[0]))
        ):
            designs = [designs]
        rows = np.empty((len(designs), len(self.names)))
        for number, design in enumerate(designs):
            try:
                rows[number] = list(map(self._code, range(rows.shape[1]), self._values(design)))
            except SettingError as error:
                raise SettingError(f"initial: row {number + 1}: {error}") from None
        return rows

    def _is_design(self, item: Any) -> bool:
        """Tell a whole design from a value of the first variable, whose options may be tuples."""
        first = self.declared[0]
        is_option = isinstance(first, Choice) and _index_of(first.options, item) is not None
        return not is_option and (isinstance(item, Mapping) or _is_row(item))

    def _values(self, design: Any) -> Sequence[Any]:
        if isinstance(design, Mapping) and set(design) == set(self.names):
            return [design[name] for name in self.names]
        if _is_row(design) and len(design) == len(self.names):
            return design
        raise SettingError(f"it must give a value to each of {', '.join(self.names):.200}")

    def _code(self, index: int, value: Any) -> float:
        declared = self.declared[index]
        code = _index_of(declared.options, value) if isinstance(declared, Choice) else value
        if (
            not isinstance(code, Real | np.bool_)
            or not self._least[index] <= float(code) <= self._most[index]
            or (self._discrete[index] and float(code) % 1)
        ):
            raise SettingError(f"{self.names[index]} cannot be {value!r:.80}: it is {declared}")
        return float(code)

    def _columns(self, rows: np.ndarray) -> list[np.ndarray]:
        columns = zip(self.declared, self._types, self.box.rounded(rows).T, strict=True)
        return [
            _options(each)[codes.astype(int)] if isinstance(each, Choice) else codes.astype(kind)
            for each, kind, codes in columns
        ]


def _range(name: str, declared: Any) -> tuple[float, float, int, type]:
    """A variable's least and greatest codes, its kind in a MixedBox, and the type of its values."""
    if isinstance(declared, Integer):
        return math.ceil(declared.lower), math.floor(declared.upper), ORDERED, np.int64
    if isinstance(declared, Boolean):
        return 0, 1, UNORDERED, bool
    if isinstance(declared, Choice):
        return 0, len(declared.options) - 1, UNORDERED, object
    try:
        lower, upper = map(float, declared if _is_row(declared) else ())
        if not -math.inf < lower <= upper < math.inf:
            raise ValueError
    except (TypeError, ValueError):
        raise SettingError(
            f"the bounds of {name} must be a finite pair (lower, upper), an Integer, a Boolean or "
            f"a Choice, not {declared!r:.80}"
        ) from None
    return lower, upper, REAL, float


def _options(choice: Choice) -> np.ndarray:
    return np.fromiter(choice.options, dtype=object, count=len(choice.options))


def _is_row(item: Any) -> bool:
    return isinstance(item, list | tuple) or (isinstance(item, np.ndarray) and item.ndim > 0)


def _index_of(options: Sequence[Any], value: Any) -> int | None:
    for index, option in enumerate(options):
        if option is value or (_is_row(option) == _is_row(value) and _equal(option, value)):
            return index
    return None


def _equal(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(map(_equal, a, b)) if _is_row(a) else bool(np.all(a == b))
