"""DOT to SVG and PNG, through the Graphviz of the `draw` extra."""

import os
import pickle
import re
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Self

from pns.errors import PnsError, UsageError

CHILD = Path(__file__).with_name("graphviz_child.py")
WINDOW = 1000, 620  # points; what a laptop's browser shows
# A quick layout, whose straight arcs pass behind the nodes.
DENSE = {"nslimit": 2, "nslimit1": 2, "mclimit": 0.3, "splines": "line", "outputorder": "edgesfirst"}
SIZE = re.compile(r'<svg width="(\d+)pt" height="(\d+)pt"')
NODE = re.compile(r'<g id="(node\d+)" class="node">.*?</g>', re.DOTALL)
# Comments, the tooltips with our own ids, and the unseen loops that hold the labels.
UNSEEN = re.compile(r'<!--.*?-->|<title>.*?</title>|<path [^>]*stroke-width="0"[^>]*>', re.DOTALL)


def has_graphviz() -> bool:
    return find_spec("pygraphviz") is not None


def require_graphviz() -> None:
    if not has_graphviz():
        raise UsageError(
            "SVG and PNG drawings need the `draw` extra; install it (in the source folder: "
            'pip install ".[draw]"), or draw to a .dot file'
        )


class Graphviz:
    """Graphviz in a process of its own, where its crash costs one picture and Ctrl-C can stop it."""

    def __init__(self, seconds_each: int = 600) -> None:
        require_graphviz()
        self._seconds_each = seconds_each
        self._child: subprocess.Popen[bytes] | None = None
        self._child_seconds = 0.0
        self.seconds = 0.0  # of processor time, for all pictures so far

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stop()

    def render(self, dot: str, settings: dict[str, object], format: str) -> bytes:
        if self._child is None:
            self._child = subprocess.Popen(
                [sys.executable, "-P", CHILD],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,  # its Fontconfig complains, and works all the same
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            )
        assert self._child.stdin and self._child.stdout
        try:
            pickle.dump((dot, settings, format, self._seconds_each), self._child.stdin)
            self._child.stdin.flush()
            image, seconds = pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._stop()
            raise PnsError("Graphviz failed on this drawing, or took too long; draw to a .dot file") from None
        self.seconds += seconds - self._child_seconds
        self._child_seconds = seconds
        return bytes(image)

    def _stop(self) -> None:
        if self._child:
            with suppress(BrokenPipeError), self._child:
                self._child.kill()
        self._child, self._child_seconds = None, 0.0


class Picture:
    """A graph laid out from top to bottom, or from left to right if that would make a long thin strip."""

    def __init__(self, graphviz: Graphviz, dot: str, is_dense: bool) -> None:
        self._graphviz, self._dot = graphviz, dot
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
        return self._graphviz.render(self._dot, self._settings | settings, format)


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
