"""The files that are derived from a folder's records."""

from pathlib import Path

from pns_producer.output.batch import Batch
from pns_producer.output.files import replacing, write_json
from pns_producer.output.journal import Journal
from pns_producer.output.reference import Reference
from pns_producer.output.rows import row_of
from pns_producer.output.summary import Summary, summarise
from pns_producer.output.table import HEADER, csv_line

DERIVED_FILES = TABLE_FILE, SUMMARY_FILE, REPORT_FILE = "results.csv", "summary.json", "report.html"


def write_derived(folder: Path, batch: Batch, journal: Journal, reference: Reference | None) -> Summary:
    rows = []
    with replacing(folder / TABLE_FILE) as table:
        table.write(HEADER)
        for result in journal.results():
            verdict, known = reference.judge(result, batch.options.objective) if reference else (None, None)
            rows.append(row_of(result, verdict, known))
            table.write(csv_line(result, verdict))
    summary = summarise(rows, batch)
    write_json(folder / SUMMARY_FILE, summary)
    return summary
