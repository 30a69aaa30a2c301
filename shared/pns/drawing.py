"""Drawings in P-graph notation, written as DOT. `pns.pictures` makes SVG and PNG of that."""

import os
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from pns import pictures
from pns.errors import UsageError
from pns.problem import Problem, Unit
from pns.result import Result
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of
from pns.text import figure, gap, listed, printable

# A larger maximal structure is a grey thicket, so the chosen structure is drawn alone.
MOST_BACKGROUND_UNITS, MOST_BACKGROUND_ARCS = 100, 500
QUICK_BACKGROUND_ARCS = 150  # in a report, which has many drawings and little room for each
MOST_ARCS = 2000  # Graphviz would take minutes
LONGEST_NAME, LINE_WIDTH = 80, 26

INK, RAW_INK, PRODUCT_INK, FAULT_INK = "#1f2d3d", "#1d6fb8", "#1b8551", "#c0392b"
GREY, PALE, GREY_TEXT = "#c3c9d1", "#e6e9ed", "#6f7885"
FONT = "Helvetica,Arial,sans-serif"


def draw(problem: Problem, result: Result | None = None) -> "Drawing":
    """The result's structure in bold over the greyed maximal structure; with no result, the latter alone.

    Units are bars and materials are circles. A raw material holds a triangle, and a product has a ring.
    The drawing shows itself in a notebook, and `save` writes it to a file.
    """
    if not isinstance(problem, Problem) or not isinstance(result, Result | None):
        raise UsageError("draw takes a Problem, and optionally the Result of solving it")
    return Drawing(problem, result)


def require_drawable(path: str | os.PathLike[str]) -> None:
    """Raise UsageError unless a drawing can be saved under this name."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".svg", ".png", ".dot"):
        raise UsageError(f"{path}: a drawing is SVG, PNG or DOT; end the name in .svg, .png or .dot")
    if not Path(path).parent.is_dir():
        raise UsageError(f"{Path(path).parent}: no such folder; make it first")
    if suffix != ".dot":
        pictures.require_graphviz()


def quick_svg(
    graphviz: pictures.Graphviz, problem: Problem, result: Result, one_of_several: bool = False
) -> str | None:
    """The drawing for a report, or None if it is so large that laying it out would hold the report up.

    Several structures of one problem get no caption, and the same layout, so that they can be compared.
    """
    drawing = Drawing(problem, result, QUICK_BACKGROUND_ARCS, one_of_several)
    if drawing._arcs > MOST_BACKGROUND_ARCS:
        return None
    return pictures.for_a_page(drawing._picture(graphviz).svg)


class Drawing:
    """A P-graph, as `draw` makes it."""

    def __init__(
        self,
        problem: Problem,
        result: Result | None,
        background_arcs: int = MOST_BACKGROUND_ARCS,
        one_of_several: bool = False,
    ) -> None:
        self._problem = problem
        self._flows = result.flows if result else None
        self._turns = {name: turn for turn, name in enumerate((result and result.start_order) or (), 1)}
        self._caption = _caption(problem, result)
        network = network_of(problem)
        reduction = maximal_structure(network)
        kept = [problem.units[unit] for unit in reduction.network.units]
        self._bold = {unit.name for unit in kept} if result is None else set(result.units)
        if unknown := self._bold.difference(unit.name for unit in problem.units):
            raise UsageError(
                f"the problem has no unit {listed(sorted(unknown))}; give the problem's own result"
            )
        solved = result is not None and result.objective is not None
        self._unmade = set() if solved else {network.materials[product] for product in reduction.unmade}

        # An infeasible problem has no maximal structure, and is shown whole.
        background: Sequence[Unit] = problem.units if reduction.unmade else kept
        if solved and (len(background) > MOST_BACKGROUND_UNITS or _arcs(background) > background_arcs):
            self._caption += f" (without the other {len(problem.units) - len(self._bold):,} units)"
            background = []
        shown = self._bold.union(unit.name for unit in background)
        self._units = [unit for unit in problem.units if unit.name in shown]
        self._arcs = _arcs(self._units)
        self._bold_leads = not one_of_several
        if one_of_several:
            self._caption = ""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write SVG, PNG or DOT, as the extension says. DOT needs no Graphviz."""
        require_drawable(path)
        suffix = Path(path).suffix.lower()
        if suffix == ".dot":
            data = self._dot(laid_out_here=False).encode()
        else:
            with pictures.Graphviz() as graphviz:
                picture = self._picture(graphviz)
                data = pictures.for_a_window(picture.svg).encode() if suffix == ".svg" else picture.png()
        Path(path).write_bytes(data)

    def _repr_svg_(self) -> str:
        with pictures.Graphviz() as graphviz:
            return pictures.for_a_page(self._picture(graphviz).svg)

    def _picture(self, graphviz: pictures.Graphviz) -> pictures.Picture:
        if self._arcs > MOST_ARCS:
            raise UsageError(
                f"the drawing has {self._arcs:,} arcs, and SVG and PNG take at most {MOST_ARCS:,}; "
                "draw to a .dot file"
            )
        return pictures.Picture(
            graphviz, self._dot(laid_out_here=True), is_dense=self._arcs > MOST_BACKGROUND_ARCS
        )

    def _dot(self, laid_out_here: bool) -> str:
        problem = self._problem
        touched = dict.fromkeys(m for unit in self._units for m in (*unit.inputs, *unit.outputs))
        # Graphviz breaks cycles where its search meets them, so that should start at the raw materials.
        names = [*(name for name in problem.raw_materials if name in touched), *touched, *problem.products]
        ids = {name: f"m{number}" for number, name in enumerate(dict.fromkeys(names))}
        key = ["The units can be started in the order of their numbers."] * bool(self._turns)
        # The blank line keeps it off the raw materials.
        caption = _text(self._caption, *key, " ") if self._caption else '""'
        spacing = 0.13 if laid_out_here else 0.6
        # Many long names make a drawing wide. With its rows close together, arcs would cross the labels.
        letters = sum(len(_cut(name)) for name in (*ids, *(unit.name for unit in self._units)))
        row_gap = min(0.42 + letters / 2000, 1.2)
        lines = [
            f'graph [label={caption}, labelloc=t, fontname="{FONT}", fontsize=14, '
            f'fontcolor="{INK}", bgcolor=white, pad=0.25, ranksep={row_gap:.2f}, nodesep={spacing}]',
            f'node [fontname="{FONT}", fontsize=11, style=filled]',
            f'edge [fontname="{FONT}", fontsize=11, arrowsize=0.6]',
            *self._materials(ids, laid_out_here),
            *self._bars_and_arcs(ids),
        ]
        return "digraph pgraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"

    def _materials(self, ids: dict[str, str], laid_out_here: bool) -> Iterator[str]:
        problem = self._problem
        raw, optional = set(problem.raw_materials), set(problem.optional_products)
        products = optional.union(problem.products)
        bold = {m for unit in self._units if unit.name in self._bold for m in (*unit.inputs, *unit.outputs)}
        for name, id in ids.items():
            ink = RAW_INK if name in raw else PRODUCT_INK if name in products else INK
            ink = FAULT_INK if name in self._unmade else ink if name in bold else GREY
            shape, width = (
                ("doublecircle", 0.17) if name in products else ("circle", 0.27 if name in raw else 0.2)
            )
            symbol = (
                f'{id} [shape={shape}, width={width}, fixedsize=shape, label="{"▼" if name in raw else ""}", '
                f'color="{ink}", penwidth=1.5, fontcolor='
            )
            flow = self._flows.net_flows.get(name) if self._flows else None
            remarks = ["(optional)"] * (name in optional) + (
                ["+" * (flow > 0) + figure(flow)] if flow else []
            )
            label, text_ink = _text(_wrapped(name), *remarks), GREY_TEXT if ink == GREY else ink
            if laid_out_here:
                # Graphviz leaves no room for a label beside a node, but does for that of an unseen loop.
                yield f"{symbol}white]"
                yield f'{id} -> {id} [label={label}, fontcolor="{text_ink}", penwidth=0, dir=none]'
            else:
                yield f'{symbol}"{text_ink}", xlabel={label}, style="{"solid" if name in raw else "filled"}"]'

    def _bars_and_arcs(self, ids: dict[str, str]) -> Iterator[str]:
        is_dense = self._arcs > MOST_BACKGROUND_ARCS  # heavy arcs would then hide the labels
        bold_arc = f'color="{GREY_TEXT}", penwidth=0.7' if is_dense else f'color="{INK}", penwidth=1.7'
        # Bold units first, so that cycles are broken along the chosen structure.
        ordered = sorted(self._units, key=lambda unit: self._bold_leads and unit.name not in self._bold)
        for number, unit in enumerate(ordered):
            bold = unit.name in self._bold
            size = self._flows.sizes.get(unit.name) if self._flows else None
            turn = f"{self._turns[unit.name]}. " if unit.name in self._turns else ""
            label = _text(turn + _wrapped(unit.name), *([] if size is None else [f"size {figure(size)}"]))
            fill, text_ink = (INK, "white") if bold else (PALE, GREY_TEXT)
            yield (
                f'u{number} [shape=box, width=1.1, height=0.2, margin="0.12,0.035", label={label}, '
                f'color="{fill}", fontcolor="{text_ink}"]'
            )
            style = f"{bold_arc}, weight={3 if self._bold_leads else 1}" if bold else f'color="{GREY}"'
            for material in dict.fromkeys(unit.inputs):
                yield f"{ids[material]} -> u{number} [{style}]"
            for material in dict.fromkeys(unit.outputs):
                yield f"u{number} -> {ids[material]} [{style}]"


def _caption(problem: Problem, result: Result | None) -> str:
    if result is None:
        state = "maximal structure"
    elif result.objective is None:
        state = result.status
    else:
        value = figure(result.objective, exact=not result.flows)
        state = f"{result.status}, {'annual cost' if result.flows else 'weight'} {value}"
        if result.status != "optimal" and result.bound is not None:
            state += f", gap {gap(result.objective, result.bound)}"
    return f"{_cut(problem.name)}: {state}" if problem.name else state


def _arcs(units: Sequence[Unit]) -> int:
    return sum(len(unit.inputs) + len(unit.outputs) for unit in units)


def _cut(name: str) -> str:
    return printable(name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}...")


def _wrapped(name: str) -> str:
    return "\n".join(textwrap.wrap(_cut(name), LINE_WIDTH, break_long_words=False, break_on_hyphens=False))


def _text(*lines: str) -> str:
    """A DOT string. Graphviz reads backslash codes and HTML entities even between quotes."""
    # Graphviz 14 frees memory that it never set if a label's first line is empty, and may crash.
    text = (
        "\n".join(line or " " for line in lines)
        .replace("\\", "\\\\")
        .replace('"', '\\"')
        .replace("&", "&amp;")
    )
    return '"' + text.replace("\n", "\\n") + '"'
