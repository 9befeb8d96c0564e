"""The measures of an episode."""

from dataclasses import dataclass, field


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
        enclosed: As `entrapped`, but each bearing with a wall within `standoff` has a guard. None
            in other missions, and in a recording from an earlier release.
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


@dataclass(frozen=True)
class HerdMeasures(Measures):
    """How an episode of herding went.

    Attributes:
        delivered: The share of the targets that got home.
        time_to_deliver: Seconds from the start until the last did; None if one never did.
        breaches: As in `Measures`.
        wall_contacts: As in `Measures`.
        robot_contacts: As in `Measures`.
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
