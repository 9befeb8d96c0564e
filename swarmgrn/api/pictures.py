"""Pictures, videos and windows."""

from swarmgrn.demonstration import Demo, demo
from swarmgrn.drawing.arena_chart import draw_arena
from swarmgrn.drawing.filming import record
from swarmgrn.drawing.network_chart import draw_network
from swarmgrn.ui.studio.opening import open_studio
from swarmgrn.ui.viewer.viewing import view
