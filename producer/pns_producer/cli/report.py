"""`pns report`: rebuild a folder's derived files, or compare folders."""

from pathlib import Path

import click

from pns.text import printable


@click.command("report")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write the page here and leave the folders as they are. Works while a run is still writing.",
)
def command(folders: tuple[Path, ...], out: Path | None) -> None:
    """Rebuild a run's report, or compare several runs.

    With one folder, writes its report.html, results.csv and summary.json again from results.jsonl.
    With several, writes comparison.html in the first.

    \b
    Examples:
      pns report results
      pns report results-search results-mip --out comparison.html
    """
    from pns_producer.report import rebuild

    if len(folders) > 1:
        page, text = rebuild.compare_runs(folders, out)
    else:
        page, text = rebuild.report_run(folders[0], out)
    click.echo(f"{text}\nReport: {printable(str(page))}")
