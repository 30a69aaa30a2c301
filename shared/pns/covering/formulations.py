"""The programs of the methods mip, partition and cover. In each, column u is 1 if unit u is chosen."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

from pns.mip.program import Column, Program, Row, clause_row
from pns.structure.clauses import Clause, inner_units, input_clauses, output_clauses, product_clauses
from pns.structure.network import RAW, Network

HUB = 8  # a material with this many makers and as many consumers gets a column of its own


class Formulation:
    """A program whose cost is `offset` plus the weight of the chosen units."""

    def __init__(self, network: Network, weights: Sequence[float], method: str, *, with_a4: bool) -> None:
        """The paper's two programs always hold A4; `with_a4` is for mip."""
        self.program = Program()
        self.offset: float = 0
        self._count = len(weights)
        self._doubled = method != "mip"
        if self._doubled:
            self._state_doubled(network, weights, covering=method == "cover")
        else:
            self._state_compact(network, weights, with_a4)

    def add(self, clauses: Iterable[Clause]) -> None:
        for clause in clauses:
            if self._doubled:
                columns = [*(self._count + unit for unit in clause.negated), *clause.positive]
                self.program.rows.append(Row(columns, [1] * len(columns), 1))
            else:
                self.program.rows.append(clause_row(*clause))

    def units_of(self, values: Sequence[float]) -> list[int] | None:
        """The chosen units. None if a unit has both its columns set, which (12)-(18) allows at a price."""
        chosen = [unit for unit in range(self._count) if values[unit] > 0.5]
        if self._doubled and any(values[self._count + unit] > 0.5 for unit in chosen):
            return None
        return chosen

    def point_of(self, chosen: Iterable[int]) -> Mapping[int, float]:
        """The values of the integer columns for this structure."""
        values = dict.fromkeys(range(self._count), 0.0) | dict.fromkeys(chosen, 1.0)
        if self._doubled:
            values |= {self._count + unit: 1 - value for unit, value in values.items()}
        return values

    def _state_doubled(self, network: Network, weights: Sequence[float], covering: bool) -> None:
        """Program (5)-(11), or (12)-(18). Column u is the paper's z+, and column count + u its z-."""
        count, rows = self._count, self.program.rows
        # Proposition 7 asks for L > sum(w), which is too small once a weight is negative. Any
        # L > sum(|w|) is sound; twice that also sets a program with no structure well apart.
        penalty = 2 * math.ceil(sum(map(abs, weights))) + 1 if covering else 0
        self.offset = count * penalty
        self.program.columns += [Column(f"u{unit + 1}", w + penalty) for unit, w in enumerate(weights)]
        self.program.columns += [Column(f"not_u{unit + 1}", penalty) for unit in range(count)]
        self.add(product_clauses(network))
        self.add(input_clauses(network, range(len(network.materials))))
        self.add(output_clauses(network))
        for group in network.exclusions:
            rows.append(Row([count + unit for unit in group], [1] * len(group), len(group) - 1))
        rows += [Row((unit, count + unit), (1, 1), 1, math.inf if covering else 1) for unit in range(count)]

    def _state_compact(self, network: Network, weights: Sequence[float], with_a4: bool) -> None:
        """One column for each unit.

        The clauses of a hub would hold makers times consumers entries. A column that stands for "it is
        made", or "it is used", gives the same relaxation with makers plus consumers.
        """
        self.program.columns += [Column(f"u{unit + 1}", weight) for unit, weight in enumerate(weights)]
        self.add(product_clauses(network))
        used = {}
        for material, kind in enumerate(network.kinds):
            makers, consumers = network.makers[material], network.consumers[material]
            if kind == RAW or min(len(makers), len(consumers)) < HUB:
                self.add(input_clauses(network, [material]))
                continue
            made = self._any_of(f"made{material + 1}", makers)
            self.add(Clause((unit,), (made,)) for unit in consumers)
            if with_a4:
                used[material] = self._any_of(f"used{material + 1}", consumers)
        for unit in inner_units(network) if with_a4 else ():
            fed = ([used[m]] if m in used else network.consumers[m] for m in network.outputs[unit])
            self.add([Clause((unit,), sorted(set(itertools.chain(*fed)) - {unit}))])
        self.program.rows += [Row(group, [1] * len(group), upper=1) for group in network.exclusions]

    def _any_of(self, name: str, units: Sequence[int]) -> int:
        column = self.program.add_column(Column(name, 0, integer=False))
        self.add([Clause((column,), units)])
        return column
