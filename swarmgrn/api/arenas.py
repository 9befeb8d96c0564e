"""Arenas, and the error that bad input raises."""

from arenas.arena import Arena
from arenas.inputs.errors import InputError
from arenas.lamps import Lamp
from arenas.obstacles import Disc, Polygon
from arenas.parts import Mover, Robots, Target, Task
from arenas.score import Term
from arenas.toml_format import save_arena
from arenas.zones import Zone
