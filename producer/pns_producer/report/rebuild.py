"""Pages and workbooks from folders that are already on the disk."""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from pns.errors import UsageError
from pns.pictures import require_graphviz
from pns.text import counted
from pns_producer.output.derived import REPORT_FILE, survey, write_derived
from pns_producer.output.files import locked, replacing
from pns_producer.output.run import Run, stored_run
from pns_producer.output.summary import Summary
from pns_producer.report.comparison import compare
from pns_producer.report.details import Details
from pns_producer.report.pages import write_comparison, write_report

COMPARISON_FILE = "comparison.html"
PAGES, WORKBOOK = (".html", ".htm"), ".xlsx"


def report_run(folder: Path, out: Path | None, draw_all: bool = False) -> tuple[Path, str]:
    """Return the file and the text for the terminal."""
    if draw_all:
        require_graphviz()
    with stored_run(folder) as run:
        if out is None:
            with locked(folder):
                summary = write_derived(run)
                if draw_all:
                    _write_page(folder / REPORT_FILE, run, draw_all)
        elif _checked(out, (*PAGES, WORKBOOK)).suffix.lower() == WORKBOOK:
            from pns_producer.report.workbook import write_workbook

            with replacing(out) as file:
                summary = write_workbook(file, run)
        else:
            summary = _write_page(out, run, draw_all)
    text = summary.text
    if run.journal.damaged:
        text += f"\nLeft out   {counted(run.journal.damaged, 'damaged line')} of {run.journal.path.name}"
    return out or folder / REPORT_FILE, text


def _write_page(path: Path, run: Run, draw_all: bool) -> Summary:
    with replacing(path) as page, Details(path.parent) as details:
        rows, summary = survey(run, details.add)
        write_report(page, run, rows, summary, details, math.inf if draw_all else None)
    return summary


def compare_runs(folders: Sequence[Path], out: Path | None) -> tuple[Path, str]:
    """Return the page and the text for the terminal."""
    if out and out.suffix.lower() == WORKBOOK:
        raise UsageError(
            "a workbook holds the answers of one folder; name one, or compare into an .html file"
        )
    with ExitStack() as stack:
        comparison = compare([stack.enter_context(stored_run(folder)) for folder in folders])
    path = _checked(out or folders[0] / COMPARISON_FILE, PAGES)
    with replacing(path) as page:
        write_comparison(page, comparison)
    return path, comparison.text


def _checked(path: Path, endings: tuple[str, ...]) -> Path:
    if path.suffix.lower() not in endings:
        also = f", or with {WORKBOOK} for a workbook" if WORKBOOK in endings else ""
        raise UsageError(f"{path} is no name for a page; end it with .html{also}")
    if not path.parent.is_dir():
        raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
    return path
