"""Any plot that can be saved, as a picture inside a notebook."""

import base64
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

Plot = Callable[[Path], object]
"""Saves a picture at the path that it is given."""

SCREEN_DPI = 96


def html_picture(plot: Plot) -> str:
    """Return a plot as an `<img>` with an embedded PNG, at its true size."""
    with tempfile.TemporaryDirectory() as folder:
        plot(path := Path(folder, "plot.png"))
        with Image.open(path) as image:
            width = round(image.width * SCREEN_DPI / image.info["dpi"][0])
        data = base64.b64encode(path.read_bytes()).decode()
    return f'<img src="data:image/png;base64,{data}" width="{width}" style="max-width:100%">'
