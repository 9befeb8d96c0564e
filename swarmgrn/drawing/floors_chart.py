"""A picture of an imported map, with a number on each free region that could be its floor."""

import numpy as np
from matplotlib.colors import ListedColormap
from scipy import ndimage

from arenas.inputs.files import PathLike
from arenas.maps.importing import Imported
from swarmgrn.drawing.arena_chart import LONG_SIDE, WALL, draw_walls
from swarmgrn.drawing.charts import COLOURS, chart, plain

MAX_CELLS = 1000  # A map with more cells along its longer side is subsampled.


def draw_floors(imported: Imported, path: PathLike) -> None:
    arena, floors = imported.arena, imported.choice.guessed_among
    (width, height), stride = arena.size, max(floors[0].cells.shape) // MAX_CELLS + 1
    inches, cell = LONG_SIDE / max(arena.size), imported.cell * stride
    size = max(width * inches + 0.4, 6.5), height * inches + 1.2 + 0.2 * len(floors)
    with chart(path, size) as figure:
        axes = figure.subplots()
        for index, floor in enumerate(floors):
            cells, colour = floor.cells[::stride, ::stride], COLOURS[index % len(COLOURS)]
            extent = 0, cells.shape[1] * cell, 0, cells.shape[0] * cell
            tint = np.ma.masked_equal(cells, False)
            axes.imshow(tint, ListedColormap([colour]), alpha=0.45, origin="lower", extent=extent)
            room = ndimage.distance_transform_edt(np.pad(cells, 1))
            y, x = (np.array(np.unravel_index(room.argmax(), room.shape)) - 0.5) * cell
            label = axes.text(x, y, str(index + 1), ha="center", va="center", weight="bold")
            label.set_bbox({"boxstyle": "circle", "facecolor": "white", "edgecolor": colour})
            text = f"--floor {index + 1}: {floor.described(imported.cell)}"
            axes.plot([], [], "s", color=colour, alpha=0.45, markersize=10, label=text)
        draw_walls(axes, arena)
        route = np.transpose(arena.targets[0].path)
        axes.plot(*route, color=WALL, linestyle="--", linewidth=1, label="the route on floor 1")
        axes.set(xlim=(0, width), ylim=(0, height), title=f"The floors of {plain(arena.name)}")
        figure.legend(loc="outside lower center", fontsize=9)
