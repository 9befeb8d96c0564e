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
from swarmgrn.control.policies import stages
from swarmgrn.control.policies.features import Features
from swarmgrn.control.policies.table import SenseTable
from swarmgrn.control.senses.chassis import Course, chassis_for

MAX_NEIGHBOURS = 32
TOWARDS_TARGET, OWN_FRAME = ("vx", "vy"), ("ahead", "left")
SAY, GLOW = "say", "glow"
_SIGHTINGS = ("seen", "distance", "nx", "ny")


@dataclass(frozen=True)
class PolicyLayout:
    """A policy's observations and actions, in order. Empty `observations` means all its mind's."""

    neighbours: int
    actions: tuple[str, ...]
    landmarks: tuple[str, ...]
    observations: tuple[str, ...] = ()

    @classmethod
    def whole(cls, block: Block, neighbours: int, talks: bool) -> "PolicyLayout":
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
    def named(cls, observations: Sequence[str], actions: Sequence[str]) -> "PolicyLayout":
        moving, more = tuple(actions[:2]), tuple(actions[2:])
        extras = (), (SAY,), (GLOW,), (SAY, GLOW)
        if moving not in (TOWARDS_TARGET, OWN_FRAME) or more not in extras:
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

    def table(self, block: Block) -> SenseTable:
        return SenseTable(block.scenario, self.word, aligns=self.is_bare)


class Bridge:
    """The stages of one block: `observing` fills `observations`, and `acting` applies `actions`.

    Both arrays are (robot, number, lane). Observing moves the robots' filters on, so it is done
    exactly once for each step.
    """

    def __init__(self, block: Block, layout: PolicyLayout) -> None:
        robots = block.scenario.arena.robots.count
        facing, self.actions = stages.PolicyFrame(robots), lanes.zeros(robots, len(layout.actions))
        buffers = stages.ActionBuffers(self.actions, block.equipment.outbox, layout.word or 0)
        equip = _on_a_chassis if layout.is_bare else _in_a_mind
        mind, preparing, features, moving = equip(block, layout, facing, buffers)
        self.names = layout.observations or tuple(features)
        _check_offered(self.names, features, block)
        self.observations = lanes.zeros(robots, len(self.names))
        if SAY in layout.actions:
            moving.append(stages.set_message(buffers))
        if GLOW in layout.actions:
            moving.append(stages.set_glow(buffers, mind.glow))
        calls = mind.steering([*preparing, *self._feature_stages(features, facing), *moving])
        cut = next(k for k, call in enumerate(calls) if call is moving[0])
        # The next robot overwrites the readings, and they are too large to save for each robot.
        assert not any(each is mind.readings for call in calls[cut:] for each in call.arguments)
        saved = _saved_scratch(calls[:cut], calls[cut:], mind.robots)
        self.observing = [*calls[:cut], *map(stages.save_scratch, saved)]
        self.acting = [*map(stages.restore_scratch, saved), *calls[cut:]]

    def _feature_stages(self, features: Features, facing: stages.PolicyFrame) -> list[Call]:
        by_source: dict[int, list[int]] = {}
        wanted = [features[name] for name in self.names]
        for column, feature in enumerate(wanted):
            by_source.setdefault(id(feature.source), []).append(column)
        calls = []
        for columns in by_source.values():
            source = wanted[columns[0]].source
            indices = np.array([(wanted[k].row, wanted[k].part, k) for k in columns])
            scales = np.array([(wanted[k].scale, wanted[k].most) for k in columns], np.float32)
            rows = source.reshape(-1, *source.shape[-2:])
            group = stages.FeatureGroup(rows, indices, scales, self.observations)
            calls.append(stages.write_features(group, facing))
        return calls


class _Equipped(NamedTuple):
    mind: BareMind
    preparing: list[Call]  # the stages that must run before the features are read
    features: Features
    moving: list[Call]  # the stages that turn the first two actions into motion


def _in_a_mind(
    block: Block, layout: PolicyLayout, facing: stages.PolicyFrame, buffers: stages.ActionBuffers
) -> _Equipped:
    mind = mind_for(block, gain_row({})[None])
    del block.inputs["gains"]  # Every episode has the default gains, so no copy refills them.
    ranking, neighbours = _neighbours(mind, layout)
    preparing = [stages.orient(mind.belief, facing), ranking]
    features = named.belief_features(mind, facing) | neighbours | named.body_features(mind, facing)
    own_stages, own_features = tactics_for(block.scenario.mission).features(mind)
    preparing, features = preparing + own_stages, features | own_features
    for name in layout.landmarks:
        sighting = Landmark()
        preparing.append(stages.mask_unseen(mind.landmark(name), sighting))
        features |= named.landmark_features(name, sighting, mind.rules.standoff)
    if others := [name for name in layout.observations if name not in features]:
        # The table's senses need a chassis. This one shares the mind's readings, and moves nothing.
        chassis = chassis_for(block, ALL_PARTS)
        chassis.readings, chassis.landmarks = mind.readings, mind.landmarks
        sensing, sensed = layout.table(block).features(chassis, others)
        mind.add_sense(chassis.sensing)
        preparing, features = preparing + chassis.thinking(sensing), features | sensed
    return _Equipped(
        mind, preparing, features, [stages.set_velocity(mind.rules, buffers, facing, mind.velocity)]
    )


def _on_a_chassis(
    block: Block, layout: PolicyLayout, facing: stages.PolicyFrame, buffers: stages.ActionBuffers
) -> _Equipped:
    chassis, course = chassis_for(block, ALL_PARTS), Course()
    ranking, features = _neighbours(chassis, layout)
    features |= named.body_features(chassis, None)
    others = [name for name in layout.observations if name not in features]
    sensing, sensed = layout.table(block).features(chassis, others)
    preparing = [stages.face_ahead(chassis.facing, facing), ranking, *sensing]
    moving = [stages.set_course(buffers, facing, course), *chassis.following(course)]
    return _Equipped(chassis, preparing, features | sensed, moving)


def _neighbours(mind: BareMind, layout: PolicyLayout) -> tuple[Call, Features]:
    nearest = stages.new_nearest(layout.neighbours, layout.word)
    features = named.neighbour_features(mind, nearest.ranks, SAY in layout.actions)
    return stages.rank_neighbours(mind.readings, nearest), features


def _check_offered(names: Sequence[str], features: Features, block: Block) -> None:
    if missing := [name for name in names if name not in features]:
        scenario = block.scenario
        more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        raise InputError(
            f"the policy observes {', '.join(map(repr, missing[:3]))}{more}, which these "
            f"{scenario.robots.name} robots do not sense in the mission {scenario.mission.name}; "
            "give it the conditions and the mission that it was trained for"
        )


def _saved_scratch(before: list[Call], after: list[Call], robots: int) -> list[stages.SavedScratch]:
    """Find the scratch structures used on both sides of the split, and save a copy per robot."""

    def scratch(calls: list[Call]) -> dict[int, np.ndarray]:
        structs = (a for call in calls for a in call.arguments if isinstance(a, LaneStruct))
        return {s.address: s.array for s in structs if not (s.several or s.constant)}

    written = scratch(before)
    shared = (rows for address, rows in scratch(after).items() if address in written)
    return [stages.SavedScratch(rows, lanes.zeros(robots, len(rows))) for rows in shared]
