"""Path planning."""

from swarmgrn.optimization.planning.ends import NoPathError
from swarmgrn.optimization.planning.planner import plan
from swarmgrn.optimization.planning.result import Plan
