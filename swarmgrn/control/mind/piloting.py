"""The stages that a wheeled robot needs if it lags, or if its camera does not see all round."""

from sim.backend import lanes
from sim.backend.stages import Call
from sim.robots.conditions import Conditions, has_faulty_rays, lags
from sim.robots.wheeled.faulty_rays import beams_of
from sim.robots.wheeled.robots import WheeledEquipment
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.control.mind.perception.doubting import Doubt, Echoes, forget_false_wall, sift_rays
from swarmgrn.control.mind.perception.foresight import Ahead, look_ahead, new_queue, playing_forward
from swarmgrn.control.mind.perception.gaze import Gaze, choose_gaze, expect_target
from swarmgrn.control.mind.perception.reckoning import Shift
from swarmgrn.control.mind.perception.tracking import Track
from swarmgrn.control.mind.perception.walls import Wall, overlook_robots
from swarmgrn.control.mind.wheels import steer_ahead, turn_wheels
from swarmgrn.networks.gains import CAMERA, LAG


def extra_gain_groups(conditions: Conditions | None) -> set[str]:
    """Return the extra groups of gains that this robot needs, for lag or a narrow camera."""
    if conditions is None:
        return set()
    groups = {LAG} if lags(conditions) else set()
    return groups | {CAMERA} if conditions.target_field_of_view < 360 else groups


class Pilot:
    """The extra stages for lag and a narrow camera. With neither, it adds only `turn_wheels`."""

    def __init__(self, equipment: WheeledEquipment, gains: ScaledGains) -> None:
        self._equipment, rules = equipment, equipment.world.rules
        self._known = rules, equipment.devices, gains
        groups = extra_gain_groups(equipment.conditions)
        self._lags, self._narrow = LAG in groups, CAMERA in groups
        if self._lags or self._narrow:
            self._queue = new_queue(rules, equipment.devices)
            self._ahead, self._gaze = Ahead(), Gaze(rules.robots)

    def ray_filter_stages(self, shift: Shift, wall: Wall) -> list[Call]:
        """Return the stages that leave only walls in the rays. They run before `find_wall`."""
        (rules, devices, _), readings = self._known, self._equipment.readings
        conditions = self._equipment.conditions
        if has_faulty_rays(conditions):
            beams = beams_of(conditions, as_built=False)
            echoes = Echoes(lanes.zeros(rules.robots, conditions.rays))
            return [
                forget_false_wall(rules, beams, readings, shift, wall, Doubt(rules.robots)),
                sift_rays(rules, devices, beams, echoes, readings),
            ]
        return [overlook_robots(rules, devices, readings)] if conditions.rays_see_robots else []

    def expecting(self, track: Track, belief: Belief) -> list[Call]:
        """Return the stages that track a target out of view. They run after `track_target`."""
        if not self._narrow:
            return []
        return [expect_target(*self._known, self._equipment.readings, track, self._gaze, belief)]

    def steering(self, rule: list[Call], belief: Belief, velocity: Velocity) -> list[Call]:
        """The rule, with all that comes between perception and the wheels."""
        readings, commands = self._equipment.readings, self._equipment.hardware.commands
        if not (self._lags or self._narrow):
            return [*rule, turn_wheels(*self._known, velocity, commands)]
        stages = playing_forward(*self._known[:2], readings, self._queue, self._ahead)
        if self._narrow:
            stages.append(choose_gaze(*self._known, belief, self._gaze))
        if self._lags:
            stages.append(look_ahead(*self._known, self._ahead, readings, belief))
        plans = velocity, self._gaze, self._ahead, self._queue[0]
        return [*stages, *rule, steer_ahead(*self._known, *plans, commands)]
