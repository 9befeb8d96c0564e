"""From the bytes that people's editors save to plain text."""

import math

# The last two are there so that a comment in some other encoding does no harm.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252", "latin_1", "gb18030"]


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 or Windows-1252, and make its newlines and spaces plain."""
    from charset_normalizer import from_bytes  # It is slow to load.

    found = from_bytes(
        data, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False
    )
    text = str(found.best())
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")
