"""Arenas, networks, simulation and evolution."""

from arenas.arena import Arena
from arenas.catalog import load_arena
from arenas.generators import generate_arena
from arenas.inputs.errors import InputError
from arenas.obstacles import Disc, Polygon
from arenas.parts import Mover, Robots, Target, Task
from arenas.toml_format import save_arena
from evolve.settings import SettingError
from sim.controller import LocalObservation, Observation
from sim.frames import Frame
from sim.measures import Measures
from sim.robots.conditions import Conditions
from swarmgrn.control.catalog import load_controller
from swarmgrn.control.controller_file import save_network
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.design.comparison.comparing import compare
from swarmgrn.design.comparison.comparison import Comparison
from swarmgrn.design.evolving import evolve
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.design.tuning import Tuned, tune
from swarmgrn.design.tuning_problem import TuningProblem
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording, load_recording
from swarmgrn.episodes.simulating import simulate, simulate_many
from swarmgrn.exports.exporting import export
from swarmgrn.networks.expression import parse_network
from swarmgrn.networks.motifs import MOTIFS
from swarmgrn.networks.network import Network
