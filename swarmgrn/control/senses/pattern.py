"""The velocity that the mission's pattern controller would choose, as a drive.

That controller runs whole, with its own perception and messages, and also carries out the course.
So a circuit with this drive cannot share a block with a circuit that lacks it.
"""

import math

from sim.backend.lane_math import inverse_length
from sim.backend.lanes import load, minimum
from sim.backend.stages import Call, robot_stage
from sim.robots.readings import ALL_PARTS
from sim.scenario import Scenario
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.mind.belief import Velocity
from swarmgrn.control.mind.gains import gain_row
from swarmgrn.control.mind.minds import mind_for
from swarmgrn.control.mind.sharing import target_gain_groups
from swarmgrn.control.pattern.tactics import tactics_for
from swarmgrn.control.senses.chassis import Chassis, Course, WheeledChassis
from swarmgrn.control.senses.sense import Board, Sense, set_way
from swarmgrn.networks.alphabet import encode
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.gains import GAINS, gains_in_use
from swarmgrn.networks.network import Network


def pattern_network(scenario: Scenario) -> Network:
    """Return the network behind the drive. It has the gains from which a search would start."""
    mission, realistic = scenario.mission, scenario.conditions is not None
    names = gains_in_use(realistic, True, mission.of_targets.name, target_gain_groups(scenario))
    gains = {name: start for name in names if (start := GAINS[name].start)}
    return parse_network(tactics_for(mission).plain_network).with_gains(gains)


class PatternDrive(Sense):
    ways = {"pattern": "the way that the mission's pattern controller would go"}
    parts = ALL_PARTS

    def why_lacking(self) -> str | None:
        return None if self.arena.targets else "this arena has no target"

    def is_of_use(self, name: str) -> bool:
        """A stated mission is designed with no built-in behaviour."""
        return not self.arena.score

    def stages(self, chassis: Chassis, board: Board, level: int, way: int) -> list[Call]:
        rules, network = chassis.rules, pattern_network(chassis.scenario)
        mind = mind_for(chassis.block, gain_row(network.gains)[None])
        steer = tactics_for(chassis.scenario.mission).steering
        if not isinstance(chassis, WheeledChassis):
            # Some of these stages run over all robots at once, so they cannot follow a reading.
            chassis.sensing[:0] = steer(mind, encode([network]))
            chassis.motor_control = lambda course: [_slow_down(course), *chassis.following(course)]
            return [_offer_wanted_velocity(rules, chassis.block.state, board, way)]
        mind.readings, mind.landmarks = chassis.readings, chassis.landmarks
        steer(mind, encode([network]))
        chassis.add_sense(mind.sensing)
        *thinking, turning_wheels = mind.program
        chassis.motor_control = lambda course: [
            _take_course(rules, course, mind.velocity),
            turning_wheels,
        ]
        return [*thinking, _offer_velocity(rules, mind.velocity, board, way)]


@robot_stage
def _offer_velocity(rules: Rules, velocity: Velocity, board: Board, way: int) -> None:
    set_way(board, way, velocity.x / rules.max_speed, velocity.y / rules.max_speed)


@robot_stage
def _offer_wanted_velocity(rules: Rules, state: State, board: Board, way: int, robot: int) -> None:
    x, y = load(state.bodies.wanted_vx, robot), load(state.bodies.wanted_vy, robot)
    set_way(board, way, x / rules.max_speed, y / rules.max_speed)


@robot_stage
def _take_course(rules: Rules, course: Course, velocity: Velocity) -> None:
    """Turn the course into a velocity. A course of length 1 or more gives the full pace."""
    scale = course.pace * rules.max_speed * minimum(inverse_length(course.x, course.y), 1.0)
    velocity.x, velocity.y = scale * course.x, scale * course.y


@robot_stage
def _slow_down(course: Course) -> None:
    course.pace = course.pace * minimum(math.sqrt(course.x * course.x + course.y * course.y), 1.0)
