"""A still picture of an arena."""

import textwrap

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

from arenas.arena import Arena
from arenas.catalog import ArenaLike, load_arena
from arenas.geometry.regions import floor_bounds, split_floor
from arenas.inputs.files import PathLike
from sim.missions.catalog import mission_for
from sim.missions.marks import Mark
from swarmgrn.drawing.charts import BLUE, COLOURS, GREEN, ORANGE, VERMILION, chart, plain
from swarmgrn.drawing.marks import label_spot, zone_marks
from swarmgrn.drawing.outputs import PICTURES, check_output
from swarmgrn.drawing.shapes import emptiest_corner, outlines, rings_of, round_length

WALL, FLOOR, MOVER = "#3D4859", "#F6F7F9", COLOURS[4]
WALLED_OFF, WALLED_OFF_LINES = "#D9DDE3", "#AEB6C2"
GREY_FLOOR, PAINTS, LAMP = "#CED3DC", {"black": "#14171F", "white": "#FFFFFF"}, "#F0E442"
MARKS = {"vermilion": VERMILION, "purple": COLOURS[4], "orange": ORANGE, "green": GREEN}
LONG_SIDE = 7.5  # inches


def draw_arena(arena: ArenaLike, path: PathLike) -> None:
    """Save a picture of an arena's walls, start area, paths, zones, lamps, shapes and goals.

    Floor that walls shut off from the targets is hatched. Where the floor is a small part of the
    arena, the picture is framed on it.

    Args:
        arena: An arena, its name or its file.
        path: A PNG, SVG or PDF file.
    """
    check_output(path, PICTURES)
    arena = load_arena(arena)
    mission = mission_for(arena)
    used, walled_off = split_floor(arena)
    (left, bottom), (right, top) = floor_bounds(arena, used, walled_off)
    width, height = right - left, top - bottom
    is_whole = (width, height) == arena.size
    inches = LONG_SIDE / max(width, height)
    with chart(path, (max(width * inches + 0.4, 6.5), height * inches + 1.5)) as figure:
        axes = figure.subplots()
        floor = GREY_FLOOR if any(zone.colour for zone in arena.zones) else FLOOR
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", facecolor=floor)
        size = "{:g} \u00d7 {:g} m".format(*arena.size)
        title = f"{plain(arena.name)}  ({size if is_whole else f'part of {size}'})"
        score = textwrap.wrap(mission.summary(), 70, max_lines=3) if arena.score else []
        axes.set_title("\n".join([title, *score]))
        axes.spines[:].set(visible=is_whole, color=WALL, linewidth=1.5)
        axes.tick_params(color=WALL, labelcolor=WALL, labelsize=8)
        _draw_walled_off(axes, walled_off, 0.002 * width * height)
        marks = zone_marks(arena.zones) + mission.floor_marks()
        for mark in marks:
            _draw_mark(axes, arena, mark, marks)
        draw_walls(axes, arena)
        _draw_start(axes, arena)
        _draw_targets(axes, arena)
        _draw_movers(axes, arena)
        _draw_lamps(axes, arena)
        points = [*(each.at for each in arena.lamps), *(p for t in arena.targets for p in t.path)]
        from_corner = (right, top) - np.reshape(points, (-1, 2))
        is_left, is_low = emptiest_corner((width, height), (width / 3.5, height / 6), from_corner)
        corner = f"{'lower' if is_low else 'upper'} {'left' if is_left else 'right'}"
        _draw_scale_bar(axes, round_length(width / 5), corner)
        handles, labels = axes.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True))
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, fontsize=9)


def draw_walls(axes: Axes, arena: Arena) -> None:
    if arena.obstacles:
        # add_patch would walk every vertex in Python, to find limits that are already set.
        axes.add_artist(PathPatch(_path_of(outlines(arena.obstacles)), color=WALL, linewidth=0.3))


def _path_of(polygons: np.ndarray) -> Path:
    return Path.make_compound_path(*(Path(ring, closed=True) for ring in rings_of(polygons)))


def _draw_walled_off(axes: Axes, pieces: np.ndarray, min_area_for_legend: float) -> None:
    if len(pieces):
        patch = PathPatch(_path_of(shapely.orient_polygons(pieces)), linewidth=0, hatch="\\\\\\")
        patch.set(facecolor=WALLED_OFF, edgecolor=WALLED_OFF_LINES)
        if shapely.area(pieces).sum() >= min_area_for_legend:
            patch.set_label("floor out of reach")
        axes.add_artist(patch)


def _draw_mark(axes: Axes, arena: Arena, mark: Mark, marks: list[Mark]) -> None:
    colour = to_rgb((MARKS | PAINTS).get(mark.colour, WALL))
    if isinstance(mark.region, tuple):
        ends = np.array(mark.region)
        middle, (dx, dy) = ends.mean(axis=0), (ends[1] - ends[0]) / 5
        axes.plot(*ends.T, color=colour, linewidth=2.2, label=mark.meaning)
        tail, head = (tuple(middle + side * np.array([dy, -dx])) for side in (-1, 1))
        axes.annotate("", head, tail, arrowprops={"arrowstyle": "->", "color": colour, "lw": 2})
        return
    areas = outlines([mark.region])
    if mark.target is not None:
        areas = shapely.transform(areas, lambda points: points + arena.targets[mark.target].path[0])
    patch = PathPatch(_path_of(areas), facecolor=(*colour, mark.tint), edgecolor=(*colour, 0.7))
    patch.set(linestyle="--" if mark.dashed else "-", hatch="//" if mark.hatched else None)
    patch.set_label(mark.meaning)
    axes.add_artist(patch)
    spot = label_spot(areas[0].intersection(arena.edge.core), marks)
    if mark.label and not spot.is_empty:
        name = axes.text(spot.x, spot.y, mark.label, ha="center", va="center", size=8)
        name.set(clip_on=True, bbox={"facecolor": FLOOR, "linewidth": 0, "pad": 1})


def _draw_lamps(axes: Axes, arena: Arena) -> None:
    """A lamp beyond the floor is shown at the nearest point of the floor's edge."""
    for lamp in arena.lamps:
        x, y = np.clip(lamp.at, 0, arena.size)
        axes.plot(x, y, marker=(10, 1, 0), ls="", ms=15, color=LAMP, mec=ORANGE, label="lamp")
        axes.lines[-1].set(clip_on=False, zorder=4, in_layout=False)
        if lamp.range:
            axes.add_artist(Circle(lamp.at, lamp.range, fill=False, color=ORANGE, linestyle=":"))


def _draw_start(axes: Axes, arena: Arena) -> None:
    robots = arena.robots
    if count := robots.count - len(robots.posed):
        areas = [shapely.box(*robots.start[0], *robots.start[1])]
        if robots.start_zone:
            areas = list(outlines(zone.region for zone in arena.zones_named(robots.start_zone)))
        label = f"start of {count:,} robot{'s' if count > 1 else ''}"
        tint = 0 if any(zone.colour for zone in arena.zones) else 0.15  # Paint stays untinted.
        area = PathPatch(_path_of(np.array(areas)), label=label)
        area.set(facecolor=(BLUE, tint), edgecolor=BLUE, linestyle="--")
        axes.add_artist(area)
    if len(robots.posed):
        axes.plot(*robots.posed.T, "o", color=BLUE, markersize=4, label="start pose")
    if headed := [pose for pose in robots.poses[: robots.count] if len(pose) == 3]:
        x, y, degrees = np.transpose(headed)
        ahead = np.exp(1j * np.radians(degrees))
        axes.quiver(x, y, ahead.real, ahead.imag, color=BLUE, units="inches", scale=6, width=0.012)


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


def _draw_scale_bar(axes: Axes, length: float, corner: str) -> None:
    bar = AnchoredSizeBar(
        axes.transData,
        length,
        f"{length:g} m",
        corner,
        pad=0.4,
        borderpad=0.6,
        sep=3,
        color=WALL,
        size_vertical=length / 40,
    )
    bar.patch.set(edgecolor="none", alpha=0.85)
    axes.add_artist(bar)
