"""What the simulator takes and gives."""

from sim.checking import check_arena
from sim.controller import LocalObservation, Observation
from sim.frames import Frame
from sim.measures import Measures
from sim.robots.conditions import Conditions
