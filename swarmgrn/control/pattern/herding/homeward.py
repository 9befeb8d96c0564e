"""What every herding controller needs: to be told its target's way."""

from sim.missions.herd.mission import HerdReferee
from sim.missions.herd.telling import Homeward, send_on, telling_stages
from swarmgrn.control.mind.minds import Mind


def sense_homeward(mind: Mind) -> Homeward:
    """Add the way to the robot's senses."""
    block, homeward = mind.block, Homeward()
    referee = block.referee.of_targets()
    assert isinstance(referee, HerdReferee)
    mind.add_sense(telling_stages(referee.flock, block.equipment, homeward))
    if not mind.realistic and len(block.state.targets.x) > 1:
        mind.add_sense([send_on(block.state, referee.flock)])
    return homeward
