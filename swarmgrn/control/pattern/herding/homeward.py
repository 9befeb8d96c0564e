"""What every herding controller needs: a sheep to herd, and to be told that sheep's way."""

from sim.backend import lanes
from sim.missions.herd.flock import Flock
from sim.missions.herd.guidance import (
    Homeward,
    assign_next_target,
    guidance_stages,
    undelivered_target_stages,
)
from sim.missions.herd.mission import HerdReferee
from swarmgrn.control.mind.minds import Mind, WheeledMind
from swarmgrn.control.pattern.herding import choosing


def sense_homeward(mind: Mind) -> Homeward:
    """Add the direction of the target's route to the robot's senses."""
    block, homeward = mind.block, Homeward()
    referee = block.referee.of_targets()
    assert isinstance(referee, HerdReferee)
    mind.add_sense(guidance_stages(referee.flock, block.equipment, homeward))
    if len(block.state.targets.x) > 1:
        _choose_among_sheep(mind, referee.flock, homeward)
    return homeward


def _choose_among_sheep(mind: Mind, flock: Flock, homeward: Homeward) -> None:
    state, known = mind.block.state, (mind.rules, mind.gains)
    chooses = mind.gains.rearward.any() or mind.gains.yielding.any()
    if isinstance(mind, WheeledMind):
        mind.add_sense(undelivered_target_stages(flock, mind.block.equipment, mind.readings))
        memory = choosing.TrailMemory(mind.robots)
        mind.searching.append(
            choosing.turn_back(mind.rules, homeward, memory, mind.way, mind.belief)
        )
        if chooses:
            mind.choosing.append(
                choosing.choose_sighting(*known, homeward, mind.track, mind.readings)
            )
        return
    mind.add_sense([assign_next_target(state, flock)])
    if chooses:
        choices = choosing.Choices(lanes.zeros(len(state.targets.x)), lanes.zeros(mind.robots))
        mind.add_sense([choosing.choose_errand(*known, state, flock, choices)])
