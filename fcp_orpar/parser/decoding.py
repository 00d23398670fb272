"""Source files as people save them, to text."""

from __future__ import annotations

import codecs

from fcp_orpar.parser.errors import PrologSyntaxError
from fcp_orpar.parser.limits import MAX_SOURCE_BYTES

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096


def decode(data: bytes, file: str = "<text>") -> str:
    """The text of a file in UTF-8, UTF-16, Windows-1252 or Latin-1, with every line ended by a newline."""
    if len(data) > MAX_SOURCE_BYTES:
        message = f"the file is larger than the limit of {MAX_SOURCE_BYTES:,} bytes"
        raise PrologSyntaxError("file_too_large", message, file)
    encoding = _wide_encoding(data)
    text = _decode_wide(data, encoding, file) if encoding else _decode_narrow(data)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode_wide(data: bytes, encoding: str, file: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        message = f"the file starts as {encoding.upper()} text, but is not at byte {error.start}"
        raise PrologSyntaxError("illegal_encoding", message, file) from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Prolog's punctuation is ASCII, whose high byte in UTF-16 is zero. Narrow text has no zeros.
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if len(data) % 2 or max(even, odd) * 32 <= len(sample):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_narrow(data: bytes) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Windows-1252 is Latin-1 with letters for most of its control codes; the others stay as they are.
        letters = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}
        return data.decode("latin-1").translate(letters)
