"""Pages from folders that are already on the disk."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from pns.errors import UsageError
from pns.text import counted
from pns_producer.output.derived import REPORT_FILE, write_derived
from pns_producer.output.files import locked, replacing
from pns_producer.output.run import stored_run
from pns_producer.output.summary import summarise
from pns_producer.report.comparison import compare
from pns_producer.report.details import Details
from pns_producer.report.pages import write_comparison, write_report

COMPARISON_FILE = "comparison.html"


def report_run(folder: Path, out: Path | None) -> tuple[Path, str]:
    """Return the page and the text for the terminal."""
    with stored_run(folder) as run:
        if out is None:
            with locked(folder):
                summary = write_derived(run)
        else:
            with replacing(page_path(out)) as page, Details(out.parent) as details:
                rows = []
                for result, row in run.records():
                    rows.append(row)
                    details.add(result)
                summary = summarise(rows, run.batch)
                write_report(page, run, rows, summary, details)
    text = summary.text
    if run.journal.damaged:
        text += f"\nLeft out   {counted(run.journal.damaged, 'damaged line')} of {run.journal.path.name}"
    return out or folder / REPORT_FILE, text


def compare_runs(folders: Sequence[Path], out: Path | None) -> tuple[Path, str]:
    """Return the page and the text for the terminal."""
    with ExitStack() as stack:
        comparison = compare([stack.enter_context(stored_run(folder)) for folder in folders])
    path = page_path(out or folders[0] / COMPARISON_FILE)
    with replacing(path) as page:
        write_comparison(page, comparison)
    return path, comparison.text


def page_path(path: Path) -> Path:
    if path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{path} is no name for a page; end it with .html")
    if not path.parent.is_dir():
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
    return path
