"""What the simulator takes and gives."""

from sim.checking import check_arena
from sim.frames import Frame
from sim.measures import HerdMeasures, Measures, OpenMeasures
from sim.missions.shape.mission import ShapeMeasures
from sim.robots.conditions import Conditions, load_conditions
from sim.robots.observations import LocalObservation, Observation
