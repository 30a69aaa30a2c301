"""Which format a file has, by its content first and its extension second."""

import re

from pns.errors import UsageError
from pns.formats.common.decoding import glimpse
from pns.formats.common.keys import unknown
from pns.formats.files.archives import is_zip

FORMATS = (
    *("json", "jsonl", "msgpack", "in", "pgsx", "pns", "pgip", "csv", "tsv", "xlsx"),
    *("scp", "rail", "hgr", "steiner", "gr", "routes", "matrix", "mps", "lp"),
)
NUMBERS = "numbers"  # scp, rail, steiner or routes: only the whole file tells which
COMPRESSION_SUFFIX = re.compile(r"\.(?:gz|bz2|xz)$", re.IGNORECASE)
SYNONYMS = {"ndjson": "jsonl", "mpk": "msgpack", "xlsm": "xlsx"}

MSGPACK = re.compile(rb"(?:[\x81-\x8f]|\xde..)[\xa1-\xbf][A-Za-z$]{3}", re.DOTALL)
XML_PROLOGUE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:\w+:)?(\w+)", re.DOTALL)
XML_ROOTS = {"pgraph": "pgsx", "pns": "pns"}
COMMENTS = r"(?:[ \t]*(?:(?:#|//).*)?\n)*+[ \t]*"
PGRAPH_INPUT = re.compile(
    COMMENTS + r"(?:file[_ ]type\s*=\s*PNS|(?:measurement|operating)_units:\s*\n)", re.IGNORECASE
)
# Without its first line, a .in file starts like many a file of settings. One of its own lines must follow.
PGRAPH_START = re.compile(
    COMMENTS + r"(?:file_name\s*=|(?:defaults|materials|material_to_\w+)\s*:)", re.IGNORECASE
)
PGRAPH_LINE = re.compile(
    r"^[ \t]*+(?:material_to_operating_unit_flow_rates\s*:|material_type\s*=)|^[^\s:]++: *+raw_material\b",
    re.IGNORECASE | re.MULTILINE,
)
HITTING_SET = re.compile(r"(?:[ \t]*(?:c.*)?\n)*+[ \t]*p\s+hs\s", re.IGNORECASE)
DOMINATING_SET = re.compile(HITTING_SET.pattern.replace("hs", "ds"), re.IGNORECASE)
MPS = re.compile(
    r"(?:[ \t]*+(?:\*.*)?\n)*+(?:NAME\b.*\n(?:.*\n){0,8}?|OBJSENSE\s++\w++\s++)?ROWS\s++[NGLE]\s"
)
LP = re.compile(r"(?:\s|\\.*+)*+(?:min|max)(?:imi[sz]e|imum)?[ \t]*+(?:\n|\w++:)", re.IGNORECASE)
# Rows of three or more zeros and ones. With spaces between, 'm n' of a covering library would be two.
_BIT = r"[01](?:\.0*+(?:e\+00)?)?"
BITS = re.compile(COMMENTS + rf"(?:{_BIT}(?:[ \t,;]++{_BIT}){{2,}}+\s*\n\s*+)+{_BIT}")
COVERING = re.compile(COMMENTS + r"[0-9]+\s+[0-9]+(?:\s+[-+0-9.]|\s*$)")
TABLE_WORD = re.compile("out|produc|make", re.IGNORECASE)
ONE_DOCUMENT = re.compile(r"\s*(?:\{\s*\n\s*\"|\[\s*\{)")
JSON_LINES = re.compile(r"\{.*\}[ \t]*\n\s*\{")
TEXT_FORMATS = {
    "in": PGRAPH_INPUT,
    "hgr": HITTING_SET,
    "gr": DOMINATING_SET,
    "mps": MPS,
    "lp": LP,
    "matrix": BITS,
    NUMBERS: COVERING,
}


def require_known(format: str | None) -> None:
    if format is not None and format not in FORMATS:
        raise UsageError(unknown("format", format, FORMATS))


def stem_and_extension(path: str) -> tuple[str, str]:
    """'plants/v1.2.JSON.gz' gives 'v1.2' and 'json'. Digits are no extension: 'data.27' is a name."""
    name = COMPRESSION_SUFFIX.sub("", path.rpartition("/")[2])
    stem, _, extension = name.rpartition(".")
    if not stem or not extension[:1].isalpha():
        return name, ""
    return stem, SYNONYMS.get(extension.lower(), extension.lower())


def format_by_content(head: bytes) -> str | None:
    if is_zip(head):
        return "xlsx" if b"xl/" in head else None
    if head.startswith(b"SQLite format 3\0"):
        return "pgip" if b"inputOutput" in head else None
    if MSGPACK.match(head):
        return "msgpack"
    text = glimpse(head).lstrip()
    if text.startswith("{"):
        return "jsonl" if JSON_LINES.match(text) else "json"
    if root := XML_PROLOGUE.match(text):
        return XML_ROOTS.get(root[1].lower())
    for format, pattern in TEXT_FORMATS.items():
        if pattern.match(text):
            return format
    if PGRAPH_START.match(text) and PGRAPH_LINE.search(text):
        return "in"
    if TABLE_WORD.search(text):
        from pns.formats.tables.delimited import delimiter_of

        if delimiter_of(text, needed=3):
            return "csv"
    return None


def format_of(head: bytes, path: str) -> str | None:
    by_content, extension = format_by_content(head), stem_and_extension(path)[1]
    if extension == "jsonl" and by_content in ("json", None):
        return "json" if ONE_DOCUMENT.match(glimpse(head)) else "jsonl"
    if by_content in (NUMBERS, "matrix") and extension in ("scp", "rail", "steiner", "routes"):
        return extension
    if by_content == NUMBERS and extension == "tsv" and b"\t" in head:  # a matrix whose columns are numbered
        return extension
    return by_content or (extension if extension in FORMATS else None)
