"""From the bytes that people's editors save to plain text."""

import codecs
import json
from typing import Any


def _as_windows_1252(error: Any) -> tuple[str, int]:
    return error.object[error.start :].decode("cp1252", errors="replace"), len(error.object)


codecs.register_error("swarmgrn.cp1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 or Windows-1252, and make its newlines and spaces plain.

    A statistical detector will not do here: it takes some short UTF-8 files for Windows-1252.
    """
    text = data.decode(json.detect_encoding(data), errors="swarmgrn.cp1252")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
