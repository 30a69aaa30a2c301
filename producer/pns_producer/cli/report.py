"""`pns report`: a folder's report or workbook, or a comparison of folders."""

from pathlib import Path

import click

from pns.errors import UsageError
from pns.text import printable


@click.command("report")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write this .html page or .xlsx workbook, and leave the folders as they are. Works during a run.",
)
@click.option("--draw", is_flag=True, help="Take the time to draw every instance that the page has room for.")
def command(folders: tuple[Path, ...], out: Path | None, draw: bool) -> None:
    """Write a run's report or workbook, or compare several runs.

    With one folder, writes its report.html, results.csv and summary.json again from results.jsonl.
    With several, writes comparison.html in the first.

    \b
    Examples:
      pns report results
      pns report results --out answers.xlsx
      pns report results-search results-mip --out comparison.html
    """
    from pns_producer.report import rebuild

    is_workbook = out is not None and out.suffix.lower() == rebuild.WORKBOOK
    if draw and (is_workbook or len(folders) > 1):
        raise UsageError("only the page of one folder has drawings; leave --draw out")
    if len(folders) > 1:
        page, text = rebuild.compare_runs(folders, out)
    else:
        page, text = rebuild.report_run(folders[0], out, draw)
    click.echo(f"{text}\n{'Workbook' if is_workbook else 'Report'}: {printable(str(page))}")
