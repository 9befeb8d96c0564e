"""Streaming pictures into an MP4 or a GIF, with the codecs that PyAV carries."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.video.reformatter import Colorspace, VideoReformatter
from PIL import Image

from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.drawing.glow import ink_for
from swarmgrn.drawing.themes import Theme

BT709, LIMITED_RANGE = 1, 1


def encode(
    pictures: Iterable[Canvas],
    path: Path,
    size: Size,
    fps: int,
    crf: int,
    suffix: str,
    theme: Theme,
    has_field: bool,
) -> None:
    is_mp4 = suffix == ".mp4"
    options = {"movflags": "+faststart"} if is_mp4 else {}
    # "file:" keeps FFmpeg from reading anything in the name as a protocol.
    with (
        _as_os_errors(path),
        av.open(f"file:{path}", "w", format=suffix[1:], options=options) as container,
    ):
        colours = _gif_colours(theme, has_field)
        stream, convert = _h264(container, fps, crf) if is_mp4 else _gif(container, fps, colours)
        stream.width, stream.height = size
        for index, canvas in enumerate(pictures):
            frame = convert(canvas)
            frame.pts, frame.time_base = index, Fraction(1, fps)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


@contextmanager
def _as_os_errors(path: Path) -> Iterator[None]:
    """Convert FFmpeg's disk errors to Python's, with the plain path."""
    try:
        yield
    except av.FFmpegError as error:
        if not isinstance(error, OSError):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None


Converter = Callable[[Canvas], av.VideoFrame]


def _h264(container: Any, fps: int, crf: int) -> tuple[Any, Converter]:
    # This mode of adaptive quantisation avoids banding in dark gradients.
    options = {"crf": str(crf), "preset": "veryfast", "aq-mode": "3"}
    stream = container.add_stream("libx264", rate=fps, options=options)
    stream.pix_fmt = "yuv420p"
    codec = stream.codec_context
    codec.colorspace = codec.color_primaries = codec.color_trc = BT709
    codec.color_range = LIMITED_RANGE
    codec.thread_type, codec.thread_count = "FRAME", 4  # The output depends on the count.
    reformatter = VideoReformatter()

    def convert(canvas: Canvas) -> av.VideoFrame:
        frame = av.VideoFrame.from_numpy_buffer(canvas.pixels, format="bgra")
        return reformatter.reformat(frame, format="yuv420p", dst_colorspace=Colorspace.ITU709)

    return stream, convert


def _gif(container: Any, fps: int, colours: np.ndarray) -> tuple[Any, Converter]:
    stream = container.add_stream("gif", rate=fps)
    stream.pix_fmt = "pal8"
    swatch = Image.new("P", (1, 1))
    # Pillow matches colours on their top six bits, which would turn a white floor pink.
    swatch.putpalette((colours & 0b11111100).tobytes())
    table = np.zeros((256, 4), np.uint8)  # The last entry is clear, for unchanged pixels.
    table[: len(colours)] = np.insert(colours, 0, 255, axis=1)

    def convert(canvas: Canvas) -> av.VideoFrame:
        image = Image.frombytes("RGB", canvas.size, canvas.pixels.tobytes(), "raw", "BGRX")
        indices = np.asarray(image.quantize(palette=swatch, dither=Image.Dither.NONE))
        return av.VideoFrame.from_ndarray((indices, table), format="pal8")  # type: ignore[arg-type]

    return stream, convert


def _gif_colours(theme: Theme, has_field: bool) -> np.ndarray:
    """Build one palette for the whole GIF, so that it can be streamed.

    It holds the field's glow, and blends of each colour with the floor and with that glow. With no
    field, the glow's entries go to paint and to the levels of genes.
    """
    floor = np.array(theme.floor, np.uint8)

    def lit(light: np.ndarray) -> np.ndarray:
        return floor - ink_for(light) if theme.is_light else floor + light

    inks = [theme.sky, theme.orange, theme.green, theme.vermilion, theme.yellow]
    inks += [theme.purple, theme.text, theme.wall_edge]
    flat = [theme.grid, theme.wall, theme.panel, theme.mover, theme.muted, theme.guard]
    flat += [theme.black, theme.white, palette.YELLOW, palette.ORANGE]
    if not has_field:
        pairs = [(theme.floor, ink, 9) for ink in (*inks, theme.black, theme.white, theme.wall)]
        pairs += [(paint, ink, 5) for paint in (theme.black, theme.white) for ink in inks]
        pairs += [(theme.panel, theme.text, 20), (theme.floor, palette.YELLOW, 16)]
        pairs += [(theme.wall, theme.panel, 4), (theme.wall, theme.yellow, 12)]
        blends = [palette.ramp({0: under, 1: over}, count)[1:] for under, over, count in pairs]
        return np.concatenate([[floor], np.array(flat, np.uint8), palette.LEVELS, *blends])
    grounds = theme.floor, tuple(lit(palette.OUTPUT_GLOW[140]))
    fades = [palette.ramp({0: ground, 1: ink}, 10)[1:] for ground in grounds for ink in inks]
    glow, obstacles = palette.OUTPUT_GLOW, palette.OBSTACLE_GLOW
    mixed = (glow[16:160:24, None] + obstacles[None, 48::50]).reshape(-1, 3)
    glows = lit(np.concatenate([glow[::5], obstacles[20::20], mixed]))
    return np.concatenate([[floor], np.array(flat, np.uint8), glows, *fades])
