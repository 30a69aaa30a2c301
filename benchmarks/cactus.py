"""cactus.svg: the times to proof of all solvers, in a panel for each set of instances."""

from collections.abc import Iterator

from benchmarks.bench import Store
from benchmarks.markdown import TITLES
from pns_producer.report.charts import Plot, cactus_plot

COLOURS = {
    "pns": "#2667b5",
    "cbc": "#c98505",
    "highs": "#22875a",
    "cpsat": "#cc3a32",
    "scip": "#1b9aaa",
    "rc2": "#7a4b2a",
    "mip": "#8552b8",
    "cover": "#8894a3",
}
WIDTH, HEIGHT, LEFT, TOP = 360, 280, 64, 40  # of a panel's plotting area
PANEL = LEFT + WIDTH + 20


def panel(title: str, plot: Plot) -> Iterator[str]:
    yield f'<text y="-16" font-size="14" font-weight="bold">{title}: time to proof</text>'
    for position, label in plot.y.ticks:
        y = HEIGHT * (1 - position / 100)
        yield f'<path d="M0,{y:.1f}h{WIDTH}" stroke="#e1e5ea"/>'
        yield f'<text x="-8" y="{y + 4:.1f}" text-anchor="end">{label}</text>'
    for position, label in plot.x.ticks:
        x = WIDTH * position / 100
        yield f'<path d="M{x:.1f},0v{HEIGHT}" stroke="#e1e5ea"/>'
        yield f'<text x="{x:.1f}" y="{HEIGHT + 18}" text-anchor="middle">{label}</text>'
    yield f'<text x="{WIDTH / 2}" y="{HEIGHT + 38}" text-anchor="middle">{plot.x.title}</text>'
    for solver, path in plot.curves.items():
        yield (
            f'<path d="{path}" transform="scale({WIDTH / 100} {HEIGHT / 100})" fill="none" '
            f'stroke-linecap="round" stroke="{COLOURS[solver]}" '
            f'stroke-width="{1 if solver == "pns" else 0.6}"/>'
        )


def cactus_svg(store: Store) -> str | None:
    plots = {}
    for part in ("orlib", "networks"):
        times: dict[str, list[float]] = {}
        for m in store.latest.values():
            if m.part == part and m.is_proved and not m.wrong:
                times.setdefault(m.solver, []).append(m.seconds)
        if plot := cactus_plot(times):
            plots[part] = plot
    if not plots:
        return None
    size = f"{2 * PANEL} {TOP + HEIGHT + 84}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" '
        'font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for number, (part, plot) in enumerate(plots.items()):
        lines += [f'<g transform="translate({LEFT + number * PANEL} {TOP})">', *panel(part, plot), "</g>"]
    shown = [solver for solver in COLOURS if any(solver in plot.curves for plot in plots.values())]
    x, y = LEFT, TOP + HEIGHT + 64
    for solver in shown:
        lines.append(f'<path d="M{x},{y}h18" stroke="{COLOURS[solver]}" stroke-width="3"/>')
        lines.append(f'<text x="{x + 24}" y="{y + 4}">{TITLES[solver]}</text>')
        x += 46 + 7 * len(TITLES[solver])
    return "\n".join([*lines, "</svg>\n"])
