"""A problem to a file, in the format that its extension names."""

import importlib
import os
import warnings
from pathlib import Path

from pns.errors import UsageError
from pns.formats import native
from pns.formats.files.detection import stem_and_extension
from pns.formats.files.sources import PathName
from pns.problem import Problem
from pns.text import quoted

EXTENSIONS = ("json", "jsonl", "msgpack", "in", "pgsx", "csv", "tsv", "xlsx", "graphml")
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write(problem: Problem, path: PathName) -> None:
    """Save the problem as .json, .jsonl, .msgpack, .in, .pgsx, .csv, .tsv, .xlsx or .graphml; .gz may follow.

    Whatever the format cannot hold is told in a UserWarning.
    """
    stem, extension = stem_and_extension(os.fspath(path))
    losses = [f"its cost may be wrong, as {note.text}" for note in problem.notes if note.fatal]
    if extension in ("in", "pgsx") and problem.name not in ("", stem):
        losses.append(f"the problem will be named after its file, and no longer {quoted(problem.name)}")
    data = _encode(problem, extension, losses)
    if data is None:
        raise UsageError(f"{path}: unknown extension; use one of .{', .'.join(EXTENSIONS)}")
    if compressor := COMPRESSORS.get(Path(path).suffix.lower()):
        data = importlib.import_module(compressor).compress(data)
    Path(path).write_bytes(data)
    for loss in losses:
        warnings.warn(f"{path}: {loss}", stacklevel=2)


def _encode(problem: Problem, extension: str, losses: list[str]) -> bytes | None:
    match extension:
        case "json":
            return native.write_json(problem)
        case "jsonl":
            return native.encode(problem) + b"\n"
        case "msgpack":
            return native.write_msgpack(problem)
        case "in":
            from pns.formats.pgraph import solver_input

            return solver_input.write(problem, losses)
        case "pgsx":
            from pns.formats.pgraph import studio_writing

            return studio_writing.write(problem, losses)
        case "csv" | "tsv":
            from pns.formats.tables import delimited

            return delimited.write(problem, "," if extension == "csv" else "\t")
        case "xlsx":
            from pns.formats.tables import workbook

            return workbook.write(problem)
        case "graphml":
            from pns.formats.pgraph import graph

            return graph.write_graphml(problem, losses)
    return None
