"""A robot's estimate of its position in the plan, and the message that reports it."""

from sim.backend.compiling import inlined
from sim.backend.lanes import Lanes, Mask, load
from sim.backend.structs import LaneStruct
from sim.robots.readings import Readings

PART_STRIDE = 1024.0  # One message word holds `PART_STRIDE * part + trust`.


class Fix(LaneStruct):
    """A robot's position and heading in the plan, and its anchor's velocity."""

    part: Lanes
    x: Lanes
    y: Lanes
    cos: Lanes
    sin: Lanes
    vx: Lanes
    vy: Lanes
    trust: Lanes  # 0 if the position is unknown; higher, the fewer hops from the anchor.


class Report(LaneStruct):
    """The layout of a message while forming a shape."""

    x: Lanes
    y: Lanes
    part_and_trust: Lanes
    note: Lanes  # the rule's own word


# The indices of those fields in a received message.
SAID_X, SAID_Y, SAID_PART_AND_TRUST, SAID_NOTE = range(4)


@inlined
def is_fellow(readings: Readings, slot: int, fix: Fix) -> Mask:
    """Test whether a neighbour was heard, knows its position, and belongs to the same part."""
    trust = load(readings.messages, (slot, SAID_PART_AND_TRUST)) - PART_STRIDE * fix.part
    return (trust > 0.0) & (trust < PART_STRIDE)


@inlined
def to_own_frame(fix: Fix, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return fix.cos * x + fix.sin * y, fix.cos * y - fix.sin * x


@inlined
def to_plan_axes(fix: Fix, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    return fix.cos * x - fix.sin * y, fix.sin * x + fix.cos * y
