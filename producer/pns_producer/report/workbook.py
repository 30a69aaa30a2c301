"""A folder's answers as an Excel workbook: plain tables, ready for filters and pivot tables."""

from collections.abc import Iterable
from typing import BinaryIO

from msgspec.structs import astuple
from openpyxl import Workbook

from pns.breakdown import material_lines, unit_lines
from pns.errors import UsageError
from pns.result import Result
from pns.text import relative_gap
from pns_producer.output.batch import flags_of
from pns_producer.output.derived import TABLE_FILE, survey
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary
from pns_producer.report.sheets import PERCENT, Sheet, Value
from pns_producer.sweeps.findings import Findings

MOST_RECORDS = 200_000  # more would take many minutes to write and to open
ID, NAME, WORD, NUMBER, PROSE = 30, 30, 12, 16, 60  # widths
OLD_RECORDS = (
    "Release 1.0 stored no costs by unit or material, so those cells are empty in its records. "
    "Solve into a new folder to get them."
)


def write_workbook(file: BinaryIO, run: Run) -> Summary:
    if (records := len(run.journal.ids)) > MOST_RECORDS:
        raise UsageError(
            f"{run.folder} has {records:,} records, and a workbook takes {MOST_RECORDS:,}; "
            f"use its {TABLE_FILE}"
        )
    _, summary = survey(run, lambda result: None)
    book, findings = Workbook(write_only=True), summary.findings
    answers = Answers(book, findings, has_ranks=bool(run.batch.options.best))
    for number, (result, row) in enumerate(run.records()):
        answers.add(result, row.verdict, int(findings.winner[number]) + 1 if findings else 0)
    for sheet in answers.sheets:
        sheet.end()
    if findings:
        _write_decision(book, findings)
    about = Sheet(book, "About", [("item", WORD), ("value", 2 * PROSE)])
    about.add("folder", run.folder.resolve().name)
    about.add("flags", f"{findings.flags if findings else ''} {flags_of(run.batch.options)}".strip())
    about.add("solved by", f"pnsbatch {run.batch.versions.get('pnsbatch', '')}")
    about.add(
        "signs", "In Materials, revenue is a negative cost, and what is bought has a negative net flow."
    )
    for remark in (
        *summary.remarks,
        *(findings.remarks if findings else ()),
        *[OLD_RECORDS] * answers.has_old_flows,
    ):
        about.add("note", remark)
    book.save(file)
    return summary


class Answers:
    """The sheets that each record adds to. Units and Materials hold the best structure alone."""

    def __init__(self, book: Workbook, findings: Findings | None, has_ranks: bool) -> None:
        self.has_old_flows = False
        self._parameters = list(findings.parameters) if findings else None
        scenario = [*_numbers(*findings.parameters), ("structure", WORD)] if findings else [("name", NAME)]
        self._instances = Sheet(
            book,
            "Instances",
            [
                ("id", WORD if findings else ID),
                *scenario,
                ("status", WORD),
                ("minimised", WORD),
                *_numbers("objective", "bound"),
                ("gap" + PERCENT, WORD),
                *_numbers("fixed cost", "proportional cost", "raw material cost", "revenue"),
                *((title, PROSE) for title in ("units", "message", "warnings")),
                *((title, WORD) for title in ("reference", "seconds", "time limit")),
            ],
        )
        by_unit = _numbers("size", "fixed cost", "proportional cost", "cost")
        self._units = Sheet(book, "Units", [("id", ID), ("unit", NAME), *by_unit, ("start order", WORD)])
        by_material = _numbers("made", "consumed", "net flow", "cost")
        self._materials = Sheet(book, "Materials", [("id", ID), ("material", NAME), *by_material])
        by_rank = [("id", ID), ("rank", WORD), ("objective", NUMBER), ("proved", WORD), ("units", PROSE)]
        self._ranks = Sheet(book, "Alternatives", by_rank) if has_ranks else None
        self.sheets = list(filter(None, (self._instances, self._units, self._materials, self._ranks)))

    def add(self, result: Result, verdict: str | None, structure: int) -> None:
        id, flows = result.id, result.flows
        scenario: list[Value] = [result.name]
        if self._parameters is not None:
            scenario = [*map((result.scenario or {}).get, self._parameters), structure or None]
        self._instances.add(
            id,
            *scenario,
            result.status,
            result.minimised,
            result.objective,
            result.bound,
            relative_gap(result.objective, result.bound),
            *(astuple(flows.cost) if flows else [None] * 4),
            _joined(result.units),
            result.message,
            "\n".join(result.warnings),
            verdict,
            round(result.seconds.total, 6),
            result.time_limit,
        )
        if flows:
            self.has_old_flows |= flows.fixed_costs is None
            for name, size, fixed, proportional in unit_lines(flows):
                cost = None if fixed is None or proportional is None else fixed + proportional
                self._units.add(id, name, size, fixed, proportional, cost)
            for line in material_lines(flows):
                self._materials.add(id, *line)
        else:
            turns = {name: turn for turn, name in enumerate(result.start_order or (), 1)}
            for name in result.units:
                self._units.add(id, name, None, None, None, None, turns.get(name))
        if self._ranks:
            for rank, alternative in enumerate(result.alternatives, 1):
                proved = "yes" if rank <= (result.proved_ranks or 0) else "no"
                self._ranks.add(id, rank, alternative.objective, proved, _joined(alternative.units))


def _write_decision(book: Workbook, findings: Findings) -> None:
    # A range is solved only at a few probes, so its wins and regrets say little.
    titles = ("wins", "mean regret", "worst regret", "infeasible in") if findings.segments is None else ()
    sheet = Sheet(book, "Structures", [("structure", WORD), *_numbers(*titles), ("units", 2 * PROSE)])
    for number, structure in enumerate(findings.structures, 1):
        values = [getattr(structure, title.replace(" ", "_")) for title in titles]
        figures = [value if isinstance(value, int | float) else None for value in values]
        sheet.add(number, *figures, _joined(structure.units))
    sheet.end()
    if findings.segments is not None:
        columns = [*_numbers(*findings.parameters, "objective"), ("before", PROSE), ("after", PROSE)]
        sheet = Sheet(book, "Breakpoints", columns)
        for point in findings.breakpoints:
            sheet.add(point.value, point.objective, _joined(point.before), _joined(point.after))
        sheet.end()


def _numbers(*titles: str) -> list[tuple[str, int]]:
    return [(title, NUMBER) for title in titles]


def _joined(names: Iterable[str]) -> str:
    """A name that holds a comma is quoted, so that it is not taken for two."""
    return ", ".join('"' + name.replace('"', '""') + '"' if "," in name else name for name in names)
