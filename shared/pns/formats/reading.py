"""An instance's bytes to a Problem, in whichever format they are."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import islice

from msgspec.structs import force_setattr

from pns.errors import InvalidProblemError, UsageError
from pns.formats import native
from pns.formats.common.decoding import GUESSED, decode, glimpse
from pns.formats.common.numerals import with_commas_checked
from pns.formats.common.streams import BLOCK
from pns.formats.covering import libraries as covering
from pns.formats.files import detection
from pns.formats.files.detection import FORMATS, format_of, require_known
from pns.formats.files.sources import Instance, Library, PathName
from pns.options import Options, Products
from pns.problem import Note, Problem

OTHER_WORKBOOKS = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")  # .xls and .ods, among others


def read(
    path: PathName, format: str | None = None, products: Products = "required", sheet: str | None = None
) -> Problem:
    """The one problem in a file. Its format is found from the content unless `format` names it.

    With products="all", a P-graph file's products that have no required flow must be made too.
    `sheet` names the sheet that holds the units, in a workbook that has several such.
    Raises InvalidProblemError for a broken file, and UsageError if the path holds no problem or several.
    """
    options = Options(format=format, products=products, sheet=sheet)
    instances = list(islice(Library([path], format), 2))
    if len(instances) != 1:
        holds = "several problems; give one, or solve them all with `pns run`" if instances else "no problem"
        raise UsageError(f"{path} holds {holds}")
    return parse(instances[0], options)


def parse(instance: Instance, options: Options) -> Problem:
    """Raises InvalidProblemError, whose message starts with the instance's id."""
    notes = list(instance.notes)
    try:
        if instance.error:
            raise InvalidProblemError(instance.error)
        format = instance.format or options.format or format_of(instance.data[:BLOCK], instance.id)
        with _collector_paused() if len(instance.data) > BLOCK else nullcontext():
            problem = _parse(instance.data, format, options, notes)
        if not instance.data.isascii() or b"\\" in instance.data:  # JSON may escape an accent
            from pns.formats.common.renaming import with_accents_alike

            problem = with_accents_alike(problem)
    except InvalidProblemError as error:
        # A wrong guess at the encoding may be the real cause.
        guess = "".join(f" ({note.text})" for note in notes if note.text.endswith(GUESSED))
        warnings = [note.text for note in notes if not note.text.endswith(GUESSED) and not note.fatal]
        raise InvalidProblemError(f"{instance.id}: {error}{guess}").explained_by(warnings) from None
    # Nobody else has seen the problem yet, and making it anew would validate it anew.
    if not problem.name:
        force_setattr(problem, "name", instance.name)
    if notes:
        force_setattr(problem, "notes", (*notes, *problem.notes))
    return problem


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk millions of new objects again and again, for a third of the reading time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _parse(data: bytes, format: str | None, options: Options, notes: list[Note]) -> Problem:
    products = options.products
    if len(data) < 16 and not glimpse(data).strip():
        raise InvalidProblemError("the file is empty; save the problem again")
    # The readers of XML and workbooks are slow to import, and most batches need neither.
    match format:
        case "json" | "jsonl":
            return native.read_json(data, notes)
        case "msgpack":
            return native.read_msgpack(data)
        case "scp" | "rail" | "steiner" | "routes" | detection.NUMBERS:
            layouts: tuple[str, ...] = () if format == detection.NUMBERS else (format,)
            if format == "scp" and not options.format:  # files of routes have this extension too
                layouts = ("scp", "routes")
            return covering.read(with_commas_checked(decode(data, notes), notes), layouts)
        case "hgr" | "gr":
            return covering.read_pace(decode(data, notes), format)
        case "mps" | "lp":
            from pns.formats.covering import programs

            return programs.read(decode(data, notes), format, notes)
        case "matrix" if not data.startswith(b"PK"):
            from pns.formats.tables import delimited, matrix

            return matrix.read(delimited.grid_in(decode(data, notes)), notes)
        case "in":
            from pns.formats.pgraph import solver_input

            return solver_input.read(with_commas_checked(decode(data, notes), notes), products)
        case "pgsx":
            from pns.formats.pgraph import studio

            return studio.read(data, products, notes)
        case "pns":
            from pns.formats.pgraph import old_studio

            return old_studio.read(data, products, notes)
        case "pgip":
            from pns.formats.pgraph import insight

            return insight.read(data, products)
        case "csv" | "tsv":
            from pns.formats.tables import delimited

            return delimited.read(decode(data, notes), notes)
        case "xlsx" | "matrix":
            from pns.formats.tables import workbook

            return workbook.read(data, options.sheet, notes)
    require_known(format)
    if data.startswith(OTHER_WORKBOOKS):
        raise InvalidProblemError("an office file that is old, encrypted or no workbook; save it as .xlsx")
    from pns.formats.tables.delimited import may_hold_matrix

    if may_hold_matrix(glimpse(data[:BLOCK])):
        return _parse(data, "matrix", options, notes)
    raise InvalidProblemError(
        f"the format is not recognised; if this is a problem, name it with --format ({', '.join(FORMATS)})"
    )
