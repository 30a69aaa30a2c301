"""Fills the templates. All is plain HTML but the table of results, which needs JavaScript."""

import functools
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import jinja2
from markupsafe import Markup, escape

from pns.pictures import has_graphviz
from pns.text import counted, figure, gap, printable, without_figures
from pns_producer.output.batch import flags_of
from pns_producer.output.rows import PROVED, Row
from pns_producer.output.run import Run
from pns_producer.output.statistics import SHIFT
from pns_producer.output.summary import VERDICT_WORDS, Summary, duration, rate
from pns_producer.report import charts, drawings
from pns_producer.report.attention import notes_of
from pns_producer.report.comparison import Comparison
from pns_producer.report.details import BLOCK, MOST_SCENARIOS, Details, script_json

if TYPE_CHECKING:
    from pns_producer.sweeps.findings import Findings

TEMPLATES = Path(__file__).parent
MOST_LISTED = 200  # of disagreements, and of units
MOST_LANES = 64
MOST_WITHOUT_SCRIPT = 100  # rows of the table that stands in for the real one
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
        breakable=breakable,
        count="{:,}".format,
        counted=counted,
        duration=duration,
        figure=figure,
        flags=flags_of,
        gap=gap,
        percent=charts.percent,
        printable=printable,
        prose=prose,
        rate=rate,
    )
    made.globals["inline"] = lambda name: Markup((TEMPLATES / name).read_text(encoding="utf-8"))
    return made


def breakable(name: str) -> Markup:
    """A long name that wraps after a slash, else at an underscore or a dot, and only then within a word."""
    text = printable(name)
    if len(text) <= 16:
        return escape(text)
    steps = [Markup("<wbr>").join(re.split(r"(?<=_)|(?=\.\D)", step)) for step in re.split("(?<=/)", text)]
    return (
        steps[0]
        if len(steps) == 1
        else Markup().join(map(Markup('<span class="step">{}</span>').format, steps))
    )


def prose(message: str) -> Markup:
    """A message whose flags do not wrap at their hyphens."""
    pieces = re.split(r"(?<!\S)(--[a-z][a-z-]{1,24})", printable(message))
    pieces[1::2] = map(Markup("<code>{}</code>").format, pieces[1::2])
    return Markup().join(pieces)


def write_report(
    page: BinaryIO,
    run: Run,
    rows: list[Row],
    summary: Summary,
    details: Details,
    drawing_seconds: float | None = None,
) -> None:
    """`rows` are the records in order. Of a very large batch: the first, and some that need attention."""
    findings = summary.findings
    notes, unnoted = notes_of(rows, without_figures if findings else str)
    began = min((row.started for row in rows if row.started is not None), default=None)
    alone = {note.named[0][0] for note in notes if note.instances == 1}
    causes = {id: warnings for id, warnings in details.fault_warnings.items() if id in alone}
    shared = {
        "title": printable(run.folder.resolve().name),
        "began": run.batch.created if began is None else datetime.fromtimestamp(began, UTC),
        "batch": run.batch,
        "summary": summary,
        "remarks": [*summary.remarks, *(findings.remarks if findings else ())],
        "notes": notes,
        "causes": causes,
        "warnings": [w for w in summary.warnings if w.count > 1 or w.message not in causes.get(w.id, ())],
        "noted_among": len(rows),
        "unnoted": unnoted,
        "verdict_words": VERDICT_WORDS,
        "first_rows": rows[:MOST_WITHOUT_SCRIPT],
        "left_out": details.left_out,
        "fields": Row.__struct_fields__,
        "block": BLOCK,
    }
    if findings:
        _write_sweep(page, rows[:MOST_SCENARIOS], findings, details, shared)
        return
    busiest = sorted(summary.workers, key=lambda name: -summary.workers[name].seconds)[:MOST_LANES]
    units = details.times_chosen.most_common(MOST_LISTED)
    seconds = drawings.seconds_for(summary) if drawing_seconds is None else drawing_seconds
    drawn = drawings.drawings_of_instances(run, details, seconds)
    head, tail = render(
        "run.html",
        **shared,
        listed=len(rows),
        cactus=charts.cactus_plot({"": [row.seconds for row in rows if row.status in PROVED]}),
        reduction=charts.reduction_histogram(rows),
        timeline=charts.timeline(rows, sorted(busiest)),
        units=units if units and units[0][1] > 1 else [],
        structures=sum(row.chosen > 0 for row in rows),
        undrawn={"postponed": drawn.postponed, "later": drawings.NO_TIME, "never": drawn.why_not},
    )
    page.write(head)
    write_rows(page, rows)
    details.copy_to(page)
    for row, svg in drawn.svgs.items():
        page.write(b'<template id="drawing-%d">%b</template>\n' % (row, svg.encode()))
    page.write(tail)


def _write_sweep(
    page: BinaryIO, rows: list[Row], findings: "Findings", details: Details, shared: dict[str, object]
) -> None:
    from pns_producer.report import decision, sweep_charts  # NumPy is slow to load

    choice = decision.decision_of(findings)
    drawn = {column.number: column.structure.units for column in choice.drawn}
    columns = sweep_charts.tabled_parameters(findings)
    head, tail = render(
        "sweep.html",
        **shared,
        listed=len(rows),
        findings=findings,
        decision=choice,
        drawings=drawings.drawings_of_structures(findings.problem, drawn),
        why_undrawn="" if has_graphviz() else drawings.NO_EXTRA,
        charts=sweep_charts.charts_of(findings),
        columns=columns,
    )
    page.write(head)
    write_rows(page, rows)
    details.copy_to(page)
    scenarios = [
        (winner + 1, details.scenarios.get(row, {}))
        for row, winner in enumerate(findings.winner[: len(rows)].tolist())
    ]
    page.write(b'<script type="application/json" id="scenarios">%b</script>\n' % script_json(scenarios))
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
        questions_differ=any(match.questions_differ for match in matches),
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
