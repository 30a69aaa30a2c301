"""Tables and figures as the docs show them."""

from collections.abc import Iterable, Sequence

from benchmarks.bench import Measurement
from pns_producer.output.summary import duration

TITLES = {
    "pns": "pnsbatch",
    "cbc": "CBC",
    "highs": "HiGHS",
    "cpsat": "CP-SAT",
    "scip": "SCIP",
    "rc2": "RC2",
    "mip": "--method mip",
    "cover": "program (12)-(18)",
    "best10": "--best 10",
}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def factor(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"


def time_cell(m: Measurement | None) -> str:
    if m is None:
        return ""
    return "wrong" if m.wrong else duration(m.seconds) if m.is_proved else f"over {m.charged:g} s"


def listing(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names) or "none"
