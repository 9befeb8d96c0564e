"""A word as a region of the plane, in DejaVu Sans Bold, which comes with Matplotlib."""

import unicodedata

import shapely
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import TextToPath
from shapely.affinity import translate

from arenas.inputs.errors import InputError, quote

MAX_CHARACTERS = 60
# These are in hundredths of the font's size. Letters stand further apart than in print, so
# that the robots of one do not blur into the next.
GAP, SPACE, LINE, SMOOTHNESS = 14, 25, 115, 0.6


def lettering(word: str) -> shapely.Geometry:
    """Return the outline of a word. A line break starts a new line, and lines are centred."""
    if not isinstance(word, str) or not word.strip():
        raise InputError(f"word must be some letters, not {quote(word)}")
    if len(word) > MAX_CHARACTERS:
        raise InputError(f"word has {len(word):,} characters; the limit is {MAX_CHARACTERS}")
    pieces = []
    for row, line in enumerate(unicodedata.normalize("NFC", word).strip().splitlines()):
        letters, x = [], 0.0
        for character in line.strip():
            if character.isspace():
                x += SPACE
                continue
            letter = _letter(character)
            left, _, right, _ = letter.bounds
            letters.append(translate(letter, x - left))
            x += right - left + GAP
        pieces += [translate(letter, -x / 2, -LINE * row) for letter in letters]
    return shapely.union_all(pieces).simplify(SMOOTHNESS)


def _letter(character: str) -> shapely.Geometry:
    font = FontProperties(family="DejaVu Sans", weight="bold")
    known = character.isprintable() and get_font(findfont(font)).get_char_index(ord(character))
    # Letters are set one by one from the left, which would garble the scripts that join or stack.
    stands_alone = unicodedata.bidirectional(character) not in ("R", "AL", "NSM")
    lines = []
    if known and stands_alone:
        vertices, codes = TextToPath().get_text_path(font, character, ismath=False)
        lines = Path(vertices, codes).to_polygons() if len(vertices) else []
    if not lines:
        raise InputError(f"word: {quote(character)} cannot be set; give a picture of the word")
    regions = sorted(map(shapely.Polygon, lines), key=lambda region: -region.area)
    letter = shapely.Polygon()
    for region in regions:  # A hole winds the other way.
        is_ink = region.exterior.is_ccw == regions[0].exterior.is_ccw
        letter = letter | region.buffer(0) if is_ink else letter - region.buffer(0)
    return letter
