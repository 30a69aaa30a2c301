"""How much input we take. The largest public instance has 1.1 million units and 11.3 million arcs."""

from pns.errors import InvalidProblemError

MEBIBYTE = 1 << 20

PROBLEM_BYTES = 256 * MEBIBYTE  # one problem, unpacked
WORKBOOK_BYTES = 128 * MEBIBYTE  # the sheets of a workbook, unpacked; they are slow to read
UNPACKING_RATIO = 100  # beyond PROBLEM_BYTES, a file may unpack to this many times its size
ARCHIVE_MEMBERS = 1_000_000
UNITS = 2_000_000
MATERIALS = 2_000_000
ENTRIES = 25_000_000  # the names and numbers in one problem
LINES = 5_000_000  # of a .in or a .hgr file
ROWS = 2_000_000  # of a table, empty or not
COLUMNS = 1_000
XML_PARTS = 8_000_000  # tags and attributes
NESTING = 64
UNBACKED_CLAIM = 100_000  # rows or columns that a header may announce beyond the numbers in its file


def exceeded(limit: int, what: str) -> InvalidProblemError:
    return InvalidProblemError(f"more than {limit:,} {what}, which is the limit; split or reduce the input")


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise exceeded(limit, what)


def require_size(size: int, limit: int = PROBLEM_BYTES) -> None:
    if size > limit:
        raise InvalidProblemError(
            f"larger than {limit // MEBIBYTE:,} MiB, which is the limit; split or reduce the input"
        )
