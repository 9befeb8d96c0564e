"""The stages that come before any rule for shapes, for each kind of mind."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.lane_math import pick
from sim.backend.lanes import Lanes, load, store
from sim.backend.stages import Call, robot_stage
from sim.backend.structs import LaneStruct
from sim.robots.wheeled.compass import Compass, Tags, read_compass, read_tags
from sim.robots.wheeled.robots import WheeledEquipment
from sim.state import State
from swarmgrn.control.mind.belief import Belief
from swarmgrn.control.mind.minds import Mind, WheeledMind
from swarmgrn.control.pattern.shapes import locating
from swarmgrn.control.pattern.shapes.facing import Detour, Footing, choose_detour, face_part
from swarmgrn.control.pattern.shapes.fix import Fix, Report
from swarmgrn.control.pattern.shapes.plan import ShapeLayout, layout_of, share_by_position


class Percepts(NamedTuple):
    """What a rule for shapes reads and writes, besides the mind's own structures."""

    fix: Fix
    footing: Footing
    report: Report


def perceive_shape(mind: Mind) -> Percepts:
    """Have the mind follow a part of the shape, in place of a target."""
    layout = layout_of(mind.block.scenario.arena)
    fix, footing, report = Fix(mind.robots), Footing(), Report.over(mind.message.array)
    mind.follow_with(
        [
            *(
                _locate(mind, layout, fix)
                if isinstance(mind, WheeledMind)
                else _tell(mind, layout, fix)
            ),
            face_part(mind.rules, layout.plan, fix, footing, mind.belief, report),
            choose_detour(mind.rules, mind.gains, fix, footing, Detour(mind.robots), mind.belief),
        ]
    )
    return Percepts(fix, footing, report)


def _locate(mind: WheeledMind, layout: ShapeLayout, fix: Fix) -> list[Call]:
    equipment, rules, plan, readings = mind.block.equipment, mind.rules, layout.plan, mind.readings
    assert isinstance(equipment, WheeledEquipment)
    compass, tags = Compass(), Tags(layout.tags, lanes.zeros(len(readings.targets.x)))
    mind.add_sense([read_compass(equipment.devices, equipment.hardware, compass)])
    if len(plan.anchors) > 1:
        mind.add_sense([read_tags(mind.block.state, equipment.hardware, readings, tags)])
    news, memory = locating.News(), locating.Memory(mind.robots)
    return [
        *([locating.take_part(plan, fix)] if len(plan.parts) > 1 else []),
        locating.reckon_position(rules, mind.shift, compass, fix),
        locating.gather_news(rules, plan, readings, tags, fix, news),
        locating.correct_position(rules, mind.gains, news, memory, fix),
        locating.believe_position(rules, mind.shift, news, memory, fix, mind.belief),
    ]


class Anchor(LaneStruct):
    """The anchor that an ideal robot belongs to."""

    target: Lanes
    start_x: Lanes
    start_y: Lanes


def _tell(mind: Mind, layout: ShapeLayout, fix: Fix) -> list[Call]:
    """Return the stages that give ideal robots their true positions, and a nearby part each."""
    state, anchor = mind.block.state, Anchor(mind.robots)
    if len(layout.parts) > 1:
        middles = np.array([part.region.centroid.coords[0] for part in layout.parts])
        positions = np.array([state.bodies.x, state.bodies.y]).T
        fix.part = np.transpose(
            [share_by_position(middles, layout.counts, own) for own in positions]
        )
    targets = np.array([part.target for part in layout.parts])[fix.part.astype(int)]
    anchor.target = targets
    anchor.start_x, anchor.start_y = layout.starts[targets, 0], layout.starts[targets, 1]
    fix.cos, fix.trust = 1, locating.DEEPEST
    return [_tell_position(state, anchor, fix, mind.belief)]


@robot_stage
def _tell_position(state: State, anchor: Anchor, fix: Fix, belief: Belief, robot: int) -> None:
    targets = state.targets
    fix.x = load(state.bodies.x, robot) - pick(targets.x, anchor.target) + anchor.start_x
    fix.y = load(state.bodies.y, robot) - pick(targets.y, anchor.target) + anchor.start_y
    belief.target_vx = pick(targets.vx, anchor.target)
    belief.target_vy = pick(targets.vy, anchor.target)
    store(state.bodies.errand, robot, anchor.target + 1.0)  # so that its way leads to that one
