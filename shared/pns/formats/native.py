"""Our own problem file, as JSON or msgpack."""

import json
import re
from collections.abc import Iterable
from operator import attrgetter, countOf
from typing import Any

import msgspec

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.decoding import decode
from pns.formats.common.keys import key_of, unknown
from pns.formats.common.numerals import number_of
from pns.problem import Material, Note, Problem, Unit
from pns.text import quoted

VERSION = 1


class File(msgspec.Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, gc=False):
    """The keys of the file. None stands for a key that is left out."""

    schema: str | None = msgspec.field(name="$schema", default=None)
    version: int | None = None
    name: str | None = None
    products: tuple[str, ...]
    raw_materials: tuple[str, ...]
    optional_products: tuple[str, ...] | None = None
    units: tuple[Unit, ...]
    mutual_exclusions: tuple[tuple[str, ...], ...] | None = None
    materials: tuple[Material, ...] | None = None
    default_flow_rate_upper_bound: float | None = None
    default_capacity_upper_bound: float | None = None


_decode_clean = msgspec.json.Decoder(File).decode
_weight_of = attrgetter("weight")
_WEIGHT_TWICE = re.compile(rb'"weight"[^}]*"weight"')
_NUMERIC = ("weight", "cost", "bound", "price")  # how the keys of numbers end
_KEYS = {kind: {key_of(f): f for f in kind.__struct_encode_fields__} for kind in (File, Unit, Material)}


def read_json(data: bytes, notes: list[Note]) -> Problem:
    if len(data) > limits.UNITS:
        limits.require_within(data.count(b","), limits.ENTRIES, "entries")
        limits.require_within(data.count(b"{"), 3 * limits.UNITS, "objects")
        limits.require_within(data.count(b"["), 3 * limits.UNITS, "lists")
    try:
        file = _decode_clean(data)
    except (ValueError, RecursionError):
        return _problem_of(_convert(_load(decode(data, notes))))
    if _may_repeat_a_key(data, file):
        _load(data.decode(), keep=False)
    return _problem_of(file)


def _may_repeat_a_key(data: bytes, file: File) -> bool:
    """msgspec lets the last of two equal keys win. Counting colons clears a plain file without a loop."""
    given = len(File.__struct_fields__) - msgspec.structs.astuple(file).count(None)
    weights = data.count(b":") - given - 3 * len(file.units)
    if weights == len(file.units) - countOf(map(_weight_of, file.units), 1):
        return False  # the weights other than the default account for them all
    return weights != data.count(b'"weight"') or _WEIGHT_TWICE.search(data) is not None


def _load(text: str, keep: bool = True) -> Any:
    def check(pairs: list[tuple[Any, Any]]) -> None:
        _without_repeats(pairs)

    try:
        return json.loads(text, object_pairs_hook=_without_repeats if keep else check)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}" if "\n" in text else f"column {error.colno}"
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        remedy = (
            "the text ends early, so complete it"
            if is_cut
            else "check its commas, quotes and brackets, and remove any comment"
        )
        raise InvalidProblemError(f"{place}: not valid JSON ({error.msg}); {remedy}") from None
    except RecursionError:
        raise InvalidProblemError(
            "lists or objects are nested too deeply; a problem has four levels"
        ) from None
    except InvalidProblemError:
        raise
    except ValueError:
        raise InvalidProblemError("a number has thousands of digits; give a shorter one") from None


def read_msgpack(data: bytes) -> Problem:
    import msgpack

    # Every name, list and object starts with a byte above 127.
    limits.require_within(len(data.translate(None, bytes(range(128)))), limits.ENTRIES, "entries")
    entries = 0

    def counted(items: list[Any]) -> list[Any]:
        nonlocal entries
        entries += len(items)
        limits.require_within(entries, limits.ENTRIES, "entries")
        return items

    try:
        # msgpack would make room for a list as soon as it is announced. This walk allocates nothing.
        msgspec.msgpack.decode(data, type=msgspec.Raw)
        fields = msgpack.unpackb(
            data,
            object_pairs_hook=_without_repeats,
            list_hook=counted,
            max_array_len=limits.UNITS,
            max_map_len=limits.UNITS,
        )
    except InvalidProblemError:
        raise
    except (ValueError, TypeError, OverflowError, RecursionError, msgpack.UnpackException) as error:
        if "exceeds max_" in str(error):
            raise limits.exceeded(limits.UNITS, "entries in one list") from None
        cause = f"{error!s:.80}" or type(error).__name__
        raise InvalidProblemError(f"not valid msgpack ({cause}); write one problem to the file") from None
    return _problem_of(_convert(fields))


def _without_repeats(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    fields: dict[Any, Any] = {}
    for key, value in pairs:
        if key in fields:
            name = fields.get("name")
            place = f" of {quoted(name)}" if isinstance(name, str) else ""
            raise InvalidProblemError(f"the key {quoted(str(key))}{place} is given twice; keep one")
        fields[key] = value
    return fields


def _convert(given: Any) -> File:
    """The slow way, which forgives the spelling of keys and numbers in quotes, and says what is wrong."""
    if isinstance(given, list):
        raise InvalidProblemError("the file holds a list; give one object, or one on each line of a .jsonl")
    if isinstance(given, dict):
        _require_version(given.get("version"))
    fields = _fields(given, File, "the problem")
    for key, kind in (("units", Unit), ("materials", Material)):
        if isinstance(items := fields.get(key), list):
            limits.require_within(len(items), limits.UNITS, key)
            for index, item in enumerate(items):
                name = item.get("name") if isinstance(item, dict) else None
                place = f"{key[:-1]} {quoted(name)}" if isinstance(name, str) else f"{key}[{index}]"
                items[index] = _struct(_fields(item, kind, place), kind, place)
    file: File = _struct(fields, File, "the problem")
    return file


def _fields(given: Any, kind: Any, place: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InvalidProblemError(f"{place} is no object; give its keys and values in braces")
    known, fields = _KEYS[kind], {}
    for spelling, value in given.items():
        key = known.get(spelling) or known.get(key_of(str(spelling)))
        if key is None:
            raise InvalidProblemError(f"{place}: {unknown('key', str(spelling), known.values())}")
        if key in fields:
            raise InvalidProblemError(f"{place}: the key '{key}' is given twice; keep one")
        if key.endswith(_NUMERIC):
            value = _unquoted(value, f"{place}: '{key}'")
        elif isinstance(value, dict) and key.endswith("rates"):
            value = {name: _unquoted(rate, f"{place}: a rate") for name, rate in value.items()}
        fields[key] = value
    return fields


def _unquoted(value: Any, what: str) -> Any:
    """A number in quotes, unless it has a comma: 1,234 may be either of two."""
    return number_of(value, what) if isinstance(value, str) and "," not in value else value


def _struct(fields: dict[str, Any], kind: Any, place: str) -> Any:
    try:
        struct = msgspec.convert(fields, kind)
        msgspec.json.encode(struct)  # fails on half a surrogate pair, which JSON's escapes can spell
    except UnicodeError:
        raise InvalidProblemError(f"{place}: a name holds a broken \\u escape; correct it") from None
    except msgspec.ValidationError as error:
        cause = str(error).replace("Object missing required field", "missing key").replace("`$.", "`")
        remedy = "add it" if cause.startswith("missing") else "correct the value"
        raise InvalidProblemError(f"{place}: {cause[0].lower()}{cause[1:]}; {remedy}") from None
    return struct


def _require_version(version: Any) -> None:
    if isinstance(version, int) and version > VERSION:
        raise InvalidProblemError(f"the file's version is newer than {VERSION}; upgrade pnsbatch to read it")


def _problem_of(file: File) -> Problem:
    _require_version(file.version)
    limits.require_within(len(file.units), limits.UNITS, "units")
    return Problem(
        name=file.name or "",
        products=file.products,
        raw_materials=file.raw_materials,
        units=file.units,
        optional_products=file.optional_products or (),
        mutual_exclusions=file.mutual_exclusions or (),
        materials=file.materials or (),
        default_flow_rate_upper_bound=file.default_flow_rate_upper_bound,
        default_capacity_upper_bound=file.default_capacity_upper_bound,
    )


def _file_of(problem: Problem) -> File:
    return File(
        name=problem.name or None,
        products=tuple(problem.products),
        raw_materials=tuple(problem.raw_materials),
        optional_products=tuple(problem.optional_products) or None,
        units=tuple(problem.units),
        mutual_exclusions=tuple(map(tuple, problem.mutual_exclusions)) or None,
        materials=tuple(problem.materials) or None,
        default_flow_rate_upper_bound=problem.default_flow_rate_upper_bound,
        default_capacity_upper_bound=problem.default_capacity_upper_bound,
    )


def _plain(value: Any) -> Any:
    """Programs give numpy's numbers and strings, and mappings of any kind."""
    return dict(value) if hasattr(value, "keys") else str(value) if isinstance(value, str) else float(value)


def encode(problem: Problem) -> bytes:
    """The problem as one line of JSON, without a line end."""
    return msgspec.json.encode(_file_of(problem), enc_hook=_plain)


def write_msgpack(problem: Problem) -> bytes:
    return msgspec.msgpack.encode(_file_of(problem), enc_hook=_plain)


def write_json(problem: Problem) -> bytes:
    """JSON for people, with one unit on each line."""

    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    entries = []
    for key, value in msgspec.to_builtins(_file_of(problem), enc_hook=_plain).items():
        if key in ("units", "materials", "mutual_exclusions") and value:
            entries.append(f'  "{key}": [\n    ' + ",\n    ".join(map(line, value)) + "\n  ]")
        else:
            entries.append(f'  "{key}": {line(value)}')
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()
