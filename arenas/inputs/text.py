"""From the bytes that people's editors save to plain text."""

import codecs


def decode(data: bytes, *, whole: bool = True) -> str:
    """UTF-8, UTF-16 or Windows-1252, with plain newlines and spaces.

    Unless `whole`, the data is the start of a file and may end within a character.
    """
    try:
        text = codecs.getincrementaldecoder(_encoding(data))().decode(data, final=whole)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\N{NO-BREAK SPACE}", " ")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8-sig"
