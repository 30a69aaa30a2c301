"""The process graph with numbers for names, in flat arrays."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pns.problem import Problem

RAW, INTERMEDIATE, PRODUCT, OPTIONAL = range(4)

_ZERO = array("i", [0])
_ONE = [array("i", [kind]) for kind in range(4)]  # of each kind of material


def zeros(count: int) -> "array[int]":
    return _ZERO * count


class Rows:
    """A list of lists of numbers: row r is items[start[r]:start[r + 1]]."""

    def __init__(self, start: "array[int]", items: "array[int]") -> None:
        self.start = start
        self.items = items

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, row: int) -> "array[int]":
        return self.items[self.start[row] : self.start[row + 1]]

    def __iter__(self) -> Iterator["array[int]"]:
        return iter([self[row] for row in range(len(self))])

    def transposed(self, width: int) -> "Rows":
        """For each number below `width`, the rows that hold it, in rising order."""
        result = Rows(zeros(width + 1), zeros(len(self.items)))
        start, items, new_start, new_items = self.start, self.items, result.start, result.items
        for at in range(len(items)):
            new_start[items[at]] += 1
        for item in range(width):
            new_start[item + 1] += new_start[item]
        for row in range(len(start) - 2, -1, -1):
            for at in range(start[row], start[row + 1]):
                item = items[at]
                new_start[item] -= 1
                new_items[new_start[item]] = row
        return result

    def selected(self, rows: "array[int]") -> "Rows":
        new_starts = zeros(len(rows) + 1)
        start, items, kept, new_start = self.start, self.items, rows, new_starts
        for row in range(len(kept)):
            new_start[row + 1] = new_start[row] + start[kept[row] + 1] - start[kept[row]]
        result = Rows(new_starts, zeros(new_start[len(kept)]))
        new_items = result.items
        for row in range(len(kept)):
            for at in range(new_start[row + 1] - new_start[row]):
                new_items[new_start[row] + at] = items[start[kept[row]] + at]
        return result


class Network:
    """Unit u is problem.units[units[u]]; material m is materials[m], and kinds[m] is its role.

    `inputs` and `outputs` have a row for each unit; `consumers` and `makers` have one for each material.
    Each of the `exclusions` lists two or more units.
    """

    def __init__(
        self,
        problem: Problem,
        materials: list[str],
        kinds: "array[int]",
        units: "array[int]",
        inputs: Rows,
        outputs: Rows,
        exclusions: list[list[int]],
    ) -> None:
        self.problem = problem
        self.materials = materials
        self.kinds = kinds
        self.units = units
        self.inputs = inputs
        self.outputs = outputs
        self.exclusions = exclusions
        self.consumers = inputs.transposed(len(materials))
        self.makers = outputs.transposed(len(materials))

    def unit_names(self, chosen: Iterable[int]) -> list[str]:
        units = self.problem.units
        return [units[self.units[unit]].name for unit in chosen]

    def material_count(self) -> int:
        """How many materials the units touch."""
        made, used = self.makers.start, self.consumers.start
        count = 0
        for material in range(len(self.materials)):
            count += made[material + 1] > made[material] or used[material + 1] > used[material]
        return count

    def exclusions_of_units(self) -> dict[int, list[list[int]]]:
        groups: dict[int, list[list[int]]] = {}
        for group in self.exclusions:
            for unit in group:
                groups.setdefault(unit, []).append(group)
        return groups

    def restricted(self, kept: "array[int]") -> "Network":
        """The network of these units alone, numbered in their order. Materials keep their numbers."""
        exclusions = []
        if self.exclusions:
            exclusions = _numbered_exclusions(self.exclusions, dict(zip(kept, range(len(kept)), strict=True)))
        units = zeros(len(kept))
        places, chosen, new_places = self.units, kept, units
        for unit in range(len(chosen)):
            new_places[unit] = places[chosen[unit]]
        inputs, outputs = self.inputs.selected(kept), self.outputs.selected(kept)
        return Network(self.problem, self.materials, self.kinds, units, inputs, outputs, exclusions)


def network_of(problem: Problem) -> Network:
    numbers: dict[str, int] = {}
    for name in (*problem.products, *problem.optional_products, *problem.raw_materials):
        numbers[name] = len(numbers)
    inputs = _numbered_rows([unit.inputs for unit in problem.units], numbers)
    outputs = _numbered_rows([unit.outputs for unit in problem.units], numbers)
    kinds = _ONE[PRODUCT] * len(problem.products) + _ONE[OPTIONAL] * len(problem.optional_products)
    kinds += _ONE[RAW] * len(problem.raw_materials)
    kinds += _ONE[INTERMEDIATE] * (len(numbers) - len(kinds))
    exclusions = []
    if problem.mutual_exclusions:
        unit_numbers = {unit.name: number for number, unit in enumerate(problem.units)}
        exclusions = _numbered_exclusions(problem.mutual_exclusions, unit_numbers)
    units = zeros(len(problem.units))
    identity = units
    for number in range(len(identity)):
        identity[number] = number
    return Network(problem, list(numbers), kinds, units, inputs, outputs, exclusions)


def unit_numbers(network: Network, names: Sequence[str]) -> list[int]:
    """The network's units that have one of these names, in rising order."""
    if not names:
        return []
    wanted, units = set(names), network.problem.units
    return [unit for unit, place in enumerate(network.units) if units[place].name in wanted]


def _numbered_rows(rows: list[Sequence[str]], numbers: dict[str, int]) -> Rows:
    """Number the materials as they first appear. One that a row names twice counts once."""
    total = 0
    for names in rows:
        total += len(names)
    starts, entries = zeros(len(rows) + 1), zeros(total)
    start, items, last_row = starts, entries, zeros(len(numbers) + total)
    count = 0
    for row, names in enumerate(rows, 1):
        for name in names:
            number = numbers.get(name)
            if number is None:
                number = numbers[name] = len(numbers)
            material = number
            if last_row[material] != row:
                last_row[material] = row
                items[count] = material
                count += 1
        start[row] = count
    return Rows(starts, entries if count == total else entries[:count])


def _numbered_exclusions(groups: Iterable[Iterable[object]], numbers: dict[Any, int]) -> list[list[int]]:
    numbered = [sorted({numbers[unit] for unit in group if unit in numbers}) for group in groups]
    return [group for group in numbered if len(group) > 1]
