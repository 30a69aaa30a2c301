"""Whether a file that was merely found, in a folder or an archive, is meant to be a problem."""

import re

import msgspec

from pns.formats.common.decoding import glimpse
from pns.formats.common.keys import key_of
from pns.formats.common.streams import BLOCK
from pns.formats.covering import libraries as covering
from pns.formats.files.detection import FORMATS, NUMBERS, format_by_content, stem_and_extension

PROBLEM_KEYS = {"products", "rawmaterials", "units", "optionalproducts", "mutualexclusions"}
DOCUMENTS = ("md", "rst", "html", "py", "log", "out", "solu", "sol", "svg", "pdf", "png")
WHOLE_VARIABLES = re.compile(
    rb"INTORG|\n[ \t]*+(?:BV|bin|binary|binaries|gen|generals?|integers?)\s", re.IGNORECASE
)
TEMPLATES = ("manifest", "makefile", "requirements", "configure")  # other tools' .in files


def is_passed_over(path: str) -> bool:
    """Hidden files, office programs' lock files and documents are not even opened."""
    stem, extension = stem_and_extension(path)
    return (
        stem.startswith((".", "~$"))
        or "__MACOSX/" in path
        or extension in DOCUMENTS
        or (extension == "in" and stem.lower() in TEMPLATES)
    )


def is_meant_as_problem(data: bytes, format: str, path: str) -> bool:
    """A broken file counts unless it is clearly something else: it must get its `invalid` record."""
    if format in ("json", "jsonl", "msgpack"):
        return _is_problem_object(data, format, path)
    if format in ("mps", "lp"):
        return bool(WHOLE_VARIABLES.search(data))
    if format == "gr":  # the extension of other graphs too
        return format_by_content(data[:BLOCK]) == "gr"
    if format == NUMBERS:
        return covering.is_covering(data)
    if format in ("csv", "tsv", "matrix"):
        from pns.formats.tables.delimited import delimiter_of, may_hold_matrix

        is_data = stem_and_extension(path)[1] in (*FORMATS, "", "txt", "tab", "dat")  # and no source code
        head = glimpse(data[:BLOCK])
        return is_data and (delimiter_of(head) is not None or may_hold_matrix(head))
    if format == "xlsx":
        from pns.formats.tables.workbook import may_hold_table

        return may_hold_table(data)
    return True


def _is_problem_object(data: bytes, format: str, path: str) -> bool:
    if b'"raw_materials"' in data and b'"inputs"' in data and b'"$ref"' not in data:
        return True
    try:
        if format == "msgpack":
            fields = msgspec.msgpack.decode(data, type=dict[str, msgspec.Raw])
        else:
            fields = msgspec.json.decode(glimpse(data), type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        return False  # no object
    except (ValueError, RecursionError):
        named_so = stem_and_extension(path)[1] in ("json", "jsonl", "msgpack")
        return named_so or bool(re.search(rb'"(?:products|units)"', data))
    values = {key_of(key): value for key, value in fields.items()}
    found = PROBLEM_KEYS.intersection(values)
    if "status" in values or not found:
        return False
    if len(found) > 1 or b"inputs" in bytes(values.get("units", b"")):
        return True
    is_list_of_names = re.match(rb'\[\s*["\]]', bytes(values[found.pop()]))
    return bool(is_list_of_names) and set(values) <= PROBLEM_KEYS | {"name"}
