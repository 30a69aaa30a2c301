"""Coverage-guided fuzzing of one reader. Any exception but InvalidProblemError is a finding.

    pip install atheris
    python benchmarks/fuzz.py pgsx --seconds 600 --folder build/fuzz

Findings are saved in the folder, one for each line of code that raised, and the run goes on.
"""

import argparse
import gzip
import io
import sqlite3
import sys
import tarfile
import time
import traceback
import zipfile
from contextlib import closing
from pathlib import Path

import atheris
from msgspec.structs import replace

with atheris.instrument_imports(include=["pns.formats"]):
    from pns import InvalidProblemError, Material, Problem, Unit
    from pns.export import write_program
    from pns.formats import native
    from pns.formats.common import renaming  # noqa: F401
    from pns.formats.covering import programs  # noqa: F401
    from pns.formats.files.sources import Instance, Library
    from pns.formats.pgraph import (
        insight,  # noqa: F401
        old_studio,  # noqa: F401
        solver_input,  # noqa: F401
        studio,  # noqa: F401
    )
    from pns.formats.reading import parse
    from pns.formats.tables import (
        delimited,  # noqa: F401
        workbook,  # noqa: F401
    )
    from pns.formats.writing import write
    from pns.options import Options

# A target tries each input in all of its formats.
TARGETS = {
    "native": ["json", "msgpack"],
    "covering": ["numbers", "routes", "hgr", "gr"],
    **{name: [name] for name in ("in", "pgsx", "pns", "pgip", "csv", "xlsx", "matrix", "mps", "lp")},
    "library": [],
}
SHEET = "xl/worksheets/sheet1.xml"
SAMPLE = Problem(
    products=["ethanol"],
    raw_materials=["corn"],
    optional_products=["bran"],
    units=[
        Unit("mill", ["corn"], ["sugar", "bran"], 4, input_rates={"corn": 2.5}, capacity_upper_bound=9),
        Unit("still", ["sugar"], ["ethanol"], 0.5, proportional_cost=2),
    ],
    mutual_exclusions=[["mill", "still"]],
    materials=[Material("ethanol", price=3, flow_rate_lower_bound=1)],
)
COVERINGS = [
    b"2 3\n1 2 3\n2 1 2\n1 3\n",
    b"3 2\n1 2 1 2\n4 1 3\n",
    b"4 2\n1 2 3\n2 3 4\n",
    b"c x\np hs 3 2\n1 2\n3\n",
    b"c x\np ds 3 2\n1 2\n3 2\n",
    b"2 2\n5 9 0 1\n4 9 1\n0\n",
]
MATRICES = [b"site,a,b\nx,1,0\ny,1,1\ncost,3,4.5\n", b"1 0 1\n0 1 1\n", b"a,b,cost,name\nx,,2,u\nx,x,3,v\n"]
TYPED = (
    b"Our plant\nProcess,Feeds,Outputs,Cost,,Capacity (t/y),Input rates\n,,,fixed,variable\n"
    b'mill,1.2 x corn and water,sugar (0.5) + 2 t bran,"$1,200",(5.00),n/a\n'
    b"still,sugar,ethanol,3k,-,inf,1/3\n"
    b"Material,Type,Price,Demand,Only if used\nCorn,raw,2 EUR/t\nwater,raw\nethanol,product,,5,no\n"
)


def written(extension, folder):
    write(SAMPLE, folder / f"sample.{extension}")
    return (folder / f"sample.{extension}").read_bytes()


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(
            "PRAGMA page_size = 512;"
            "CREATE TABLE materials (id, name, typeId, unitPrice, minFlow, maxFlow);"
            "CREATE TABLE units (id, name, weight, propOperatingCost, maxSize);"
            "CREATE TABLE inputOutput (unitId, materialId, isInput, flowRate);"
            "INSERT INTO materials VALUES (1, 'corn', 1, 2, 0, 1e7), (2, 'sugar', 2, 0, 5, 1e7);"
            "INSERT INTO units VALUES (1, 'mill', 4, 0.5, 9);"
            "INSERT INTO inputOutput VALUES (1, 1, 1, 2.5), (1, 2, 0, 1);"
        )
        return connection.serialize()


def seeds(target, folder, parts):
    if target == "covering":
        return COVERINGS
    if target == "matrix":
        return MATRICES
    if target == "pgip":
        return [database()]
    if target == "csv":
        return [written("csv", folder), TYPED]
    if target in ("mps", "lp"):
        for method in ("mip", "partition"):
            write_program(replace(SAMPLE, mutual_exclusions=()), folder / f"{method}.{target}", method)
        return [(folder / f"{method}.{target}").read_bytes() for method in ("mip", "partition")]
    if target == "pns":
        return [(Path(__file__).parents[1] / "tests/pns/formats/pgraph/boiler.pns").read_bytes()]
    if target == "xlsx":
        return [parts[SHEET]]
    if target != "library":
        return [written(format, folder) for format in TARGETS[target]]
    files = {f"a.{e}": written(e, folder) for e in ("json", "jsonl", "msgpack", "in", "csv")}
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as archive:
        archive.add(folder / "sample.json", "a.json")
    lines = files["a.jsonl"] * 2
    return [*files.values(), *COVERINGS, zipped(files), tar.getvalue()[:3072], gzip.compress(lines), lines]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=int, default=600)
    parser.add_argument("--folder", type=Path, required=True)
    arguments = parser.parse_args()
    target, folder = arguments.target, arguments.folder / arguments.target
    corpus, found = folder / "corpus", folder / "found"
    for each in (corpus, found):
        each.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(io.BytesIO(written("xlsx", folder))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    for number, seed in enumerate(seeds(target, folder, parts)):
        (corpus / f"seed-{number}").write_bytes(seed)

    def instances(data):
        if target == "library":
            (found / "input").write_bytes(data)
            return [*Library([found]), *Library([found / "input"])]
        if target == "xlsx":  # the zip's checksums would stop nearly every change to the whole file
            data = zipped(parts | {SHEET: data})
        return [Instance("input", data, format=format) for format in TARGETS[target]]

    runs, findings, began, reported = 0, set(), time.monotonic(), 0.0

    def attempt(data):
        nonlocal runs, reported
        runs += 1
        try:
            for instance in instances(data):
                try:
                    native.encode(parse(instance, Options()))
                except InvalidProblemError as error:
                    str(error).encode()  # the record must be able to carry the message
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if place not in findings:
                findings.add(place)
                (folder / place).write_bytes(data)
                traceback.print_exc()
        # libFuzzer ends the process itself, so the totals are written as they grow.
        if (wall := time.monotonic() - began) > reported + 1:
            reported = wall
            totals = (
                f"{wall:.0f} s wall, {time.process_time():.0f} s CPU, {runs} runs, {len(findings)} findings"
            )
            (folder / "totals").write_text(f"{target}: {totals}\n")

    flags = [
        f"-max_total_time={arguments.seconds}",
        "-max_len=8192",
        "-timeout=120",
        f"-artifact_prefix={folder}/",
    ]
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
