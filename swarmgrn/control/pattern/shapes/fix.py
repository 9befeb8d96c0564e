"""What a robot knows of its place in the plan, and what it says of it."""

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask, load
from sim.backend.structs import LaneStruct
from sim.robots.readings import Readings

PART_STRIDE = 1024.0  # a word holds this times a part's number, plus a trust that is less


class Fix(LaneStruct):
    """A robot's place and heading in the plan, and its anchor's velocity."""

    part: Lanes
    x: Lanes
    y: Lanes
    cos: Lanes
    sin: Lanes
    vx: Lanes
    vy: Lanes
    trust: Lanes  # 0 if the place is unknown; more, the shorter the news's way from the anchor


class Report(LaneStruct):
    """A message, in this mission."""

    x: Lanes
    y: Lanes
    part_and_trust: Lanes
    note: Lanes  # the rule's own word


# The same words, in a message that was heard.
SAID_X, SAID_Y, SAID_PART_AND_TRUST, SAID_NOTE = range(4)


@inlined
def is_fellow(readings: Readings, slot: int, fix: Fix) -> Mask:
    """Whether a neighbour was heard, knows its place, and belongs to the same part."""
    trust = load(readings.messages, (slot, SAID_PART_AND_TRUST)) - PART_STRIDE * fix.part
    return (trust > 0.0) & (trust < PART_STRIDE)


@inlined
def to_own_frame(fix: Fix, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return fix.cos * x + fix.sin * y, fix.cos * y - fix.sin * x


@inlined
def to_plan_axes(fix: Fix, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return fix.cos * x - fix.sin * y, fix.sin * x + fix.cos * y
