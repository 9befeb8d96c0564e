"""The plan: the tables of the shape that every robot carries, and each robot's part.

Positions in the plan are in the arena's axes, with the shapes where they stand at the start and the
origin at the first anchor. A robot's position in it is relative to the robot's own anchor.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from shapely.affinity import translate

from arenas.arena import Arena
from arenas.parts import Target
from sim.backend.records import pack
from sim.missions.shape.edges import Edges, edges_of
from sim.missions.shape.parts import ShapePart, parts_of, spacing_of

FILL, LENGTH, FIRST_ROBOT = range(3)  # the columns of `ShapePlan.parts`
# The columns of `ShapePlan.anchors`. Parts from FIRST_PART up to END_PART move with the anchor.
X, Y, FIRST_PART, END_PART = range(4)


class ShapePlan(NamedTuple):
    spacing: float
    edges: Edges
    parts: np.ndarray
    anchors: np.ndarray  # Targets that always coincide count as one anchor.


class ShapeLayout(NamedTuple):
    """The plan, with what only Python needs."""

    plan: ShapePlan
    parts: list[ShapePart]  # placed in the plan
    counts: np.ndarray  # each part's robots
    tags: np.ndarray  # each target's row in `ShapePlan.anchors`
    starts: np.ndarray  # (target, xy), in the plan


@lru_cache(maxsize=64)
def layout_of(arena: Arena) -> ShapeLayout:
    targets = arena.targets
    starts = np.subtract([target.path[0] for target in targets], targets[0].path[0])
    journeys = _first_equal([_journey(target) for target in targets])
    parts = [
        part._replace(region=translate(part.region, *starts[part.target]))
        for part in sorted(parts_of(arena), key=lambda part: journeys[part.target])
    ]
    spacing = spacing_of(parts, arena.robots.count)
    counts = _whole_shares(np.array([part.quota(spacing) for part in parts]), arena.robots.count)
    rows = [
        (part.fill, part.region.length, first)
        for part, first in zip(parts, np.cumsum(counts) - counts, strict=True)
    ]
    twins = _first_equal([(target.path[0], _journey(target)) for target in targets])
    distinct, tags = np.unique(twins, return_inverse=True)
    carried = journeys[[part.target for part in parts]]
    ranges = [np.searchsorted(carried, journeys[distinct], side) for side in ("left", "right")]
    anchors = np.column_stack([starts[distinct], *ranges]).astype(np.float32)
    edges = edges_of(part.region for part in parts)
    plan = pack(ShapePlan(spacing, edges, np.array(rows, np.float32), anchors))
    return ShapeLayout(plan, parts, counts, tags, starts)


def _journey(target: Target) -> tuple[float, ...]:
    """Return a key that is equal for targets that move together."""
    moves = np.subtract(target.path, target.path[0]).round(6)
    return (target.speed, *moves.ravel().tolist()) if target.travel_time else ()


def _first_equal(items: Sequence[object]) -> np.ndarray:
    return np.array([items.index(item) for item in items])


def _whole_shares(quotas: np.ndarray, robots: int) -> np.ndarray:
    """Apportion the robots by largest remainders, favouring parts that would have none."""
    counts = np.floor(quotas).astype(int)
    claims = quotas - counts + (counts == 0)
    counts[np.argsort(-claims, kind="stable")[: robots - counts.sum()]] += 1
    return counts


def share_by_position(middles: np.ndarray, counts: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Assign each robot to a part so that few paths cross.

    The parts are halved along their longer side, and the robots furthest that way go to the further
    half.
    """
    shared = np.zeros(len(positions), int)

    def halve(parts: np.ndarray, robots: np.ndarray) -> None:
        if len(parts) == 1:
            shared[robots] = parts[0]
            return
        axis = np.ptp(middles[parts], axis=0).argmax()
        low, high = np.array_split(parts[middles[parts, axis].argsort(kind="stable")], 2)
        robots = robots[positions[robots, axis].argsort(kind="stable")]
        halve(low, robots[: counts[low].sum()])
        halve(high, robots[counts[low].sum() :])

    halve(np.arange(len(counts)), np.arange(len(positions)))
    return shared
