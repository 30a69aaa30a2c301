"""Records and output folders, for tests that need no solver."""

import json

import msgspec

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
