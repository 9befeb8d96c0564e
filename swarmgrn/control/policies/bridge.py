"""A robot's mind, cut in two where a network would be, so that a policy can take that place."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.stages import Call
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.world.landmarks import Landmark
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.mind.minds import Mind, mind_for
from swarmgrn.control.pattern.tactics import tactics_for
from swarmgrn.control.policies import features as named
from swarmgrn.control.policies import noting
from swarmgrn.control.policies.features import Features

MAX_NEIGHBOURS = 32
ACTIONS = ("vx", "vy", "say")


@dataclass(frozen=True)
class Layout:
    """What a policy observes and does, in order. No `observations` means all that there is."""

    neighbours: int
    talks: bool
    landmarks: tuple[str, ...]
    observations: tuple[str, ...] = ()

    @classmethod
    def whole(cls, arena: Arena, neighbours: int, talks: bool) -> "Layout":
        landmarks = (*(["mover"] if arena.movers else []), *arena.zone_names)
        return cls(values.integer("neighbours", neighbours, 0, MAX_NEIGHBOURS), talks, landmarks)

    @classmethod
    def named(cls, observations: Sequence[str], actions: Sequence[str]) -> "Layout":
        if tuple(actions) not in (ACTIONS[:2], ACTIONS):
            raise InputError("actions must be vx and vy, and then perhaps say")
        if not observations or len(set(observations)) < len(observations):
            raise InputError("observations must be a list of names, each given once")
        stems = [name.rpartition("_")[0] for name in observations]
        ranks = (k for k in range(1, MAX_NEIGHBOURS + 1) if f"neighbour{k}" in stems)
        landmarks = dict.fromkeys(stem[5:] for stem in stems if stem.startswith("near_"))
        return cls(max(ranks, default=0), len(actions) > 2, tuple(landmarks), tuple(observations))

    @property
    def actions(self) -> tuple[str, ...]:
        return ACTIONS[: 2 + self.talks]


class Bridge:
    """For one block. The stages `observing` fill `observations`, and `acting` carry out `actions`.

    Both arrays are (robot, number, lane). Observing moves the robots' filters on, so it is done
    exactly once for each step.
    """

    def __init__(self, block: Block, layout: Layout) -> None:
        mind = mind_for(block, gain_row({})[None])
        facing = noting.Facing(mind.robots)
        preparing, features = _senses(mind, layout, facing)
        self.names = layout.observations or tuple(features)
        _check_offered(self.names, features, block)
        self.observations = lanes.zeros(mind.robots, len(self.names))
        self.actions = lanes.zeros(mind.robots, len(layout.actions))

        orders = noting.Orders(self.actions, block.equipment.outbox)
        obeying = noting.obey(mind.rules, orders, facing, mind.velocity)
        calls = mind.steering([*preparing, *self._noting(features, facing), obeying])
        cut = next(k for k, call in enumerate(calls) if call is obeying)
        # The next robot overwrites the readings, and they are too large to put on a shelf.
        assert not any(each is mind.readings for call in calls[cut:] for each in call.arguments)
        shelves = _shelves(calls[:cut], calls[cut:], mind.robots)
        self.observing = [*calls[:cut], *map(noting.put_away, shelves)]
        self.acting = [*map(noting.take_back, shelves), *calls[cut:]]

    def _noting(self, features: Features, facing: noting.Facing) -> list[Call]:
        by_source: dict[int, list[int]] = {}
        wanted = [features[name] for name in self.names]
        for column, feature in enumerate(wanted):
            by_source.setdefault(id(feature.source), []).append(column)
        calls = []
        for columns in by_source.values():
            source = wanted[columns[0]].source
            places = np.array([(wanted[k].row, wanted[k].part, k) for k in columns])
            scales = np.array([(wanted[k].scale, wanted[k].most) for k in columns], np.float32)
            rows = source.reshape(-1, *source.shape[-2:])
            calls.append(noting.note(noting.Notes(rows, places, scales, self.observations), facing))
        return calls


def _senses(mind: Mind, layout: Layout, facing: noting.Facing) -> tuple[list[Call], Features]:
    """Every feature on offer, and the stages that must run before they are read."""
    nearest = noting.new_nearest(layout.neighbours, layout.talks)
    stages = [
        noting.orient(mind.belief, facing),
        noting.rank_neighbours(mind.readings, nearest),
    ]
    features = named.belief_features(mind, facing)
    features |= named.neighbour_features(mind, nearest.ranks, layout.talks)
    features |= named.body_features(mind, facing)
    own_stages, own_features = tactics_for(mind.block.scenario.mission).features(mind)
    stages, features = stages + own_stages, features | own_features
    for name in layout.landmarks:
        sighting = Landmark()
        stages.append(noting.mask_unseen(mind.landmark(name), sighting))
        features |= named.landmark_features(name, sighting, mind.rules.standoff)
    return stages, features


def _check_offered(names: Sequence[str], features: Features, block: Block) -> None:
    if missing := [name for name in names if name not in features]:
        scenario, more = block.scenario, f" and {len(missing) - 3} more" * (len(missing) > 3)
        raise InputError(
            f"the policy observes {', '.join(map(repr, missing[:3]))}{more}, which these "
            f"{scenario.robots.name} robots do not sense in the mission {scenario.mission.name}; "
            "give it the conditions and the mission that it was trained for"
        )


def _shelves(before: list[Call], after: list[Call], robots: int) -> list[noting.Shelf]:
    """Robots take turns in scratch structures, so each must keep its own across the cut."""

    def scratch(calls: list[Call]) -> dict[int, np.ndarray]:
        structs = (a for call in calls for a in call.arguments if isinstance(a, LaneStruct))
        return {s.address: s.array for s in structs if not (s.several or s.constant)}

    written = scratch(before)
    shared = (rows for address, rows in scratch(after).items() if address in written)
    return [noting.Shelf(rows, lanes.zeros(robots, len(rows))) for rows in shared]
