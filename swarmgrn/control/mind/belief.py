"""What passes between the parts of a robot's mind, and between robots."""

from sim.backend.lanes import Lanes
from sim.backend.structs import LaneStruct


class Belief(LaneStruct):
    """A robot's estimate of its situation: exact if it is ideal, and otherwise from its sensors.

    Vectors start at the robot. They share one frame, which may be the robot's own.
    """

    target_x: Lanes
    target_y: Lanes
    distance: Lanes
    target_vx: Lanes
    target_vy: Lanes
    wall_distance: Lanes
    wall_nx: Lanes
    wall_ny: Lanes
    blocked: Lanes  # 1 if it cannot go straight to the target, and should head along `way`
    way_x: Lanes
    way_y: Lanes


class Velocity(LaneStruct):
    """The velocity that a robot wants. A rule reads the last step's here, and writes the next."""

    x: Lanes
    y: Lanes


class Message(LaneStruct):
    """What a robot broadcasts."""

    way_length: Lanes
    way_life: Lanes
    rank: Lanes
    gap_weight: Lanes


# The indices of those fields in a received message.
SAID_LENGTH, SAID_LIFE, SAID_RANK, SAID_WEIGHT = range(4)
