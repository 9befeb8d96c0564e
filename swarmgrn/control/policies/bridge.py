"""A robot's mind, split where a network or a circuit would be, so that a policy can replace it.

A policy whose actions are `vx` and `vy` has a network's mind, which tracks a target. One whose
actions are `ahead` and `left` has a circuit's bare chassis, and needs no target.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from arenas.inputs import values
from arenas.inputs.errors import InputError
from sim.backend import lanes
from sim.backend.stages import Call
from sim.backend.structs import LaneStruct
from sim.block import Block
from sim.robots.readings import ALL_PARTS, MESSAGE_WORDS
from sim.world.landmarks import Landmark
from swarmgrn.control.mind.bare import BareMind
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.mind.minds import mind_for
from swarmgrn.control.pattern.tactics import tactics_for
from swarmgrn.control.policies import features as named
from swarmgrn.control.policies import noting
from swarmgrn.control.policies.features import Features
from swarmgrn.control.policies.table import Table
from swarmgrn.control.senses.chassis import Course, chassis_for

MAX_NEIGHBOURS = 32
TOWARDS_TARGET, OWN_FRAME = ("vx", "vy"), ("ahead", "left")
SAY, GLOW = "say", "glow"
_SIGHTINGS = ("seen", "distance", "nx", "ny")


@dataclass(frozen=True)
class Layout:
    """A policy's observations and actions, in order. Empty `observations` means all its mind's."""

    neighbours: int
    actions: tuple[str, ...]
    landmarks: tuple[str, ...]
    observations: tuple[str, ...] = ()

    @classmethod
    def whole(cls, block: Block, neighbours: int, talks: bool) -> "Layout":
        """Return the layout with every observation and action that is useful in this arena."""
        arena, count = (
            block.scenario.arena,
            values.integer("neighbours", neighbours, 0, MAX_NEIGHBOURS),
        )
        actions = [*(TOWARDS_TARGET if arena.targets else OWN_FRAME), *([SAY] if talks else [])]
        if GLOW in block.referee.layers():
            actions.append(GLOW)
        landmarks = (*(["mover"] if arena.movers else []), *arena.zone_names)
        layout = cls(count, tuple(actions), landmarks if arena.targets else ())
        names = list(Bridge(block, layout).names)
        # The models that were trained in a plain arena with targets expect no further numbers.
        if arena.score or arena.lamps or any(z.colour for z in arena.zones) or not arena.targets:
            names += layout.table(block).of_use()
        return replace(layout, observations=tuple(dict.fromkeys(names)))

    @classmethod
    def named(cls, observations: Sequence[str], actions: Sequence[str]) -> "Layout":
        moving, more = tuple(actions[:2]), tuple(actions[2:])
        if moving not in (TOWARDS_TARGET, OWN_FRAME) or more not in (
            (),
            (SAY,),
            (GLOW,),
            (SAY, GLOW),
        ):
            raise InputError(
                "actions must be vx and vy, or ahead and left; then perhaps say; then perhaps glow"
            )
        if not observations or len(set(observations)) < len(observations):
            raise InputError("observations must be a list of names, each given once")
        parts = [name.rpartition("_")[::2] for name in observations]
        stems = [stem for stem, _ in parts]
        ranks = (k for k in range(1, MAX_NEIGHBOURS + 1) if f"neighbour{k}" in stems)
        near = (stem[5:] for stem, last in parts if stem.startswith("near_") and last in _SIGHTINGS)
        return cls(
            max(ranks, default=0), tuple(actions), tuple(dict.fromkeys(near)), tuple(observations)
        )

    @property
    def is_bare(self) -> bool:
        return self.actions[:2] == OWN_FRAME

    @property
    def word(self) -> int | None:
        """The index of the message word that the policy writes.

        A network's mind frees only the last.
        """
        if SAY not in self.actions:
            return None
        return 0 if self.is_bare else MESSAGE_WORDS - 1

    def table(self, block: Block) -> Table:
        return Table(block.scenario, self.word, aligns=self.is_bare)


class Bridge:
    """The stages of one block: `observing` fills `observations`, and `acting` applies `actions`.

    Both arrays are (robot, number, lane). Observing moves the robots' filters on, so it is done
    exactly once for each step.
    """

    def __init__(self, block: Block, layout: Layout) -> None:
        robots = block.scenario.arena.robots.count
        facing, self.actions = noting.Facing(robots), lanes.zeros(robots, len(layout.actions))
        orders = noting.Orders(self.actions, block.equipment.outbox, layout.word or 0)
        equip = _on_a_chassis if layout.is_bare else _in_a_mind
        mind, preparing, features, obeying = equip(block, layout, facing, orders)
        self.names = layout.observations or tuple(features)
        _check_offered(self.names, features, block)
        self.observations = lanes.zeros(robots, len(self.names))
        if SAY in layout.actions:
            obeying.append(noting.say(orders))
        if GLOW in layout.actions:
            obeying.append(noting.shine(orders, mind.glow))
        calls = mind.steering([*preparing, *self._noting(features, facing), *obeying])
        cut = next(k for k, call in enumerate(calls) if call is obeying[0])
        # The next robot overwrites the readings, and they are too large to save for each robot.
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


class _Equipped(NamedTuple):
    mind: BareMind
    preparing: list[Call]  # the stages that must run before the features are read
    features: Features
    obeying: list[Call]  # the stages that turn the first two actions into motion


def _in_a_mind(
    block: Block, layout: Layout, facing: noting.Facing, orders: noting.Orders
) -> _Equipped:
    mind = mind_for(block, gain_row({})[None])
    del block.inputs["gains"]  # Every episode has the default gains, so no copy refills them.
    ranking, neighbours = _neighbours(mind, layout)
    stages = [noting.orient(mind.belief, facing), ranking]
    features = named.belief_features(mind, facing) | neighbours | named.body_features(mind, facing)
    own_stages, own_features = tactics_for(block.scenario.mission).features(mind)
    stages, features = stages + own_stages, features | own_features
    for name in layout.landmarks:
        sighting = Landmark()
        stages.append(noting.mask_unseen(mind.landmark(name), sighting))
        features |= named.landmark_features(name, sighting, mind.rules.standoff)
    if others := [name for name in layout.observations if name not in features]:
        # The table's senses need a chassis. This one shares the mind's readings, and moves nothing.
        chassis = chassis_for(block, ALL_PARTS)
        chassis.readings, chassis.landmarks = mind.readings, mind.landmarks
        sensing, sensed = layout.table(block).features(chassis, others)
        mind.add_sense(chassis.sensing)
        stages, features = stages + chassis.thinking(sensing), features | sensed
    return _Equipped(
        mind, stages, features, [noting.obey(mind.rules, orders, facing, mind.velocity)]
    )


def _on_a_chassis(
    block: Block, layout: Layout, facing: noting.Facing, orders: noting.Orders
) -> _Equipped:
    chassis, course = chassis_for(block, ALL_PARTS), Course()
    ranking, features = _neighbours(chassis, layout)
    features |= named.body_features(chassis, None)
    others = [name for name in layout.observations if name not in features]
    sensing, sensed = layout.table(block).features(chassis, others)
    stages = [noting.face_ahead(chassis.facing, facing), ranking, *sensing]
    obeying = [noting.set_course(orders, facing, course), *chassis.following(course)]
    return _Equipped(chassis, stages, features | sensed, obeying)


def _neighbours(mind: BareMind, layout: Layout) -> tuple[Call, Features]:
    nearest = noting.new_nearest(layout.neighbours, layout.word)
    features = named.neighbour_features(mind, nearest.ranks, SAY in layout.actions)
    return noting.rank_neighbours(mind.readings, nearest), features


def _check_offered(names: Sequence[str], features: Features, block: Block) -> None:
    if missing := [name for name in names if name not in features]:
        scenario, more = block.scenario, f" and {len(missing) - 3} more" * (len(missing) > 3)
        raise InputError(
            f"the policy observes {', '.join(map(repr, missing[:3]))}{more}, which these "
            f"{scenario.robots.name} robots do not sense in the mission {scenario.mission.name}; "
            "give it the conditions and the mission that it was trained for"
        )


def _shelves(before: list[Call], after: list[Call], robots: int) -> list[noting.Shelf]:
    """Find the scratch structures used on both sides of the split, and save a copy per robot."""

    def scratch(calls: list[Call]) -> dict[int, np.ndarray]:
        structs = (a for call in calls for a in call.arguments if isinstance(a, LaneStruct))
        return {s.address: s.array for s in structs if not (s.several or s.constant)}

    written = scratch(before)
    shared = (rows for address, rows in scratch(after).items() if address in written)
    return [noting.Shelf(rows, lanes.zeros(robots, len(rows))) for rows in shared]
