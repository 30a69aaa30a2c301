"""The files that are derived from a folder's records."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import BinaryIO

from pns.result import Result
from pns_producer.output.batch import SWEEP_FILE
from pns_producer.output.files import replacing, write_json
from pns_producer.output.remarks import remarks_on
from pns_producer.output.rows import UNANSWERED, Row, by_urgency
from pns_producer.output.run import Run
from pns_producer.output.summary import Census, Summary, SweepSummary
from pns_producer.output.table import csv_header, csv_line

DERIVED_FILES = TABLE_FILE, SUMMARY_FILE, REPORT_FILE = "results.csv", "summary.json", "report.html"
BLOCK = 2000  # rows
MOST_CAUSES = 3  # warnings beside a fault
# A report has the first rows, and of the rest some that need attention.
MOST_ROWS, MOST_ROWS_OF_SWEEP, MOST_URGENT_ROWS = 200_000, 6000, 1000


def write_derived(run: Run, remarks: Sequence[str] = (), drawing_seconds: float | None = None) -> Summary:
    """Write all three in one pass over the records. `remarks` are those of the command that added them."""
    # The report is built on this package, and brings Jinja with it.
    from pns_producer.report.details import Details
    from pns_producer.report.pages import write_report

    with replacing(run.folder / REPORT_FILE) as page, Details(run.folder) as details:
        with replacing(run.folder / TABLE_FILE) as table:
            rows, summary = survey(run, details.add, table)
        summary.remarks[:0] = remarks
        write_json(run.folder / SUMMARY_FILE, summary)
        write_report(page, run, rows, summary, details, drawing_seconds)
    return summary


def survey(
    run: Run, show: Callable[[Result], None], table: BinaryIO | None = None
) -> tuple[list[Row], Summary]:
    """The rows that a report shows, each of whose records is passed to `show`, and the summary of all."""
    tally = None
    if (run.folder / SWEEP_FILE).exists():
        from pns_producer.sweeps.tally import tally_of

        tally = tally_of(run.folder)
    if table:
        table.write(csv_header(tally.columns if tally else ()))
    census, records = Census(run.batch), run.records()
    shown: list[Row] = []
    urgent: list[Row] = []
    while True:
        rows, has_room = [], len(shown) < (MOST_ROWS_OF_SWEEP if tally else MOST_ROWS)
        for result, row in islice(records, BLOCK):
            rows.append(row)
            cells = tally.add(result) if tally else ""
            if table:
                table.write(csv_line(result, row.verdict, cells))
            if result.warnings:
                census.add_warnings(result)
            if has_room:
                show(result)
        if not rows:
            break
        census.add(rows)
        if has_room:
            shown += rows
        else:
            urgent = by_urgency(urgent + rows)[:MOST_URGENT_ROWS]
    for row in urgent:
        show(run.journal.result(row.id))
    summary = SweepSummary.of(census.summary(), tally.findings()) if tally else census.summary()
    for fault in summary.faults:
        if fault.status in UNANSWERED:
            fault.warnings = run.journal.result(fault.id).warnings[:MOST_CAUSES]
    summary.remarks = list(remarks_on(run, summary))
    return shown + urgent, summary
