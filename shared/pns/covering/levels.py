"""Rows that let only structures which can start satisfy a program.

Each material on a cycle gets a level. A unit counts as its maker only if the unit's inputs on that cycle have
lower levels, so going back from maker to input ends at the raw materials.
"""

import networkx as nx

from pns.mip.program import Column, Program, Row, clause_row
from pns.structure.network import PRODUCT, Network


def add_levels(program: Program, network: Network) -> None:
    """The program's column u is 1 if unit u is chosen."""
    count = len(network.kinds)  # unit u is vertex count + u
    graph = nx.DiGraph()
    for unit, (inputs, outputs) in enumerate(zip(network.inputs, network.outputs, strict=True)):
        graph.add_edges_from((material, count + unit) for material in inputs)
        graph.add_edges_from((count + unit, material) for material in outputs)
    for component in nx.strongly_connected_components(graph):
        if len(component) > 1:
            _order_component(program, network, sorted(vertex for vertex in component if vertex < count))


def _order_component(program: Program, network: Network, materials: list[int]) -> None:
    size, rows = len(materials), program.rows
    level = {
        m: program.add_column(Column(f"level{m + 1}", 0, upper=size - 1, integer=False)) for m in materials
    }
    made = {m: program.add_column(Column(f"first{m + 1}", 0, integer=False)) for m in materials}
    feeding: dict[tuple[int, int], list[int]] = {}  # the first makers of a material that use another
    for material in materials:
        firsts = []
        for unit in network.makers[material]:
            earlier = [used for used in network.inputs[unit] if used in level]
            if material in earlier:
                continue
            first = program.add_column(Column(f"u{unit + 1}_first{material + 1}", 0))
            rows.append(clause_row([first], [unit]))
            firsts.append(first)
            for used in earlier:
                feeding.setdefault((used, material), []).append(first)
        rows.append(Row([made[material], *firsts], [-1] + [1] * len(firsts), 0, 0))
        rows += [clause_row([unit], [made[material]]) for unit in network.consumers[material]]
        if network.kinds[material] == PRODUCT:
            rows.append(clause_row([], [made[material]]))
    for (used, material), firsts in feeding.items():
        rows.append(Row([level[material], level[used], *firsts], [1, -1] + [-size] * len(firsts), 1 - size))
        # Two materials are not each made first from the other. The levels say so too, but only faintly.
        both = firsts + feeding.get((material, used), [])
        rows.append(Row([made[used], *both], [1] + [-1] * len(both), 0))
