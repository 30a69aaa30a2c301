"""The decision in a few lines."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from pns.text import abridged, counted, figure, figures, printable, table
from pns_producer.sweeps.findings import Findings, Segment, Structure

MOST_STRUCTURES = 8
MOST_SEGMENTS = 20
MOST_PARAMETERS = 4
MOST_REASONS = 3
WIDTH, SHORT = 110, 70  # letters in a line, and in a list of units that needs no shortening


def short_form(findings: Findings) -> str:
    lines = []
    for reason, count in findings.reasons[:MOST_REASONS]:
        lines.append(f"Infeasible {counted(count, 'scenario')}: {printable(reason)}")
    lines += [f"Note       {printable(remark)}" for remark in findings.remarks]
    if findings.structures:
        lines += _spread(findings)
        lines += ["", *(_decision(findings) if findings.segments is None else _ranges(findings)), ""]
    return "\n".join(lines)


def _spread(findings: Findings) -> list[str]:
    optima = findings.optimum[findings.winner >= 0]
    low, high = figures([float(optima.min()), float(optima.max())])
    spread = low if low == high else f"{low} to {high}"
    if low != high and findings.segments is None:
        spread += f", median {figure(float(np.median(optima)))}"
    lines = [f"Optimum    {'annual cost' if findings.minimised == 'cost' else 'weight'} {spread}"]
    shares = [
        f"{printable(name)} {share:.0%}" for name, share in findings.importance.items() if share >= 0.01
    ]
    if shares and len(findings.importance) > 1:
        lines.append(f"Explained  by {', '.join(shares[:MOST_PARAMETERS])}")
    return lines


def _decision(findings: Findings) -> list[str]:
    structures = findings.structures
    numbers = list(range(min(len(structures), MOST_STRUCTURES)))
    # The safest plant need not be one that wins often.
    judged = [number for number, structure in enumerate(structures) if structure.has_regret]
    safest = min(judged, key=lambda number: _risk(structures[number]), default=0)
    numbers += [safest] if safest not in numbers else []
    shown = [structures[number] for number in numbers]
    common = _common([structure.units for structure in shown])
    rows = [
        (f"{number + 1}", f"{structure.wins:,}", *_regrets(structure), _listed(structure.units, common))
        for number, structure in zip(numbers, shown, strict=True)
    ]
    lines = _aligned(
        (
            "",
            "wins",
            "mean regret",
            "worst regret",
            "cannot run in",
            "units besides the common ones" if common else "units",
        ),
        rows,
    )
    if len(structures) > len(shown):
        lines.append(f"  The report has all {len(structures):,} structures.")
    return lines + _common_line(common)


def _risk(structure: Structure) -> tuple[object, object]:
    return structure.infeasible_in, structure.worst_regret or 0


def _regrets(structure: Structure) -> tuple[str, str, str]:
    mean, worst, infeasible = (
        figure(number) if isinstance(number, int | float) else ""
        for number in (structure.mean_regret, structure.worst_regret, structure.infeasible_in)
    )
    return mean, worst, infeasible


def _ranges(findings: Findings) -> list[str]:
    spans: list[Segment] = []
    for segment in findings.segments or ():
        if spans and spans[-1].units == segment.units:
            spans[-1].high = segment.high
        else:
            spans.append(Segment(segment.low, segment.high, segment.units))
    shown = spans[:MOST_SEGMENTS]
    common = _common([span.units for span in shown if span.units is not None])
    ends = figures([*(span.low for span in shown), *(span.high for span in shown[-1:])])
    rows = [
        (low, high, "(no optimum is proved)" if span.units is None else _listed(span.units, common))
        for low, high, span in zip(ends, ends[1:], shown, strict=False)
    ]
    lines = _aligned(
        (
            f"{printable(next(iter(findings.parameters)))} from",
            "to",
            "units besides the common ones" if common else "units",
        ),
        rows,
    )
    if len(spans) > len(shown):
        lines.append(f"  The report has all {len(findings.breakpoints):,} breakpoints.")
    return lines + _common_line(common)


def _common(structures: Sequence[Sequence[str]]) -> list[str]:
    """The units that are named once below the table, if the lines would be too long with them."""
    if len(structures) < 2 or all(len(", ".join(units)) <= SHORT for units in structures):
        return []
    others = list(map(set, structures[1:]))
    return [unit for unit in structures[0] if all(unit in other for other in others)]


def _common_line(common: list[str]) -> list[str]:
    if not common:
        return []
    text = f"Common to all of these: {_listed(common, [], 2 * WIDTH)}."
    return textwrap.wrap(text, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def _listed(units: Sequence[str], common: list[str], letters: int = SHORT) -> str:
    hidden = set(common)
    own = [printable(unit) for unit in units if unit not in hidden]
    most = max(1, sum(end <= letters + 2 for end in accumulate(len(unit) + 2 for unit in own)))
    return abridged(own, most) or ("(no others)" if common else "(none)")


def _aligned(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    """All columns but the last are figures."""
    return list(table([header, *rows], ">" * (len(header) - 1) + "<"))
