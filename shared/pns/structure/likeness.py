"""Which name a misspelt one resembles. Every problem passes through here, so it takes linear time."""

import difflib
import re
import unicodedata
from collections.abc import Collection
from typing import Any

# Each suspect is compared with each name only if one of the two is this few. Typed models are that small.
FEW_SUSPECTS, FEW_NAMES = 30, 200
LEADING_RATE = re.compile(r"^[0-9.,]+ *x? +")


def likely_names(suspects: dict[str, Any], names: list[str], is_eager: bool) -> dict[str, str]:
    """The name that was probably meant, for each suspect that has one. It is never itself a suspect.

    An eager search is for names that are known to be wrong, and accepts a fainter likeness.
    """
    # The compiled functions take no subclass of str, such as NumPy's.
    has_words, sieve = False, 0
    for name in suspects:
        has_words = has_words or _has_word(str(name))
        sieve |= _bit(_sketch(str(name)))
    by_sketch: dict[int, str] = {}
    for name in names:
        sketch = _sketch(str(name))
        if sieve & _bit(sketch) and name not in suspects:
            by_sketch.setdefault(sketch, name)
    found: dict[str, str] = {}
    if by_sketch:
        for name in suspects:
            sketch = _sketch(str(name))
            if sketch in by_sketch:
                found[name] = by_sketch[sketch]
    if has_words and (len(suspects) <= FEW_SUSPECTS or len(names) <= FEW_NAMES):
        folded = {name.casefold(): name for name in names if name not in suspects}
        for name in suspects:
            if name not in found and len(name) < 100 and _has_word(str(name)):
                near = _nearest(name.casefold(), folded, is_eager)
                if near is not None:
                    found[name] = folded[near]
    return found


def are_alike(name: str, other: str) -> bool:
    """Whether they differ only in case or spacing, which is hard to see."""
    return re.sub(r"[\s_]", "", _plain(name)) == re.sub(r"[\s_]", "", _plain(other))


def _sketch(name: str) -> int:
    """A hash that leaves out case, spacing and a plural's s. 'm1_11' and 'm11_1' stay apart."""
    for letter in name:
        if letter > "\x7f":  # pasted text may hold full-width letters and zero-width spaces
            name = _plain(name)
            break
    sketch = before_last = last = 0
    is_apart, mask = False, 0x3FF_FFFF_FFFF
    for letter in name:
        code = ord(letter)
        if code <= 32 or letter in "_-.":
            is_apart = True
            continue
        if 65 <= code <= 90:
            code += 32
        if is_apart and 48 <= last <= 57 and 48 <= code <= 57:
            sketch += 1
        before_last, sketch = sketch, (sketch * 1_000_003 + code * (code + 7)) & mask
        last, is_apart = code, False
    return before_last if last == 115 and len(name) > 3 else sketch


def _bit(sketch: int) -> int:
    """One of 61, so that most names are cleared without a look into a dictionary."""
    bit = 1
    return bit << sketch % 61


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).casefold()
    return "".join([c for c in letters if unicodedata.category(c) != "Cf" and not "\u0300" <= c <= "\u036f"])


def _has_word(name: str) -> bool:
    """Names such as m12 and m13 have none, and are never misspellings of each other."""
    run = 0
    for letter in name:
        run = run + 1 if letter.isalpha() else 0
        if run == 3:
            return True
    return False


def _nearest(name: str, others: dict[str, str], is_eager: bool) -> str | None:
    within, bare = None, LEADING_RATE.sub("", name) if name[0].isdigit() else name
    for other in others:
        if _is_typo(bare, other, is_eager):
            return other
        if other in name and (within is None or len(other) > len(within)) and _is_dressed(name, other):
            within = other
    if within is not None or not is_eager or len(others) > FEW_NAMES:
        return within
    return _faintly_like(bare, others)


def _is_typo(name: str, other: str, is_eager: bool) -> bool:
    """Whether one letter is wrong, missing or added, or two are swapped."""
    start, end, other_end = 0, len(name), len(other)
    if end > other_end + 2 or other_end > end + 2:
        return False
    while start < end and start < other_end and name[start] == other[start]:
        start += 1
    while end > start and other_end > start and name[end - 1] == other[other_end - 1]:
        end, other_end = end - 1, other_end - 1
    if end > start + 2 or other_end > start + 2:
        return False
    return _is_slip_of_a_word(name, start, name[start:end], other[start:other_end], is_eager)


def _is_slip_of_a_word(name: str, start: int, typed: str, meant: str, is_eager: bool) -> bool:
    """Not 'steam hp' for 'steam lp', 'ethanol' for 'methanol', or 'co2' for 'co'."""
    before = re.split(r"[\W\d_]", name[:start])[-1]
    after = re.split(r"[\W\d_]", name[start + len(typed) :])[0]
    if any(letter.isdigit() for letter in typed + meant):
        return False
    if not any(letter.isalpha() for letter in typed + meant):
        return True
    length = len(before) + len(after) + max(len(typed), len(meant))
    if len(typed) == 2 and typed == meant[::-1]:
        return length >= 3
    if max(len(typed), len(meant)) == 2:
        return is_eager and length >= 9
    return length >= (4 if before or is_eager else 10)


def _is_dressed(name: str, other: str) -> bool:
    """Whether the name is the other with a rate or a remark, as '2 bags lime' and 'lime (dry)' are."""
    before, _, after = name.partition(other)
    if before[-1:].isalpha() or after[:1].isalnum() or after[:1] in ("_", "-") or not _has_word(other):
        return False
    return bool(re.search(r"^[\d.]|[(\[/*#?!]|[\s:=~≈<>]\d", before + after))


def _faintly_like(name: str, others: Collection[str]) -> str | None:
    digits, words = re.findall(r"\d+", name), set(re.findall(r"\w+", name))
    fitting = [other for other in others if re.findall(r"\d+", other) == digits]
    if near := difflib.get_close_matches(name, fitting, n=1, cutoff=0.65):
        return near[0]
    for other in fitting:
        own = set(re.findall(r"\w+", other))
        if own and (own <= words or words <= own):
            return other
    return None
