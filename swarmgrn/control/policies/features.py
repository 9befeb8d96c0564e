"""The numbers that a policy may observe, by name. All come from the robot's mind and readings.

Lengths are in standoffs and speeds in top speeds. Vectors are given in the frame of `PolicyFrame`.
"""

from typing import NamedTuple

import numpy as np

from sim.backend.structs import LaneStruct
from sim.robots.conditions import ray_bearings
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.mind.minds import Mind
from swarmgrn.control.policies.stages import ACROSS, ALONG, LIMIT, PLAIN, Neighbour, PolicyFrame

WALL_REACH = 2.0  # In standoffs. A wall that is further, or unknown, reads as this.


class Feature(NamedTuple):
    """Where one number is read, and how it is scaled."""

    source: np.ndarray  # (row, lane), or (robot, row, lane)
    row: int  # of a vector, its x; its y is in the next row
    scale: float = 1.0
    part: int = PLAIN
    most: float = LIMIT


Features = dict[str, Feature]


def number(struct: LaneStruct, field: str, scale: float = 1.0) -> Feature:
    return Feature(struct.array, struct.names.index(field), scale)


def vector(prefix: str, x: Feature) -> Features:
    return {f"{prefix}x": x._replace(part=ALONG), f"{prefix}y": x._replace(part=ACROSS)}


def belief_features(mind: Mind, facing: PolicyFrame) -> Features:
    belief, length, speed = mind.belief, 1 / mind.rules.standoff, 1 / mind.rules.max_speed
    return {
        "distance": number(belief, "distance", length),
        "blocked": number(belief, "blocked"),
        "ahead": number(facing, "ahead", length),
        **vector("target_", number(belief, "target_x", length)),
        **vector("target_v", number(belief, "target_vx", speed)),
        **vector("v", number(mind.velocity, "x", speed)),
        "wall_distance": number(belief, "wall_distance", length)._replace(most=WALL_REACH),
        **vector("wall_n", number(belief, "wall_nx")),
    }


def neighbour_features(mind: BareMind, nearest: Neighbour, talks: bool) -> Features:
    rows = nearest.array.reshape(-1, nearest.array.shape[-1])
    features: Features = {}
    for rank in range(len(nearest.array)):
        name = f"neighbour{rank + 1}_"
        row = {field: rank * len(nearest.names) + k for k, field in enumerate(nearest.names)}
        features |= vector(name, Feature(rows, row["x"], 1 / mind.rules.standoff))
        for field in ("seen", "heard", "said")[: 2 + talks]:
            features[name + field] = Feature(rows, row[field])
    return features


def body_features(mind: BareMind, facing: PolicyFrame | None) -> Features:
    """Return a wheeled robot's extra features. Its heading is included unless it is the frame."""
    conditions, readings = mind.block.scenario.conditions, mind.readings
    if conditions is None:
        return {}
    features: Features = {}
    if facing is not None:
        features = {"heading_x": number(facing, "cos"), "heading_y": number(facing, "sin", -1.0)}
    features |= {
        "left_wheel": number(readings.odometry, "left", 1 / mind.rules.max_speed),
        "right_wheel": number(readings.odometry, "right", 1 / mind.rules.max_speed),
    }
    for ray, degrees in enumerate(np.degrees(ray_bearings(conditions)).round(3) % 360):
        features[f"ray_{degrees:g}"] = Feature(readings.rays, ray, 1 / mind.rules.standoff)
    return features


def landmark_features(name: str, sighting: LaneStruct, standoff: float) -> Features:
    return {
        f"near_{name}_seen": number(sighting, "seen"),
        f"near_{name}_distance": number(sighting, "distance", 1 / standoff),
        **vector(f"near_{name}_n", number(sighting, "away_x")),
    }
