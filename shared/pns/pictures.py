"""DOT to SVG and PNG, through the Graphviz of the `draw` extra."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from pns.errors import UsageError

WINDOW = 1000, 620  # points; what a laptop's browser shows
# A quick layout, whose straight arcs pass behind the nodes.
DENSE = {"nslimit": 2, "nslimit1": 2, "mclimit": 0.3, "splines": "line", "outputorder": "edgesfirst"}
SIZE = re.compile(r'<svg width="(\d+)pt" height="(\d+)pt"')
NODE = re.compile(r'<g id="(node\d+)" class="node">.*?</g>', re.DOTALL)
# Comments, the tooltips with our own ids, and the unseen loops that hold the labels.
UNSEEN = re.compile(r'<!--.*?-->|<title>.*?</title>|<path [^>]*stroke-width="0"[^>]*>', re.DOTALL)

_one_at_a_time = threading.Lock()


def has_graphviz() -> bool:
    return find_spec("pygraphviz") is not None


def require_graphviz() -> None:
    if not has_graphviz():
        raise UsageError(
            "SVG and PNG drawings need the `draw` extra; install it (in the source folder: "
            'pip install ".[draw]"), or draw to a .dot file'
        )


class Picture:
    """A graph laid out from top to bottom, or from left to right if that would make a long thin strip."""

    def __init__(self, dot: str, is_dense: bool) -> None:
        require_graphviz()
        self._dot = dot
        self._settings: dict[str, object] = dict(DENSE) if is_dense else {}
        self.svg = self._drawn("svg").decode()
        width, height = _size(self.svg)
        if width > 3 * WINDOW[0] and width > 4 * height:
            sideways = {"rankdir": "LR", "ranksep": width / 4000, "nodesep": 0.05}
            svg = self._drawn("svg", **sideways).decode()
            if _fit(svg) > _fit(self.svg):
                self.svg = svg
                self._settings |= sideways

    def png(self) -> bytes:
        return self._drawn("png", dpi=144, size="56,56")  # at most about 8,000 pixels a side

    def _drawn(self, format: str, **settings: object) -> bytes:
        import pygraphviz

        with _one_at_a_time, _silenced():
            graph = pygraphviz.AGraph(string=self._dot)
            graph.graph_attr.update(self._settings | settings)
            image: bytes = graph.draw(format=format, prog="dot")
        return image


@contextmanager
def _silenced() -> Iterator[None]:
    """Graphviz's own Fontconfig complains about the system's newer settings, and works all the same."""
    stderr = os.dup(2)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)


def for_a_page(svg: str) -> str:
    """An element for a notebook or a report, where it is no wider than its place and one of several."""
    element = UNSEEN.sub("", svg[svg.index("<svg ") :])
    element = re.sub(r'<g id="\w+" class="\w+"', "<g", element).replace("\n", "")
    return element.replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)


def for_a_window(svg: str) -> str:
    """A file that opens whole in a browser. In a large one a click on a node zooms to it, with no script."""
    if _fit(svg) == 1:
        return svg
    width, height = _size(svg)
    style = (
        "<style>svg:root{width:100vw;height:100vh} a{cursor:zoom-in} .node{scroll-margin:45vh 45vw}"
        f" svg:root:has(.node:target){{width:{width}pt;height:{height}pt}}"
        " svg:root:has(.node:target) .whole{cursor:zoom-out} .whole{cursor:default}</style>\n"
    )
    fitted = f'<svg width="{max(width * _fit(svg), 1):.0f}pt" height="{max(height * _fit(svg), 1):.0f}pt"'
    svg = NODE.sub(r'<a xlink:href="#\1">\g<0></a>', SIZE.sub(fitted, svg, count=1))
    svg = re.sub(
        r'<polygon fill="white".*?>', r'<a class="whole" xlink:href="#graph0">\g<0></a>', svg, count=1
    )
    return svg.replace('<g id="graph0"', f'{style}<g id="graph0"', 1)


def _size(svg: str) -> tuple[int, int]:
    width, height = SIZE.findall(svg, endpos=2000)[0]
    return int(width), int(height)


def _fit(svg: str) -> float:
    """The scale at which all of it is in the window."""
    width, height = _size(svg)
    return min(WINDOW[0] / width, WINDOW[1] / height, 1)
