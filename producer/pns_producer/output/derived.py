"""The files that are derived from a folder's records."""

from pns_producer.output.files import replacing, write_json
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary, summarise
from pns_producer.output.table import HEADER, csv_line

DERIVED_FILES = TABLE_FILE, SUMMARY_FILE, REPORT_FILE = "results.csv", "summary.json", "report.html"


def write_derived(run: Run) -> Summary:
    """Write all three in one pass over the records."""
    # The report is built on this package, and brings Jinja with it.
    from pns_producer.report.details import Details
    from pns_producer.report.pages import write_report

    rows = []
    with replacing(run.folder / REPORT_FILE) as page, Details(run.folder) as details:
        with replacing(run.folder / TABLE_FILE) as table:
            table.write(HEADER)
            for result, row in run.records():
                rows.append(row)
                details.add(result)
                table.write(csv_line(result, row.verdict))
        summary = summarise(rows, run.batch)
        write_json(run.folder / SUMMARY_FILE, summary)
        write_report(page, run, rows, summary, details)
    return summary
