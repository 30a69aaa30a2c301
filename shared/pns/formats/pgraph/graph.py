"""networkx graphs in the form that the Pgraph package takes, and GraphML."""

import json
import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from pns.errors import InvalidProblemError, UsageError
from pns.formats.common.keys import key_of, one_of
from pns.formats.common.pgraph import (
    MATERIAL_KEYS,
    RAW,
    TYPES,
    UNIT_KEYS,
    Model,
    arcs_of,
    is_conditional,
    settings_of,
    typed_materials,
)
from pns.formats.common.places import at
from pns.formats.common.renaming import for_xml, renamed
from pns.options import Options, Products
from pns.problem import Material, Note, Problem, Unit
from pns.text import listed, quoted

BOUND_KEYS = ("default_flow_rate_upper_bound", "default_capacity_upper_bound")
PGRAPH_BOUND = 10_000_000  # what Pgraph gives the solver for both


def from_networkx(
    graph: Any, mutual_exclusions: Iterable[Iterable[Hashable]] | None = None, products: Products = "required"
) -> Problem:
    """The problem of a bipartite DiGraph. Exclusions list unit nodes, as in Pgraph, or the units' names.

    A node with a `type` of raw_material, intermediate or product is a material; one with a `fix_cost` is a
    unit; otherwise the first letter, M or O, decides. A node is named by its `names`, else by itself.
    As in Pgraph, the lower bound of a raw material or an intermediate holds only if a unit in use touches
    it, unless its node has `only_if_used=False`.

    >>> import networkx
    >>> graph = networkx.DiGraph([("M1", "O1"), ("O1", "M2")])
    >>> graph.add_node("M1", type="raw_material")
    >>> graph.add_node("M2", type="product", flow_rate_lower_bound=100)
    >>> graph.add_node("O1", names="mill", fix_cost=4)
    >>> from_networkx(graph).units[0].name
    'mill'
    """
    Options(products=products)  # refuses an unknown value
    if not (hasattr(graph, "is_directed") and graph.is_directed()):
        raise UsageError("from_networkx takes a directed graph; build a networkx.DiGraph")
    is_unit = {node: _is_unit(node, fields) for node, fields in graph.nodes(data=True)}
    names = _names(graph, is_unit)
    model, untyped = Model(), []
    model.flow_bound, model.capacity_bound = (graph.graph.get(key, PGRAPH_BOUND) for key in BOUND_KEYS)
    for begin, end in graph.edges():
        if is_unit[begin] == is_unit[end]:
            raise InvalidProblemError(
                f"the edge from {quoted(str(begin))} to {quoted(str(end))} must join a material and a unit"
            )
    for node, fields in graph.nodes(data=True):
        with at(f"node {quoted(str(node))}"):
            if is_unit[node]:
                settings = _numbers(fields, UNIT_KEYS)
                model.add_unit(
                    Unit(names[node], (), (), settings.pop("fix_cost", 0), **settings),
                    [(names[begin], _rate(arc)) for begin, _, arc in graph.in_edges(node, data=True)],
                    [(names[end], _rate(arc)) for _, end, arc in graph.out_edges(node, data=True)],
                )
                continue
            if not fields.get("type"):
                untyped.append(names[node])
            type = one_of(TYPES, str(fields.get("type") or RAW), "material type")
            if (only_if_used := fields.get("only_if_used")) not in (None, True, False):
                raise InvalidProblemError(f"its only_if_used is {only_if_used!r:.40}; give True or False")
            model.add_material(Material(names[node], **_numbers(fields, MATERIAL_KEYS)), type, only_if_used)
    if untyped:
        model.notes.append(Note(f"{listed(untyped)} has no type, so it is a raw material, as in Pgraph"))
    groups = graph.graph.get("mutual_exclusions", ()) if mutual_exclusions is None else mutual_exclusions
    for group in groups:
        if isinstance(group, str):
            raise InvalidProblemError(
                f"the exclusion {quoted(group)} is no list; give a list of lists of units"
            )
        model.exclusions.append([names[node] if is_unit.get(node) else str(node) for node in group])
    optional = graph.graph.get("optional_products")
    optional = None if optional is None else [names.get(node, node) for node in optional]
    return model.problem(products, optional, str(graph.name))


def _is_unit(node: Hashable, fields: Mapping[str, Any]) -> bool:
    if fields.get("type"):
        return key_of(str(fields["type"])) in ("unit", "operatingunit")
    if any(key in fields for key in UNIT_KEYS):
        return True
    if not str(node).startswith(("M", "O")):
        raise InvalidProblemError(
            f"node {quoted(str(node))} is neither a material nor a unit; give it a type or a fix_cost"
        )
    return str(node).startswith("O")


def _names(graph: Any, is_unit: Mapping[Hashable, bool]) -> dict[Hashable, str]:
    """Display names need not be unique in Pgraph; those that are not get their node added."""
    shown = {node: str(node if name in (None, "") else name) for node, name in graph.nodes(data="names")}
    uses = Counter((is_unit[node], name) for node, name in shown.items())
    return {
        node: name if uses[is_unit[node], name] == 1 else f"{name} ({node})" for node, name in shown.items()
    }


def _numbers(fields: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key in keys:
        if (value := fields.get(key)) is not None:
            try:
                found[key] = int(value) if isinstance(value, numbers.Integral) else float(value)
            except (TypeError, ValueError):
                raise InvalidProblemError(f"its {key} is {value!r:.40}; give a number") from None
            if "upper" in key and found[key] == float("inf"):
                del found[key]
    return found


def _rate(arc: Mapping[str, Any]) -> float:
    rate: float = _numbers(arc, ["weight"]).get("weight", 1)
    return abs(rate)


def to_networkx(problem: Problem) -> Any:
    """A DiGraph of the materials M1... and the units O1..., from which `from_networkx` gets the problem back.

    The exclusions, optional products and default bounds are attributes of the graph.
    """
    import networkx

    graph = networkx.DiGraph(name=problem.name, **{key: getattr(problem, key) for key in BOUND_KEYS})
    materials, units = {}, {}
    for number, (material, type) in enumerate(typed_materials(problem), 1):
        materials[material.name] = node = f"M{number}"
        graph.add_node(node, names=material.name, type=type, **settings_of(material))
        if material.only_if_used != is_conditional(material, type):
            graph.nodes[node]["only_if_used"] = material.only_if_used
    for number, unit in enumerate(problem.units, 1):
        units[unit.name] = node = f"O{number}"
        graph.add_node(node, names=unit.name, **settings_of(unit))
        for name, rate in arcs_of(unit.inputs, unit.input_rates):
            graph.add_edge(materials[name], node, weight=rate)
        for name, rate in arcs_of(unit.outputs, unit.output_rates):
            graph.add_edge(node, materials[name], weight=rate)
    graph.graph["optional_products"] = [materials[name] for name in problem.optional_products]
    # A member that names no unit means nothing, and must not be taken for the node of that name.
    graph.graph["mutual_exclusions"] = [
        [units.get(name, name) for name in group if name in units or name not in graph]
        for group in problem.mutual_exclusions
    ]
    return graph


def write_graphml(problem: Problem, losses: list[str]) -> bytes:
    import networkx

    graph = to_networkx(renamed(problem, for_xml, losses))
    graph.name = for_xml(problem.name)
    # GraphML has no lists and no null, and one type for each attribute.
    graph.graph = {
        k: json.dumps(v) if isinstance(v, list) else v for k, v in graph.graph.items() if v is not None
    }
    for *_, fields in (*graph.nodes(data=True), *graph.edges(data=True)):
        fields.update(
            {key: float(value) for key, value in fields.items() if not isinstance(value, (str, bool))}
        )
    return "\n".join(
        ['<?xml version="1.0" encoding="utf-8"?>', *networkx.generate_graphml(graph), ""]
    ).encode()
