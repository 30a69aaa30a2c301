"""Seeded random problems of each class, for benchmarks and for trying a cluster.

Materials lie in layers, with the raw materials in the first and the products in the last. Each has about
three makers, and each unit takes one to three inputs, at least one of them from the layer before.
"""

import math
from collections.abc import Callable
from random import Random
from typing import NamedTuple

from pns.problem import Problem, Unit
from pns.structure.classes import class_of
from pns.structure.maximal import maximal_structure
from pns.structure.network import network_of

CLASSES = ("covering", "layered", "acyclic", "cyclic")
WEIGHTS = ("whole", "decimal", "credit")
MIXED = "mixed"
FEWEST_UNITS = 4  # fewer cannot make a network of every class

SECOND_OUTPUT = 0.3  # the share of units with two outputs in their own layer
CROSS_OUTPUT = (
    0.15  # the share with an output in another layer: a later one, or in a cyclic network an earlier
)
CREDIT = 0.05  # the share with a negative weight


class Recipe(NamedTuple):
    """What a library is drawn from. `units` and `exclusions` give the least and the most for a problem."""

    problem_class: str = MIXED
    weights: str = "whole"
    units: tuple[int, int] = (10, 60)
    exclusions: tuple[int, int] = (0, 0)
    seed: int = 1

    @property
    def name(self) -> str:
        """Tells recipes apart, so that libraries can share a folder and a reference file."""
        exclusions = f"-x{_span(self.exclusions)}" if self.exclusions[1] else ""
        return f"{self.problem_class}-{self.weights}-u{_span(self.units)}{exclusions}-s{self.seed}"


def _span(bounds: tuple[int, int]) -> str:
    return "to".join(map(str, dict.fromkeys(bounds)))


def generate(recipe: Recipe, number: int) -> Problem:
    """The library's problem of this number. Its maximal structure is of the class that was asked for."""
    rng = Random(f"{recipe.seed}/{number}")
    problem_class = rng.choice(CLASSES) if recipe.problem_class == MIXED else recipe.problem_class
    weights = rng.choice(WEIGHTS) if recipe.weights == MIXED else recipe.weights
    size = rng.randint(*recipe.units)
    while True:  # a small network may miss its class by chance
        shape = _covering(rng, size) if problem_class == "covering" else _layers(rng, size, problem_class)
        units = [
            Unit(f"u{at}", inputs, outputs, _weight(rng, weights))
            for at, (inputs, outputs) in enumerate(shape.arcs, 1)
        ]
        problem = Problem(
            name=f"{recipe.name}-{number:06}",
            products=shape.products,
            raw_materials=shape.raw_materials,
            units=units,
            mutual_exclusions=[
                [unit.name for unit in rng.sample(units, rng.randint(2, 3))]
                for _ in range(rng.randint(*recipe.exclusions))
            ],
        )
        if class_of(maximal_structure(network_of(problem)).network) == problem_class:
            return problem


class _Shape(NamedTuple):
    products: list[str]
    raw_materials: list[str]
    arcs: list[tuple[tuple[str, ...], tuple[str, ...]]]  # each unit's inputs and outputs


def _picker(rng: Random) -> Callable[[int], int]:
    """Like `rng.randrange`, which would take most of the time here."""
    random = rng.random
    return lambda count: int(random() * count)


def _covering(rng: Random, size: int) -> _Shape:
    pick = _picker(rng)
    rows = max(2, size // 5)
    products = [f"p{row}" for row in range(rows)]
    most = min(rows, 7)
    arcs: list[tuple[tuple[str, ...], tuple[str, ...]]] = []
    for unit in range(size):
        covered = {unit % rows, *[pick(rows) for _ in range(pick(most))]}
        arcs.append((("raw",), tuple([products[row] for row in sorted(covered)])))
    return _Shape(products, ["raw"], arcs)


def _layers(rng: Random, size: int, problem_class: str) -> _Shape:
    pick, random = _picker(rng), rng.random
    depth = min(10, max(2, min(4, size // 8), round(math.sqrt(size / 11))))
    width = max(2, round(size / depth / 3))
    layers = [[f"m{layer}_{place}" for place in range(width)] for layer in range(depth + 1)]
    cross_output = 0 if problem_class == "layered" else max(CROSS_OUTPUT, 2 / size)
    arcs = []
    for unit in range(size):
        layer = 1 + unit * depth // size
        inputs = [layers[layer - 1][pick(width)]]
        for _ in range(pick(3)):
            inputs.append(layers[layer - 1 if random() < 0.5 else pick(layer)][pick(width)])
        outputs = [layers[layer][unit % width]]  # in turn, so that every material has a maker
        if random() < SECOND_OUTPUT:
            outputs.append(layers[layer][pick(width)])
        if random() < cross_output:
            first, last = (1, layer - 1) if problem_class == "cyclic" else (layer + 1, depth)
            if first <= last:
                outputs.append(layers[first + pick(last - first + 1)][pick(width)])
        arcs.append((tuple(dict.fromkeys(inputs)), tuple(dict.fromkeys(outputs))))
    return _Shape(rng.sample(layers[depth], min(5, width // 2)), layers[0], arcs)


def _weight(rng: Random, weights: str) -> int | float:
    if weights == "decimal":
        return (100 + int(rng.random() * 9901)) / 100
    if weights == "credit" and rng.random() < CREDIT:
        return -1 - int(rng.random() * 30)
    return 1 + int(rng.random() * 100)
