"""A still picture of an arena."""

from collections.abc import Iterable
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

from arenas.arena import Arena
from arenas.catalog import ArenaLike, load_arena
from arenas.inputs.files import PathLike
from arenas.obstacles import Obstacle
from swarmgrn.drawing.charts import BLUE, COLOURS, GREEN, ORANGE, VERMILION, chart, plain
from swarmgrn.drawing.outputs import PICTURES, check_output
from swarmgrn.drawing.shapes import outlines, rings_of, round_length

WALL, FLOOR, MOVER = "#3D4859", "#F6F7F9", COLOURS[4]
ZONES = (GREEN, COLOURS[5], COLOURS[4], COLOURS[7])
LONG_SIDE = 7.5  # inches


def draw_arena(arena: ArenaLike, path: PathLike) -> None:
    """Save a picture of the walls, start area, paths and patrols, as PNG, SVG or PDF."""
    check_output(path, PICTURES)
    arena = load_arena(arena)
    width, height = arena.size
    inches = LONG_SIDE / max(width, height)
    with chart(path, (max(width * inches + 0.4, 6.5), height * inches + 1.5)) as figure:
        axes = figure.subplots()
        axes.set(xlim=(0, width), ylim=(0, height), aspect="equal", facecolor=FLOOR)
        axes.set_title(f"{plain(arena.name)}  ({width:g} \u00d7 {height:g} m)")
        axes.spines[:].set(visible=True, color=WALL, linewidth=1.5)
        axes.tick_params(color=WALL, labelcolor=WALL, labelsize=8)
        draw_zones(axes, arena)
        draw_walls(axes, arena)
        _draw_start(axes, arena)
        _draw_targets(axes, arena)
        _draw_movers(axes, arena)
        _draw_scale_bar(axes, round_length(width / 5))
        handles, labels = axes.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True))
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, fontsize=9)


def draw_walls(axes: Axes, arena: Arena) -> None:
    if arena.obstacles:
        # add_patch would walk every vertex in Python, to find limits that are already set.
        axes.add_artist(PathPatch(_path_of(arena.obstacles), color=WALL, linewidth=0.3))


def draw_zones(axes: Axes, arena: Arena) -> None:
    """Each zone tinted and named. One to avoid is red and hatched."""
    tints = dict(zip(arena.zone_names, cycle(ZONES)))
    for zone in arena.zones:
        colour = VERMILION if zone.avoid else tints[zone.name]
        patch = PathPatch(_path_of([zone.region]), facecolor=(colour, 0.15), linewidth=0.8)
        patch.set(edgecolor=(colour, 0.6), hatch="///" if zone.avoid else None)
        patch.set_label("zone to avoid" if zone.avoid else f"zone {zone.name}")
        axes.add_patch(patch)
        spot = outlines([zone.region])[0].intersection(arena.edge.core).representative_point()
        if not spot.is_empty:
            backing = {"facecolor": FLOOR, "edgecolor": "none", "alpha": 0.8, "pad": 1}
            axes.text(spot.x, spot.y, zone.name, ha="center", va="center", size=8, bbox=backing)


def _path_of(regions: Iterable[Obstacle]) -> Path:
    rings = rings_of(outlines(regions))
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))


def _draw_start(axes: Axes, arena: Arena) -> None:
    (left, bottom), (right, top) = arena.robots.start
    count = arena.robots.count
    label = f"start of {count:,} robot{'s' * (count > 1)}"
    area = Rectangle((left, bottom), right - left, top - bottom, label=label)
    area.set(facecolor=(BLUE, 0.15), edgecolor=BLUE, linestyle="--")
    axes.add_patch(area)


def _draw_targets(axes: Axes, arena: Arena) -> None:
    for target in arena.targets:
        x, y = np.transpose(target.path)
        if target.length:
            axes.plot(x, y, color=ORANGE, linewidth=1.8, label="path")
            axes.plot(x[-1], y[-1], "o", color=ORANGE, markerfacecolor="white", markersize=5)
        marker, label = ("*", "fleeing target") if target.flees else ("D", "target")
        size = 13 if target.flees else 7
        axes.plot(x[0], y[0], marker, color=VERMILION, mec="white", ms=size, label=label, zorder=3)


def _draw_movers(axes: Axes, arena: Arena) -> None:
    for mover in arena.movers:
        axes.plot(*np.transpose(mover.path), ":", color=MOVER, linewidth=1.8, label="patrol")
        axes.add_patch(Circle(mover.path[0], mover.radius, color=MOVER))


def _draw_scale_bar(axes: Axes, length: float) -> None:
    bar = AnchoredSizeBar(
        axes.transData,
        length,
        f"{length:g} m",
        "lower right",
        pad=0.4,
        borderpad=0.6,
        sep=3,
        color=WALL,
        size_vertical=length / 40,
    )
    bar.patch.set(edgecolor="none", alpha=0.85)
    axes.add_artist(bar)
