"""Moments of an episode side by side, as a figure for print."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes

from arenas.arena import Arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, quote
from arenas.inputs.files import PathLike
from sim.missions.catalog import mission_for
from swarmgrn.drawing import legend
from swarmgrn.drawing.camera import Camera, is_shown_whole
from swarmgrn.drawing.captions import caption_of
from swarmgrn.drawing.charts import chart, plain
from swarmgrn.drawing.footage import frames_of
from swarmgrn.drawing.history import FrameHistory, Moment
from swarmgrn.drawing.overlays import OVERLAYS, choose_layer
from swarmgrn.drawing.painter import Painter
from swarmgrn.drawing.shapes import emptiest_corner, rectangle, round_length
from swarmgrn.drawing.themes import LIGHT, Theme
from swarmgrn.drawing.vector_pen import PIXELS_PER_POINT, VectorPen, rgba
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording, Setting

Times = str | float | Iterable[float]

USUAL_OVERLAYS = tuple(name for name in OVERLAYS if name not in ("rays", "links"))
WIDTHS = {"column": 3.5, "page": 7.16}  # inches, as the IEEE's journals have them
UNITS_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0, "pt": 72.27}  # TeX's point
MAX_MOMENTS = 24
TRAIL_SECONDS = 8
PRINT_DPI, MAX_PIXELS = 600, 6000

# In points.
FONT_SIZE, GAP, HEADING, LINE, LEGEND_ROW = 7, 3, 11, 8.5, 12
NARROWEST_PANEL, NARROWEST_ARENA = 56, 110


def check_times(at: Times) -> list[float]:
    """Parse times given as "10,40,70", a number or several numbers."""
    given = list(at) if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    if isinstance(at, str):
        try:
            given = [float(word) for word in re.findall(r"[^\s,;s\[\]()]+", at)]
        except ValueError:
            raise InputError(f"at must be seconds, as in 10,40,70, not {quote(at)}") from None
    if not 1 <= len(given) <= MAX_MOMENTS:
        raise InputError(f"at must name 1 to {MAX_MOMENTS} moments, not {len(given)}")
    return sorted({values.number("at", time, 0, 1e9) for time in given})


def check_width(width: str | float) -> float:
    """Parse `column`, `page`, a length such as "120mm" or a number of millimetres, to inches."""
    text = str(width).strip().lower()
    if text in WIDTHS:
        return WIDTHS[text]
    length = re.fullmatch(r"([0-9]*\.?[0-9]+)\s*(mm|cm|in|pt)?", text)
    inches = float(length[1]) / UNITS_PER_INCH[length[2] or "mm"] if length else 0
    if not 40 <= round(inches * UNITS_PER_INCH["mm"], 6) <= 500:
        raise InputError(
            "width must be column, page, or a length from 40mm to 500mm, such as 120mm or 3.3in, "
            f"not {quote(width)}"
        )
    return inches


def moments_at(
    footage: Episode | Recording,
    times: Sequence[float] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Moment]:
    """Return the moments at ascending `times`, or by default the start, middle and end."""
    frames, end = frames_of(footage)
    times = times or sorted({0, round(end / 2, 0 if end > 4 else 3), end})
    if times[-1] > end + 1e-7:
        raise InputError(f"at: the episode ends at {end:g} s, before {times[-1]:g} s")
    arena = footage.setting.arena
    trail = max(TRAIL_SECONDS, mission_for(arena).look.trail_seconds)
    history = FrameHistory(next(frames), arena.task.time_step, trail)
    moments = []
    for time in times:
        history.catch_up(frames, time)
        moments.append(history.moment(time))
        if progress:
            progress(len(moments), len(times))
    return moments


def draw_strip(
    setting: Setting,
    moments: Sequence[Moment],
    path: PathLike,
    inches: float,
    camera: str,
    overlays: Iterable[str] = USUAL_OVERLAYS,
    theme: Theme = LIGHT,
    dpi: float = PRINT_DPI,
    colour_by: str | None = None,
) -> None:
    """Draw the panels at one scale, wrapping onto more rows if need be."""
    arena, width = setting.arena, 72 * inches
    narrowest = NARROWEST_ARENA if camera == "arena" else NARROWEST_PANEL
    rows = math.ceil(len(moments) / max((width + GAP) // (narrowest + GAP), 1))
    columns = math.ceil(len(moments) / rows)
    across = (width - 1 - GAP * (columns - 1)) / columns  # The outer borders need 1 point.
    down = across * _aspect(arena, camera, columns)
    size = round(across * PIXELS_PER_POINT), round(down * PIXELS_PER_POINT)
    cameras = _cameras(arena, moments, size, camera)
    zoom = PIXELS_PER_POINT * (min(across, down) / 1000) ** 0.38
    painter = Painter(setting, set(overlays) - {"field"}, cameras[0], zoom)
    layers, page, theme = moments[-1].frame.layers, theme.floor, theme.for_zones(arena.zones)
    painter.layer = choose_layer(colour_by, layers)
    entries = legend.entries(
        painter, theme, layers, any(each.frame.failed.any() for each in moments)
    )
    lines = legend.wrapped(entries, _room, width) if "measures" in overlays else []
    titles = [_title(painter, moment, across) for moment in moments]
    heading = HEADING + LINE * max(title.count("\n") for title in titles)
    height = rows * (heading + down) + 1 + LEGEND_ROW * len(lines)

    with chart(path, (inches, height / 72)) as figure:
        figure.set(layout_engine="none", dpi=min(dpi, MAX_PIXELS / max(inches, height / 72)))
        figure.set_facecolor(rgba(page))

        def place(left: float, top: float, wide: float, tall: float) -> Axes:
            box = left / width, 1 - (top + tall) / height, wide / width, tall / height
            return figure.add_axes(box, facecolor="none")

        for index, moment in enumerate(moments):
            painter.camera = cameras[index]
            row, column = divmod(index, columns)
            top = heading + row * (heading + down)
            axes = place(0.5 + column * (across + GAP), top, across, down)
            axes.spines[:].set(visible=True, color=rgba(theme.wall_edge), linewidth=0.5)
            axes.set_facecolor(rgba(theme.floor))
            axes.set_title(titles[index], size=FONT_SIZE, color=rgba(theme.text), pad=3)
            pen = VectorPen(axes, size, theme)
            painter.paint(pen, moment)
            if index == 0:
                _draw_scale_bar(pen, painter.camera, moment)
        for row, line in enumerate(lines):
            axes = place(0, height - LEGEND_ROW * (len(lines) - row), width, LEGEND_ROW)
            axes.set_axis_off()
            _draw_legend(axes, line, width, theme)


def _title(painter: Painter, moment: Moment, width: float) -> str:
    """Write a panel's title: the time, and below it any score with its terms."""
    mission, frame = painter.mission, moment.frame
    lines = [f"t = {round(frame.time, 3):g} s"]
    if mission.arena.score and "measures" in painter.overlays:
        shown = mission.captioned()[:5]
        if mission.summary() == f"score = {shown[-1].name}":  # The score has only one term.
            shown = shown[1:]
        named = [(each.name, caption_of(mission, each, frame)) for each in shown]
        lines += [f"{name[: int(width / 4) - 7]} {value}" for name, value in named]
    return plain("\n".join(lines))


def _aspect(arena: Arena, camera: str, columns: int) -> float:
    if camera == "arena" or (camera == "follow" and is_shown_whole(arena)):
        return min(max(arena.size[1] / arena.size[0], 0.2), 2)
    return 1 if columns > 1 else 2 / 3


def _cameras(
    arena: Arena, moments: Sequence[Moment], size: tuple[int, int], mode: str
) -> list[Camera]:
    cameras = [Camera(size, arena.size, mode) for _ in moments]
    for camera, moment in zip(cameras, moments, strict=True):
        camera.track(arena, moment.frame)
    scale = min(camera.scale for camera in cameras)
    for camera in cameras:
        camera.scale = scale
        camera.centre = camera.kept_inside(camera.centre, scale)
    return cameras


def _draw_scale_bar(pen: VectorPen, camera: Camera, moment: Moment) -> None:
    metres, point = round_length(camera.size[0] / 4 / camera.scale), PIXELS_PER_POINT
    label, half = f"{metres:g} m", metres * camera.scale / 2
    reach = max(half, 2.1 * point * len(label)) + 1.5 * point
    frame, room = moment.frame, (2 * reach + 8 * point, 20 * point)
    right, low = emptiest_corner(
        camera.size, room, camera.to_pixels(frame.targets), camera.to_pixels(frame.robots)
    )
    x = camera.size[0] - 4 * point - reach if right else 4 * point + reach
    y = camera.size[1] - 6 * point if low else 12.5 * point
    backing = rectangle((x - reach, y - 8.5 * point), (x + reach, y + 2 * point))
    pen.fill([backing], pen.theme.floor, 0.8)
    pen.stroke([np.array([(x - half, y), (x + half, y)])], pen.theme.text, point)
    pen.text(label, 6 * point, pen.theme.text, center=(x, y - 4 * point))


def _room(entry: legend.Entry) -> float:
    """Return the width of a legend's entry in points: its symbol, its name and a gap."""
    return 16 + 0.53 * FONT_SIZE * len(entry.name)


def _draw_legend(axes: Axes, entries: list[legend.Entry], width: float, theme: Theme) -> None:
    point, middle = PIXELS_PER_POINT, PIXELS_PER_POINT * LEGEND_ROW * 0.55
    pen = VectorPen(axes, (round(width * point), LEGEND_ROW * point), theme)
    x = (width - sum(map(_room, entries))) / 2 + 7
    for entry in entries:
        legend.draw_symbol(pen, entry, (x * point, middle), 1.8 * point)
        ink = rgba(theme.text)
        axes.text(
            (x + 5) * point, middle, plain(entry.name), size=FONT_SIZE, color=ink, va="center"
        )
        x += _room(entry)
