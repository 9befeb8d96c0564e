"""A picture of a plan."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from arenas.arena import Arena
from arenas.inputs.files import PathLike
from swarmgrn.drawing.arena_chart import FLOOR, WALL, draw_walls
from swarmgrn.drawing.charts import BLUE, COLOURS, GREEN, ORANGE, VERMILION, chart, plain
from swarmgrn.drawing.outputs import PICTURES, check_output

OTHERS = COLOURS[7]
MAP_INCHES, FRONT_INCHES = 6.5, 3.4
MEASURES = {"turns": "bending (1/m)", "columns": "mean turn (rad)"}


class PlanView(NamedTuple):
    """What the picture needs of a plan."""

    arena: Arena
    paths: Sequence[np.ndarray]
    lengths: np.ndarray
    smoothness: np.ndarray
    picks: Mapping[str, int]  # The indices of the shortest path, the knee and the smoothest.
    clearance: float
    encoding: str
    search: str


def draw_plan(plan: PlanView, path: PathLike) -> None:
    check_output(path, PICTURES)
    width, height = np.array(plan.arena.size) * MAP_INCHES / max(plan.arena.size)
    width, height = max(width, 3), max(height, 3)
    with chart(path, (width + FRONT_INCHES + 1.2, height + 1.2)) as figure:
        figure.set_layout_engine("constrained", w_pad=0.1)
        floor, front = figure.subplots(ncols=2, width_ratios=(width, FRONT_INCHES))
        _draw_paths(floor, plan)
        _draw_front(front, plan)
        named: dict[int, tuple[str, str]] = {}
        for (pick, index), colour in zip(plan.picks.items(), (BLUE, GREEN, ORANGE), strict=True):
            if pick != "knee" or 0 < index < len(plan.paths) - 1:
                named.setdefault(index, (pick, colour))
        for index, (pick, colour) in reversed(named.items()):
            label = f"{pick}, {plan.lengths[index]:.2f} m"
            floor.plot(*plan.paths[index].T, color=colour, linewidth=1.5, label=label)
            front.plot(plan.lengths[index], plan.smoothness[index], "o", color=colour, ms=8)
        figure.legend(loc="outside lower center", ncols=5, fontsize=9, reverse=True)


def _draw_paths(axes: Axes, plan: PlanView) -> None:
    width, height = plan.arena.size
    axes.set(xlim=(0, width), ylim=(0, height), aspect="equal", facecolor=FLOOR)
    axes.set_title(f"{plain(plan.arena.name)}, clearance {plan.clearance:g} m")
    axes.spines[:].set(visible=True, color=WALL)
    axes.grid(visible=False)
    draw_walls(axes, plan.arena)
    for points in plan.paths:
        axes.plot(*points.T, color=OTHERS, linewidth=0.5, alpha=0.6)
    for end, marker, label in ((-1, "*", "goal"), (0, "D", "start")):
        (mark,) = axes.plot(*plan.paths[0][end], marker, ms=14 if end else 8, label=label)
        mark.set(color=VERMILION, markeredgecolor="white", zorder=3, clip_on=False)


def _draw_front(axes: Axes, plan: PlanView) -> None:
    axes.plot(plan.lengths, plan.smoothness, "o", color=OTHERS, markersize=4)
    axes.set(xlabel="length (m)", ylabel=f"smoothness: {MEASURES[plan.encoding]}", box_aspect=1)
    axes.set_title(plan.search)
    axes.ticklabel_format(useOffset=False)
    if plan.smoothness[0] > 20 * plan.smoothness[-1] > 0:
        axes.set_yscale("log")
    axes.locator_params(axis="x", nbins=5)
