"""The gains: the numbers of the lower layer and of perception, which a controller may carry.

Each gain has a unit that scales with the task or the robot, so that a controller transfers to other
sizes.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from arenas.inputs import values


class Gain(NamedTuple):
    default: float
    low: float
    high: float
    unit: str
    meaning: str
    part: str  # The gain's group, one of the constants below.
    realistic: float | None = None  # The default for realistic robots, if it differs.
    missions: tuple[str, ...] = ()  # The missions in which it has an effect; empty means all.
    start: float | None = None  # The starting value for a search, if the default is 0 (off).
    revision: int = 1  # The first revision of the search that designs this gain.


PATTERN = "pattern"  # These gains belong to networks only.
CROWD = "crowd"  # These belong to every controller.
SENSES = "senses"  # These belong to every controller of a realistic robot.
LAG = "lag"  # These are added if the robot's wheels lag.
CAMERA = "camera"  # These are added if its target camera does not see all round.
SHARING = "sharing"  # These are added for a realistic robot if there are several targets.
CHOICE = "choice"  # These are added for any robot if there are several targets, which may part.
HANDOVER = "handover"  # These are added if both of those groups are.

SHAPE, RING, HERD = ("shape",), ("encircle",), ("herd",)

# fmt: off
GAINS = {
    "pull": Gain(5.3, 0.3, 20, "rate", "towards the pattern", PATTERN),
    "approach": Gain(0.63, 0.08, 4, "top speed", "the most that pulling or spreading adds", CROWD),
    "hurry": Gain(0.8, 0.1, 2, "top speed", "on a way round a wall", CROWD),
    "band": Gain(1 / 6, 0.02, 2, "standoff", "further out, it is off the pattern", PATTERN, 1 / 4),
    "joining": Gain(5, 0.5, 100, "body", "nearer, others make room for it", CROWD),
    "spread": Gain(1.2, 0.1, 12, "rate", "towards the middle of its gap", PATTERN),
    "gap_length": Gain(
        2 / 3, 0.1, 8, "standoff", "nearer the target by this, a gap counts e times", PATTERN, 1 / 2
    ),
    "push": Gain(2, 0.1, 20, "rate", "away from a neighbour", CROWD),
    "space": Gain(5.7, 2, 20, "radius", "the range of that push; at most 6 if ideal", CROWD),
    "push_across": Gain(0.45, 0.03, 1, "share", "of a push, across the pattern", PATTERN, 0.6),
    "priority": Gain(0.28, 0.01, 4, "per radius", "further out, it takes more of a push", CROWD),
    "wall_push": Gain(5, 0.3, 30, "rate", "away from a wall, when off the pattern", CROWD),
    "wall_room": Gain(3, 0.2, 20, "radius", "the range of that, beyond the clearance", CROWD),
    "inertia": Gain(0.33, 0.02, 0.95, "share", "of its velocity, kept for a step", PATTERN),
    "alpha": Gain(0.25, 0.02, 1, "share", "of the target's filter, for its position", SENSES),
    "beta": Gain(0.03, 0.001, 0.5, "share", "of the target's filter, for its velocity", SENSES),
    "turn": Gain(7.5, 0.4, 30, "rate", "towards the wanted direction", SENSES),
    "wall_fading": Gain(0.45, 0.03, 8, "stride", "a remembered wall recedes each step", SENSES),
    "gap_growth": Gain(1, 0.03, 16, "stride", "the most that a gap seems to grow a step", SENSES),
    "ramble": Gain(0, 0.5, 100, "standoff", "lost, it walks beside a wall", SENSES, None, RING, 12),
    "veer": Gain(1, 0.1, 10, "slope", "at which it then leaves the wall", SENSES, None, RING),
    "ring_share": Gain(
        0, 0.4, 3, "fair share", "a robot leaves a ring that holds more", SHARING, None, RING, 1
    ),
    "getaway": Gain(3, 0.3, 20, "standoff", "it walks before heeding news", SHARING, None, RING),
    "foresight": Gain(0.15, 0.01, 1, "share", "of its lag, looked ahead beyond the delay", LAG),
    "turn_share": Gain(0.7, 0.2, 1, "share", "of its wheels' acceleration, for turning", LAG),
    "calm": Gain(0.05, 0.005, 1, "top speed", "wanting less speed, it turns less eagerly", LAG),
    "glance": Gain(3, 0.5, 30, "seconds", "with the target unseen, it turns to look", CAMERA),
    "hearsay": Gain(0.8, 0.02, 2, "share", "of a sighting's weight, for neighbours' word", CAMERA),
    "line_spread": Gain(1.0, 0.05, 6, "rate", "along an outline", PATTERN, 0.6, SHAPE),
    "line_range": Gain(7, 1.5, 20, "spacing", "of that spreading", PATTERN, None, SHAPE),
    "area_spread": Gain(8, 0.2, 30, "rate", "within a filled shape", PATTERN, 6, SHAPE),
    "area_range": Gain(2, 1.1, 5, "spacing", "of that spreading", PATTERN, None, SHAPE),
    "inset": Gain(0.35, 0.01, 1, "spacing", "from a filled shape's edge", PATTERN, None, SHAPE),
    "fix_alpha": Gain(0.2, 0.02, 1, "share", "of the filter for its place", SENSES, None, SHAPE),
    "fix_beta": Gain(0.02, 0.001, 0.3, "share", "for its anchor's velocity", SENSES, None, SHAPE),
    "loyalty": Gain(
        0, 0.02, 0.9, "share", "another target must be this much nearer", CHOICE, None, RING, 0.7, 2
    ),
    "handover": Gain(
        0, 0.5, 8, "robots", "a ring this much fuller hands one over", HANDOVER, None, RING, 2.5, 2
    ),
    "rearward": Gain(
        0, 0.05, 3, "share", "of the way back, a sheep counts nearer", CHOICE, None, HERD, 1, 2
    ),
    "yielding": Gain(
        0, 0.05, 6, "standoff", "another's sheep counts further", CHOICE, None, HERD, 1, 2
    ),
}
# fmt: on
GAINS |= {
    name: GAINS[name]._replace(missions=missions)
    for missions, names in (
        (("encircle",), ("gap_length", "gap_growth")),
        (("encircle", "herd"), ("spread", "priority", "alpha", "beta", "hearsay")),
    )
    for name in names
}


class Gains(Mapping[str, float]):
    """The gains that a controller carries, by name. Any other keeps its default."""

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        named = values.table({} if given is None else given, [], GAINS)
        self._values = {
            name: values.number(name, named[name], gain.low, gain.high)
            for name, gain in GAINS.items()
            if name in named
        }

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(tuple(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)

    def __str__(self) -> str:
        return ", ".join(f"{name}={value!r}".removesuffix(".0") for name, value in self.items())


NO_GAINS = Gains()


def default_gains(realistic: bool) -> dict[str, float]:
    return {name: (realistic and gain.realistic) or gain.default for name, gain in GAINS.items()}


def gains_in_use(
    realistic: bool, of_network: bool, mission: str = "encircle", extra_groups: Iterable[str] = ()
) -> list[str]:
    """List the gains that have an effect for this kind of robot, controller and mission.

    `extra_groups` has any of LAG, CAMERA, SHARING, CHOICE and HANDOVER.
    """
    parts = {CROWD, *extra_groups}
    if realistic:
        parts.add(SENSES)
    if of_network:
        parts.add(PATTERN)
    return [
        name
        for name, gain in GAINS.items()
        if gain.part in parts and mission in (gain.missions or [mission])
    ]
