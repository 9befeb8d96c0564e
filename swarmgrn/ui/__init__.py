"""The windows: the viewer and the studio."""

from swarmgrn.drawing.pygame_check import check_pygame

check_pygame()
