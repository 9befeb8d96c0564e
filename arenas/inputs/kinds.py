"""Detecting what a file holds, so that one kind never replaces another."""

import re
from pathlib import Path

from arenas.inputs.text import decode

ARENA = "an arena file"
CONTROLLER = "a controller file"
PICTURE = "a picture"
POLICY = "a policy file"
RECORDING = "a recording"
RUN_SETTINGS = "a run's settings file"
TABLE = "a table"
VIDEO = "a video"
UNKNOWN = "a file without a suffix"

HEAD_BYTES = 65_536

# The first that matches decides. A file with a typing mistake in it should still match.
_BY_BYTES = (
    (rb"\x89PNG|\xff\xd8\xff|%PDF-|P[1-6]\s|II\*\0|MM\0\*", PICTURE),
    (rb"GIF8|(?s:....)ftyp", VIDEO),
    (rb"PK\x03\x04(?s:.{26})0/\w+\.npy", RECORDING),
    (rb"PK\x03\x04", "a zip archive"),
)
_COMMENTS = r"(?:[ \t]*(?:#.*)?\n)*+[ \t]*"
_TOML = _COMMENTS + r"(?:\[\[? *[\w.-]+ *\]|[\"']?[\w.-]+[\"']?[ \t]*=)"
_BY_TEXT = (
    (r"\s*\{\s*\"format\": \d+,\s*\"command\":", RUN_SETTINGS),
    (r"\s*\{(?s:(?!\"notes\").)*?\"policy\"\s*:", POLICY),
    (r"\s*\{(?s:.*?)\"(?:expression|network|baseline|circuit|chocolate)\"\s*:", CONTROLLER),
    (r"\s*\{", "another kind of JSON file"),
    (rf"(?={_TOML})(?s:.*?)^[ \t]*(?:size[ \t]*=|\[\[ *(?:targets|obstacles|score) *\]\])", ARENA),
    (_TOML, "another kind of TOML file"),
    (r"[^\s,#%/<{\\][^,\n]*+(?:,(?! )[^,\n]*+)++$", TABLE),
)
_BY_SUFFIX = {
    ".csv": TABLE,
    ".gif": VIDEO,
    ".json": CONTROLLER,
    ".mp4": VIDEO,
    ".npz": RECORDING,
    ".pdf": PICTURE,
    ".png": PICTURE,
    ".svg": PICTURE,
    ".toml": ARENA,
}
# Free text, whose first line may look like anything.
_PROSE = (".c", ".dot", ".gv", ".h", ".md", ".py", ".tex")


def kind_of(path: Path) -> str:
    """Tell a file's kind from its first bytes, or failing that from its suffix."""
    with path.open("rb") as file:
        head, suffix = file.read(HEAD_BYTES), path.suffix.lower()
    for pattern, kind in _BY_BYTES:
        if re.match(pattern, head):
            return kind
    text = "" if suffix in _PROSE else decode(head)
    for text_pattern, kind in _BY_TEXT:
        if re.match(text_pattern, text, re.IGNORECASE | re.MULTILINE):
            return kind
    return _BY_SUFFIX.get(suffix, f"a {suffix} file" if suffix else UNKNOWN)
