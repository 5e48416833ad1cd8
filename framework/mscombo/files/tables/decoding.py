"""From the bytes of a text file, in whatever encoding it was saved, to text.

UTF-8, UTF-16, and UTF-32 with a byte-order mark are read. Windows-1252 is read with a warning, and
text that looks like another code page is refused.
"""

import codecs
import logging
import re

from mscombo.files.byte_source import ByteSource, chunks

logger = logging.getLogger("mscombo")

_MARKS = {  # UTF-32 first, as its mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")
# Western words have no four accented letters in a row, nor the pairs that UTF-8 makes of one.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
_FEWEST_LINES, _LONGEST_BEGINNING = 8, 16 << 20


def beginning(source: ByteSource) -> str | None:
    """The first whole lines, or None if the file is not text."""
    data, whole = b"", True
    for chunk in chunks(source):
        lines = max(data.count(b"\n"), data.count(b"\r"))
        if lines >= _FEWEST_LINES or len(data) >= _LONGEST_BEGINNING:
            whole = False
            break
        data += chunk
    encoding = _wide_encoding(data)
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", errors="replace")
    text = text.lstrip("\ufeff")
    if _CONTROL.search(text[:256].partition("\n")[0]):
        return None
    return text if whole else text[: max(text.rfind("\n"), text.rfind("\r")) + 1]


def as_utf8(source: ByteSource) -> bytes:
    """The whole file as UTF-8, without a byte-order mark or the end mark of DOS."""
    data = b"".join(chunks(source))
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError:
            raise source.error(f"the {encoding.upper()} text is truncated or damaged") from None
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError as error:
            data = _from_code_page(source, data, error.start)
    return data.removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:64:2], data[1:64:2]
    if odd.count(0) > len(odd) / 2 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and not odd.count(0):
        return "utf-16-be"
    return None


def _from_code_page(source: ByteSource, data: bytes, position: int) -> bytes:
    """No file says which code page it is in, so the guess is shown to the user."""
    line = len(data[: position + 1].splitlines())
    text = data.decode("cp1252", errors="replace")
    if "\ufffd" in text or _NOT_WESTERN.search(data):
        raise source.error(
            f"line {line}: the encoding is not UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
        )
    sample = text[max(position - 12, 0) : position + 12]
    logger.warning(
        f"{source.path}: line {line} is not UTF-8 and was read as Windows-1252 ({sample!r}); "
        "if that looks wrong, save the file as UTF-8"
    )
    return text.encode()
