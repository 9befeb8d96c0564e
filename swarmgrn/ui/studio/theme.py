"""The widgets' look, from the palette of the pictures."""

from typing import Any

from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import BOLD, REGULAR
from swarmgrn.drawing.palette import Colour

SIDE: Colour = (18, 25, 41)
FIELD: Colour = (10, 15, 27)
BUTTON: Colour = (38, 48, 70)
HOVER: Colour = (55, 69, 98)
GO: Colour = (0, 138, 104)


def _colours(**named: Colour) -> dict[str, str]:
    return {name: "#{:02x}{:02x}{:02x}".format(*colour) for name, colour in named.items()}


def _misc(**named: object) -> dict[str, str]:
    flat = {"shape": "rounded_rectangle", "shape_corner_radius": 5, "border_width": 0}
    return {name: str(value) for name, value in (flat | {"shadow_width": 0} | named).items()}


def theme() -> dict[str, Any]:
    font = {"name": "dejavu", "size": "13", "regular_path": str(REGULAR), "bold_path": str(BOLD)}
    texts = {f"{state}_text": palette.TEXT for state in ("normal", "hovered", "selected", "active")}
    defaults = _colours(
        **texts,
        normal_bg=BUTTON,
        hovered_bg=HOVER,
        selected_bg=palette.BLUE,
        active_bg=palette.BLUE,
        disabled_bg=(25, 33, 51),
        disabled_text=(96, 108, 130),
        dark_bg=FIELD,
        normal_border=HOVER,
    )
    plain = {"font": font, "misc": _misc(text_horiz_alignment_padding=4, tool_tip_delay=0.5)}
    square = _misc(shape="rectangle")
    return {
        "defaults": {"colours": defaults},
        "button": plain,
        "check_box": {"font": font, "misc": _misc(shape_corner_radius=3, text_offset=6)},
        "label": {"font": font, "misc": {"text_horiz_alignment": "left"}},
        "#note": {"font": font | {"size": "12"}, "colours": _colours(normal_text=palette.MUTED)},
        "#go": plain | {"colours": _colours(normal_bg=GO, hovered_bg=(0, 160, 120))},
        "text_entry_line": {"font": font, "misc": _misc(border_width=1, padding="6,2")},
        "text_box": {"font": font, "misc": square, "colours": _colours(dark_bg=SIDE)},
        "tool_tip": {"misc": {"rect_width": "250"}},
        "tool_tip.text_box": {"font": font, "misc": _misc(border_width=1, padding="8,6")},
        "horizontal_slider": {"misc": _misc(enable_arrow_buttons=0, sliding_button_width=16)},
        "horizontal_slider.#sliding_button": {
            "misc": _misc(),
            "colours": _colours(normal_bg=palette.SKY, hovered_bg=palette.GUARD),
        },
        "vertical_scroll_bar": {"misc": _misc(enable_arrow_buttons=0)},
        "selection_list": {"misc": _misc(list_item_height=24)},
        "selection_list.@selection_list_item": {
            "font": font,
            "misc": square | {"text_horiz_alignment": "left", "text_horiz_alignment_padding": "8"},
            "colours": _colours(normal_bg=FIELD),
        },
        "window": {
            "misc": _misc(border_width=1, enable_title_bar=0, shape_corner_radius=8),
            "colours": _colours(dark_bg=SIDE),
        },
    }
