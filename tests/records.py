"""Records and output folders, for tests that need no solver."""

import json

import msgspec

from pns.answer import answer
from pns.formats.files.sources import Library
from pns.options import Options
from pns.result import Result, Seconds
from pns_producer.output import OutputFolder


def record(id, status="optimal", objective=None, *, seconds=0.5, **fields):
    defaults = {"name": id, "digest": f"digest of {id}", "bound": objective if status == "optimal" else None}
    return Result(
        id=id, status=status, objective=objective, seconds=Seconds(total=seconds), **defaults | fields
    )


def lines(*results):
    return [msgspec.json.encode(result) for result in results]


def write_folder(path, results, reference=None, **options):
    with OutputFolder(path, Options(**options), reference) as folder:
        folder.append(lines(*results))
        return folder.finish()


def stored(path):
    return [json.loads(line) for line in (path / "results.jsonl").read_bytes().splitlines()]


def run_here(out, *paths, retry=False, **options):
    """`pns run` with no cluster. Returns the ids that were solved, and the summary."""
    options = Options(**options)
    with OutputFolder(out, options, retry=retry) as folder:
        instances = list(filter(None, folder.unanswered(Library(paths, exclude=out), lambda each: each)))
        folder.append(lines(*(answer(instance, options) for instance in instances)))
        return sorted(instance.id for instance in instances), folder.finish()


def objectives(path):
    return {record["id"]: record["objective"] for record in stored(path)}
