"""The measures of an episode."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Measure(NamedTuple):
    """One column of a table of results."""

    name: str
    meaning: str
    more_is_better: bool | None  # None if neither
    is_count: bool = False
    unit: str = ""  # Such as "m" or "s". With none it is a fraction, unless it is a count.


PLAIN_NUMBER = "1"  # the unit of a measure that is neither a share nor a count


@dataclass(frozen=True)
class Measures:
    """How an episode went. The shares and `standoff` cover the steps after `settle`.

    Attributes:
        entrapped: The share of (step, target) pairs with no angle over 90 degrees between guards.
        breaches: The share of (step, robot) pairs too near to a target or an obstacle, or inside a
            zone to avoid.
        standoff: The guards' mean distance from their target; None if there never was a guard.
        wall_contacts: The (step, robot) pairs in which a wall or a mover stopped a robot.
        robot_contacts: The (step, robot) pairs in which another robot stopped it.
        time_to_entrap: Seconds until every target was first entrapped at once; None if never.
        steps: How many steps were taken.
        robots: How many robots there were.
        seconds: The time spent stepping; in a batch, this episode's share of it.
        enclosed: As `entrapped`, but a wall within `standoff` counts as a guard, so long as every
            open bearing is within 90 degrees of a robot that guards. None in other missions, and
            in a recording from an earlier release.
        reversals: The share of (step, robot) pairs in which the move has a negative dot product
            with the move before. None in a recording from an earlier release.
    """

    entrapped: float
    breaches: float
    standoff: float | None
    wall_contacts: int
    robot_contacts: int
    time_to_entrap: float | None
    steps: int
    robots: int
    seconds: float
    enclosed: float | None = field(default=None, kw_only=True)
    reversals: float | None = field(default=None, kw_only=True)

    def __getitem__(self, name: str) -> Any:
        """A measure by its name."""
        try:
            return getattr(self, name)
        except AttributeError as error:
            raise KeyError(str(error)) from None


@dataclass(frozen=True)
class HerdMeasures(Measures):
    """How an episode of herding went.

    Attributes:
        delivered: The share of the targets that got home.
        time_to_deliver: Seconds from the start until the last did; None if one never did.
        breaches: As in `Measures`.
        wall_contacts: As in `Measures`.
        robot_contacts: As in `Measures`.
        reversals: As in `Measures`.
        steps: How many steps were taken.
        robots: How many robots there were.
        seconds: The time spent stepping.
        entrapped: Always 0; it belongs to encirclement.
        enclosed: Always None.
        standoff: Always None.
        time_to_entrap: Always None.
    """

    delivered: float
    time_to_deliver: float | None


@dataclass(frozen=True, kw_only=True)
class OpenMeasures(Measures):
    """How an episode of any other mission went, such as one that an arena's score states.

    Each of `values` is an attribute too, as in `measures.score` or `measures.carried`. The fields
    of `Measures` that the mission lacks are 0 or None.

    Attributes:
        values: Every measure by name: the score, and each term before its weight, sign and aim.
        columns: The name, meaning and unit of each.
    """

    values: Mapping[str, float | None] = field(hash=False)
    columns: tuple[Measure, ...] = field(repr=False)

    def __getattr__(self, name: str) -> Any:
        known = vars(self).get("values", {})
        if name not in known:
            raise AttributeError(f"there is no measure {name!r}; there are {', '.join(known)}")
        return known[name]
