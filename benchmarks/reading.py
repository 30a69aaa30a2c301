"""Reading time against size, and how soon oversized input is refused. Each part prints a table.

python -m benchmarks.reading [plants|linear|oversized] [CASE...]
"""

import gzip
import io
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from pathlib import Path
from random import Random

import msgpack

import pns
from benchmarks.bench import PNS
from benchmarks.markdown import table
from pns.formats.common import limits

ROWS, COLUMNS = 507, 63_009  # of rail507, whose columns cover 6.5 rows on average
FACTORS = (1, 3, 10)
RUNS = 2  # of which the quicker counts
FORMATS = ("rail", "scp", "hgr", "json", "msgpack", "in", "csv")
PLANT_SIZES = (20_000, 200_000)
PLANT_FORMATS = ("json", "in", "csv", "typed-csv")  # and xlsx if it is named: writing it takes long
MEMORY_CAP = 4 * 10**9
TIMED_READ = (
    "import pns, sys, time; t = time.process_time(); pns.read(sys.argv[1]); print(time.process_time() - t)"
)


def covering_lines(layout: str, factor: int) -> Iterable[Iterable[object]]:
    draw, rows = Random(1), ROWS * factor
    columns = [draw.sample(range(1, rows + 1), draw.randint(4, 9)) for _ in range(COLUMNS * factor)]
    if layout == "rail":
        return [(rows, len(columns)), *((2, len(column), *column) for column in columns)]
    covers: list[list[int]] = [[] for _ in range(rows)]
    for number, column in enumerate(columns, 1):
        for row in column:
            covers[row - 1].append(number)
    if layout == "hgr":
        return [("p", "hs", len(columns), rows), *covers]
    return [(rows, len(columns)), [2] * len(columns), *((len(cover), *cover) for cover in covers)]


def covering_file(format: str, factor: int, folder: Path) -> Path:
    path = folder / f"{factor}.{format}"
    if format not in ("rail", "scp", "hgr"):
        pns.write(pns.read(covering_file("rail", factor, folder)), path)
    elif not path.exists():
        path.write_text("".join(" ".join(map(str, line)) + "\n" for line in covering_lines(format, factor)))
    return path


def linear(folder: Path, formats: Iterable[str]) -> str:
    rows = []
    for format in formats or FORMATS:
        commands = ([sys.executable, "-c", TIMED_READ, covering_file(format, n, folder)] for n in FACTORS)
        seconds = [min(float(subprocess.check_output(command)) for _ in range(RUNS)) for command in commands]
        rows.append([f"`{format}`", *(f"{s:.2f} s" for s in seconds), f"{seconds[-1] / seconds[0]:.1f}"])
    return table(["Format", *(f"{n} x" for n in FACTORS), f"{FACTORS[-1]} x / 1 x"], rows)


def plant_of(count: int) -> pns.Problem:
    """With rates, costs and capacities, and a price for a tenth of the materials."""
    draw = Random(1)
    names = [f"stream_{number}" for number in range(count // 2)]
    units = []
    for number in range(count):
        first, second, made = draw.sample(names, 3)
        rates = {first: round(draw.uniform(0.1, 3), 2)}
        weight, cost = draw.randint(1, 9999), round(draw.uniform(0, 9), 1)
        units.append(pns.Unit(f"unit_{number}", [first, second], [made], weight, rates, None, cost, 0, 5000))
    raw = names[1 : len(names) // 10]
    materials = [pns.Material(names[0], 0, 100), *(pns.Material(name, 2.5) for name in raw)]
    return pns.Problem(products=names[:1], raw_materials=raw, units=units, materials=materials)


def plants(folder: Path, formats: Iterable[str]) -> str:
    problems, rows = [plant_of(count) for count in PLANT_SIZES], []
    for format in formats or PLANT_FORMATS:
        seconds = []
        for problem in problems:
            path = folder / f"plant.{format.removeprefix('typed-')}"
            pns.write(problem, path)
            if format == "typed-csv":  # as a person might: every term and every cost needs the slower reading
                text = re.sub(r"([0-9.]+) \* (\w+)", r"\2 (\1)", path.read_text())
                path.write_text(re.sub(r"(?m)^((?:[^,]*,){3}[0-9]+),", r"\1 EUR,", text))
            seconds.append(float(subprocess.check_output([sys.executable, "-c", TIMED_READ, path])))
        rows.append([f"`{format}`", *(f"{s:.2f} s" for s in seconds), f"{seconds[1] / seconds[0]:.1f}"])
    return table(["Format", *(f"{count:,} units" for count in PLANT_SIZES), "Ratio"], rows)


def numbered(pattern: bytes, count: int = limits.UNITS + 1) -> Iterator[bytes]:
    return (pattern % number for number in range(count))


def zipped(members: Iterable[tuple[str, Iterable[bytes]]]) -> list[bytes]:
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, blocks in members:
            with archive.open(name, "w", force_zip64=True) as member:
                member.writelines(blocks)
    return [data.getvalue()]


def msgpack_of_units() -> Iterable[bytes]:
    unit = msgpack.packb({"name": "u", "inputs": [], "outputs": []})
    return [b"\x81\xa5units\xdd", (limits.UNITS + 1).to_bytes(4), unit * (limits.UNITS + 1)]


SPACES = b" " * limits.MEBIBYTE
JSON = b'{"products": ["p"], "raw_materials": ["r"], "units": ['
UNIT = b'{"name": "u%d", "inputs": ["r"], "outputs": ["p"]},'
IN = b"file_type=PNS_problem_v1\nmaterial_to_operating_unit_flow_rates:\n"
CSV = b"unit,inputs,outputs\n"
ENTITIES = b"".join(b'<!ENTITY e%d "%b">' % (n + 1, b"&e%d;" % n * 10) for n in range(12))

# Most are just past one limit and within the others, where a refusal takes longest.
OVERSIZED: dict[str, tuple[str, Callable[[], Iterable[bytes]]]] = {
    "bytes.json": ("300 MiB of JSON", lambda: [JSON, *repeat(SPACES, 300)]),
    "bomb.json.gz": ("gzip of 8 GiB", lambda: [gzip.compress(JSON), gzip.compress(SPACES) * 8192]),
    "bomb.jsonl.gz": ("gzip of 8 GiB of empty lines", lambda: [gzip.compress(b"\n" * len(SPACES)) * 8192]),
    "bomb.zip": ("zip of 1 GiB", lambda: zipped([("a.json", [JSON, *repeat(SPACES, 1024)])])),
    "members.zip": (
        "zip of too many files",
        lambda: zipped((f"{n}.md", []) for n in range(limits.ARCHIVE_MEMBERS + 1)),
    ),
    "bomb.xlsx": ("workbook of 1 GiB", lambda: zipped([("xl/worksheets/sheet1.xml", repeat(SPACES, 1024))])),
    "units.json": ("JSON, too many units", lambda: chain([JSON], numbered(UNIT), [UNIT[:-1] % -1, b"]}"])),
    "lists.json": ("JSON, 80 million lists", lambda: [JSON, b"[]," * 80_000_000]),
    "nested.json": ("JSON, nested a million deep", lambda: [JSON, b"[" * 1_000_000]),
    "units.msgpack": ("msgpack, too many units", msgpack_of_units),
    "numbers.msgpack": (
        "msgpack, 240 million numbers",
        lambda: [b"\x81\xa5units\xdc\x00\x78", *repeat(msgpack.packb([0] * 2_000_000), 120)],
    ),
    "units.in": ("`.in`, too many units", lambda: chain([IN], numbered(b"u%d: r => p\n"))),
    "materials.in": (
        "`.in`, too many materials",
        lambda: chain([IN], (b"u%d: a%d + b%d => c%d\n" % (n, n, n, n) for n in range(limits.UNITS))),
    ),
    "units.csv": ("CSV, too many units", lambda: chain([CSV], numbered(b"u%d,r,p\n"))),
    "columns.csv": ("CSV, 20 million columns", lambda: [CSV, b"ab," * 20_000_000]),
    "units.pgsx": (
        "`.pgsx`, too many units",
        lambda: chain(
            [b"<PGraph><OperatingUnits>"],
            numbered(b'<OperatingUnit ID="%d" Name="u"/>'),
            [b"</OperatingUnits></PGraph>"],
        ),
    ),
    "tags.pgsx": ("`.pgsx`, 60 million tags", lambda: [b"<PGraph>", b"<a/>" * 60_000_000]),
    "entities.pgsx": (
        "`.pgsx`, entities of a terabyte",
        lambda: [b'<!DOCTYPE PGraph [<!ENTITY e0 "a">%b]><PGraph>&e12;</PGraph>' % ENTITIES],
    ),
    "header.scp": ("`scp`, a header of 10^12 columns", lambda: [b"1 1000000000000\n1 1 1\n"]),
    "entries.scp": ("`scp`, 120 million numbers", lambda: [b"9 9\n", b"1 " * 120_000_000]),
    "lines.gr": ("`gr`, 60 million edges", lambda: [b"p ds 9 9\n", b"1 2\n" * 60_000_000]),
    "entries.mps": ("MPS, 30 million entries", lambda: [b"ROWS\n N c\nCOLUMNS\n", b" x c 1\n" * 30_000_000]),
    "cells.csv": ("0/1 matrix, 100 million cells", lambda: [(b"1," * 999 + b"1\n") * 100_000]),
    "lines.hgr": ("`hgr`, 120 million rows", lambda: [b"p hs 9 9\n", b"1\n" * 120_000_000]),
}


def refusal(path: Path) -> list[str]:
    """Of `pns solve` under the cap on its address space."""
    began = time.perf_counter()
    with subprocess.Popen(
        [PNS, "solve", path],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
    ) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - began
    print(f"{path.name}: {' '.join(printed.split()):.200}", file=sys.stderr)
    is_refused = any(word in printed for word in ("the limit", "nested too deeply", "never expanded"))
    if os.waitstatus_to_exitcode(status) != 1 or not is_refused:
        return ["not refused", ""]
    return [f"{usage.ru_utime + usage.ru_stime:.1f} s", f"{wall:.1f} s"]


def oversized(folder: Path, names: Iterable[str]) -> str:
    rows = []
    for name in names or OVERSIZED:
        title, blocks = OVERSIZED[name]
        with (folder / name).open("wb") as file:
            file.writelines(blocks())
        rows.append([title, *refusal(folder / name)])
        (folder / name).unlink()
    return table(["Input", "CPU", "Wall"], rows)


if __name__ == "__main__":
    parts = {"plants": plants, "linear": linear, "oversized": oversized}
    for part in sys.argv[1:2] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            print(parts[part](Path(scratch), sys.argv[2:]), end="\n\n", flush=True)
