"""Bytes to text, in the same way for every format."""

import codecs

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.problem import Note

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
PADDING = "\ufeff\x1a\x00"  # byte-order marks and the end-of-file marks of DOS tools
GUESSED = "is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of the first letters."""
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def glimpse(head: bytes) -> str:
    """The start of a file as text, good enough to tell its format."""
    return _tidy(head.decode(wide_encoding(head) or "utf-8", "replace"))


def decode(data: bytes, notes: list[Note], declared: str | None = None) -> str:
    """The text, with line feeds as line ends. `declared` counts only where the bytes are not Unicode."""
    wide = wide_encoding(data)
    try:
        return _tidy(data.decode(wide or "utf-8"))
    except UnicodeDecodeError as error:
        if wide:
            raise InvalidProblemError(
                f"byte {error.start}: broken {wide.upper()} text; save the file again as UTF-8"
            ) from None
        line = data.count(b"\n", 0, error.start) + 1
    if declared:
        try:
            return _tidy(data.decode(declared))
        except (LookupError, ValueError):
            pass
    notes.append(Note(f"line {line} {GUESSED}"))
    # Byte by byte, so that one stray byte does not garble the rest. Latin-1 fills the gaps of Windows-1252.
    table = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
    return _tidy(data.decode("utf-8", "surrogateescape").translate(table))


def _tidy(text: str) -> str:
    text = text.strip(PADDING)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def lines_of(text: str) -> list[str]:
    limits.require_within(text.count("\n"), limits.LINES, "lines")
    return text.split("\n")
