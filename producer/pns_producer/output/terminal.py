"""The summary in a few lines for the terminal."""

from collections import Counter
from collections.abc import Iterator

from pns.text import counted, printable
from pns_producer.output.summary import VERDICT_WORDS, Fault, Summary, duration, rate, tally

MOST_FAULTS, MOST_WARNINGS = 5, 6
LONGEST_WARNING = 400


def closing_text(summary: Summary) -> str:
    findings = summary.findings
    noun = "scenario" if findings else "instance"
    lines = [
        f"{counted(summary.instances, noun)}: {tally(summary.statuses) or 'no records'}",
        *_figures(summary, noun),
        *_warnings(summary, noun),
        *_faults(summary.faults),
        *(f"Note       {remark}" for remark in summary.remarks),
    ]
    text = "\n".join(map(printable, lines))
    return f"{text}\n{findings.text}" if findings else text


def _figures(summary: Summary, noun: str) -> Iterator[str]:
    if len(summary.minimised) > 1:
        costs, weights = summary.minimised["cost"], summary.minimised["weight"]
        yield f"Minimised  the annual cost of {costs:,}, and the weight of {weights:,}"
    if summary.skipped:
        yield f"Skipped    {counted(summary.skipped, 'file')} with no problem inside"
    if summary.reference:
        verdicts = {VERDICT_WORDS[verdict]: count for verdict, count in summary.reference.items()}
        yield f"Reference  {tally(verdicts) or 'nothing to check'}"
    if (reduction := summary.reduction) and not summary.findings:
        yield (
            f"Reduction  {reduction.units_before:,} units to {reduction.units_after:,}"
            f" ({reduction.share_removed:.0%} removed)"
        )
    if times := summary.seconds:
        yield (
            f"Time       median {duration(times.median)}, longest {duration(times.max)}, shifted"
            f" geometric mean {duration(times.shifted_geometric_mean)} (shift {duration(times.shift)})"
        )
    if throughput := summary.throughput:
        speed = rate(throughput.instances_per_second).replace("instance", noun)
        yield f"Throughput {speed} over {duration(throughput.seconds)}"


def _warnings(summary: Summary, noun: str) -> Iterator[str]:
    """Leaves out the warnings that are printed under a fault."""
    beside = {(fault.id, warning) for fault in summary.faults[:MOST_FAULTS] for warning in fault.warnings}
    warnings = [each for each in summary.warnings if each.count > 1 or (each.id, each.message) not in beside]
    if warnings:
        yield f"Warnings   on {counted(summary.with_warnings, noun)}"
    for warning in warnings[:MOST_WARNINGS]:
        others = f" and {warning.count - 1:,} more" if warning.count > 1 else ""
        yield f"  {warning.id}{others}: {_cut(warning.message)}"
    if len(warnings) > MOST_WARNINGS:
        yield "  The other warnings are in the report and in results.csv."


def _cut(message: str) -> str:
    return message if len(message) <= LONGEST_WARNING else f"{message[:LONGEST_WARNING]}..."


def _faults(faults: list[Fault]) -> Iterator[str]:
    """Faults with the same cause share a line."""
    counts: Counter[tuple[str, ...]] = Counter()
    firsts: dict[tuple[str, ...], Fault] = {}
    for fault in faults:
        cause = fault.status, fault.message.removeprefix(f"{fault.id}: "), *fault.warnings
        counts[cause] += 1
        firsts.setdefault(cause, fault)
    if faults:
        yield "Faults"
    for cause, fault in list(firsts.items())[:MOST_FAULTS]:
        yield f"  {fault}{' (and others alike)' if counts[cause] > 1 else ''}"
        yield from (f"{'':14}Warning: {_cut(warning)}" for warning in fault.warnings)
    if len(faults) > min(len(firsts), MOST_FAULTS):
        yield "  The report lists the other faults."
