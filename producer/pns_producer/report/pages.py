"""Fills the templates. The summary is plain HTML; only the table of instances needs JavaScript."""

import functools
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

import jinja2
from markupsafe import Markup

from pns.text import counted, printable
from pns_producer.output.batch import flags_of
from pns_producer.output.rows import PROVED, Row, by_urgency
from pns_producer.output.run import Run
from pns_producer.output.statistics import SHIFT
from pns_producer.output.summary import VERDICT_WORDS, Summary, duration, rate
from pns_producer.report import charts
from pns_producer.report.comparison import Comparison
from pns_producer.report.details import BLOCK, Details, script_json

TEMPLATES = Path(__file__).parent
MOST_LISTED = 200  # of instances that need attention, and of units
MOST_LANES = 64
DATA = "<!-- data -->"  # where a page takes its data, which is too large to pass through the template


@functools.cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters.update(
        count="{:,}".format,
        counted=counted,
        duration=duration,
        flags=flags_of,
        printable=printable,
        rate=rate,
    )
    made.globals["inline"] = lambda name: Markup((TEMPLATES / name).read_text(encoding="utf-8"))
    return made


def write_report(page: BinaryIO, run: Run, rows: list[Row], summary: Summary, details: Details) -> None:
    attention = by_urgency(rows)
    busiest = sorted(summary.workers, key=lambda name: -summary.workers[name].seconds)[:MOST_LANES]
    units = details.times_chosen.most_common(MOST_LISTED)
    began = min((row.started for row in rows if row.started is not None), default=None)
    head, tail = render(
        "run.html",
        title=printable(run.folder.resolve().name),
        began=run.batch.created if began is None else datetime.fromtimestamp(began, UTC),
        batch=run.batch,
        summary=summary,
        attention=attention[:MOST_LISTED],
        attention_count=len(attention),
        verdict_words=VERDICT_WORDS,
        cactus=charts.cactus_plot({"": [row.seconds for row in rows if row.status in PROVED]}),
        reduction=charts.reduction_histogram(rows),
        timeline=charts.timeline(rows, sorted(busiest)),
        units=units if units and units[0][1] > 1 else [],
        structures=sum(row.chosen > 0 for row in rows),
        left_out=details.left_out,
        fields=Row.__struct_fields__,
        block=BLOCK,
    )
    page.write(head)
    write_rows(page, rows)
    details.copy_to(page)
    page.write(tail)


def write_comparison(page: BinaryIO, comparison: Comparison) -> None:
    sides, matches, disagreements = comparison.sides, comparison.matches, comparison.disagreements
    head, tail = render(
        "comparison.html",
        title=" v ".join(side.label for side in sides),
        sides=sides,
        shift=SHIFT,
        instances=len(matches),
        disagreements=disagreements[:MOST_LISTED],
        disagreement_count=len(disagreements),
        mixed_objectives=len({side.batch.options.objective for side in sides}) > 1,
        profile=charts.performance_profile({side.label: side.ratios for side in sides}, len(matches)),
        cactus=charts.cactus_plot({side.label: side.times for side in sides}),
    )
    page.write(head)
    rows = [
        (
            match.key,
            match.disagrees,
            *(cell for row in match.rows for cell in (row.status, row.objective, row.seconds)),
        )
        for match in matches
    ]
    write_rows(page, rows)
    page.write(tail)


def render(template: str, **values: object) -> tuple[bytes, bytes]:
    """The page before and after its data."""
    head, _, tail = environment().get_template(template).render(values).partition(DATA)
    return head.encode(), tail.encode()


def write_rows(page: BinaryIO, rows: Sequence[object]) -> None:
    step = 5000
    for start in range(0, len(rows), step):
        page.write(
            b'<script type="application/json" class="rows">%b</script>\n'
            % script_json(rows[start : start + step])
        )
