"""Bytes to text, and text to keys and numbers, in the same way for every format."""

import codecs
import difflib
import math
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from pns.errors import InvalidProblemError
from pns.formats import limits
from pns.problem import Note
from pns.text import quoted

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


def key_of(text: str) -> str:
    """What is left of a key or a header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", text.casefold())


def unknown(kind: str, word: str, known: Iterable[str]) -> str:
    """The cause and the remedy for a word that is none of the known ones."""
    by_key = {key_of(name): name for name in known}
    nearest = difflib.get_close_matches(key_of(word[:80]), by_key, n=1)
    remedy = (
        f"did you mean '{by_key[nearest[0]]}'?" if nearest else f"use one of {', '.join(by_key.values())}"
    )
    return f"unknown {kind} {quoted(word)}; {remedy}"


def one_of(known: Collection[str], word: str, kind: str) -> str:
    """The known word that this is a spelling of."""
    if word in known:
        return word
    key = key_of(word)
    for name in known:
        if key_of(name) == key:
            return name
    raise InvalidProblemError(unknown(kind, word.strip(), known))


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts the place in front of the message of an error within."""
    try:
        yield
    except InvalidProblemError as error:
        raise InvalidProblemError(f"{place}: {error}") from None


NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(NUMBER)
_PLAIN_FORMS = str.maketrans("−０１２３４５６７８９．，＋－", "-0123456789.,+-")


def in_ascii(text: str) -> str:
    """With the minus sign and the full-width digits of East Asian keyboards as their plain forms."""
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def number_of(text: str, what: str) -> int | float:
    """A number with a decimal point or a decimal comma. Whole numbers stay exact."""
    plain = in_ascii(text).strip()
    if len(plain) < 200 and _NUMBER.fullmatch(plain):
        number = int(plain) if plain.lstrip("+-").isdigit() else float(plain.replace(",", "."))
        if math.isfinite(number):
            return number
    raise InvalidProblemError(f"{what} is {quoted(text, 40)}; give a finite number, such as 12.5")


_COMMA_NUMBER = re.compile(r"[\s=]-?([0-9]++,[0-9]++)(?=,?\s|$)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def with_commas_checked(text: str, notes: list[Note]) -> str:
    """For typed formats without thousands separators: warns of 1,200, unless a 0,5 shows what commas are."""
    numbers = _COMMA_NUMBER.findall(text) if "," in text else []
    if numbers and all(map(_THOUSANDS.fullmatch, numbers)):
        first = numbers[0]
        notes.append(Note(f"{first} is read as {first.replace(',', '.')}; write thousands without a comma"))
    return text


def spelled(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return str(number) if isinstance(number, int) else repr(float(number)).removesuffix(".0")
