"""Which records of release 1.0 may be wrong, and are therefore solved again when their folder is resumed."""

from pns.formats.files.detection import stem_and_extension
from pns.options import Options

MISREAD_FORMATS = ("csv", "tsv", "xlsx", "pgsx")


def is_in_doubt(id: str, format: str, options: Options) -> bool:
    """It got some annual costs wrong, took other solvers' word for an optimum, and misread some files."""
    return (
        options.objective == "cost"
        or options.solver is not None
        or (format or options.format or stem_and_extension(id)[1]) in MISREAD_FORMATS
    )
