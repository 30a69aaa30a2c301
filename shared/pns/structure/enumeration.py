"""Every solution structure of a network, once each.

The search decides on the makers of the materials that are wanted so far, as algorithm SSG of Friedler and
co-workers does, so each unit that it takes has a path to a product. A unit that is left out takes along all
that then lack an input. Without exclusions, every branch that survives this holds a structure.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from pns.structure.network import OPTIONAL, PRODUCT, Network
from pns.structure.paths import start_order

OPEN, TAKEN, LEFT_OUT = range(3)


def solution_structures(network: Network, startable: bool = False) -> Iterator[list[int]]:
    """The structures within a maximal structure, each in rising order. Memory is that of one branch."""
    choices = _StartingChoices(network) if startable else _Choices(network)
    states, agenda = choices.states, choices.agenda
    path: list[_Decision] = []
    position = fruitful = 0  # the first `fruitful` decisions of the path have led to a structure
    while True:
        while position < len(agenda) and states[agenda[position][1]] != OPEN:
            position += 1
        if position < len(agenda):
            material, unit = agenda[position]
            # One maker for each material first, so that the early structures are small.
            path.append(_Decision(unit, not choices.made[material], position, len(choices.trail)))
            clash = choices.decide(unit, path[-1].take)
        else:
            yield sorted(choices.taken)
            fruitful, clash = len(path), []

        while clash is not None:
            if not _back_up(choices, path, fruitful, clash):
                return
            fruitful = min(fruitful, len(path))
            decision = path[-1]
            choices.undo(decision.trail_length)
            position = decision.position
            clash = choices.decide(decision.unit, decision.take)


@dataclass(slots=True)
class _Decision:
    unit: int
    take: bool
    position: int
    trail_length: int
    culprits: set[int] | None = None  # once it is reversed: the decided units that made its first way fail


def _back_up(choices: "_Choices", path: list[_Decision], fruitful: int, clash: list[int]) -> bool:
    """Cut the path back to a decision worth reversing, and reverse it. False if there is none.

    Decisions that have no part in a clash are passed over (conflict-directed backjumping), or a conflict of
    exclusions would be found anew for each way to make an unrelated material.
    """
    culprits = choices.decisions_behind(clash) if len(path) > fruitful else set()
    while path:
        decision = path[-1]
        if len(path) <= fruitful or decision.unit in culprits:
            if decision.culprits is None:
                decision.take, decision.culprits = not decision.take, culprits
                return True
            culprits |= decision.culprits
        path.pop()
    return False


class _Choices:
    """The units taken and left out so far, with a trail to undo them."""

    def __init__(self, network: Network) -> None:
        self.inputs, self.outputs = list(network.inputs), list(network.outputs)
        self.makers, self.consumers = list(network.makers), list(network.consumers)
        self.kinds = network.kinds
        self.exclusions = network.exclusions_of_units()
        self.states = [OPEN] * len(self.inputs)
        self.causes: list[list[int] | None] = [None] * len(self.inputs)  # the units that forced it out
        self.makers_left = [len(makers) for makers in self.makers]
        self.made = [0] * len(self.kinds)
        self.wanted = [int(kind in (PRODUCT, OPTIONAL)) for kind in self.kinds]
        self.agenda = [(m, unit) for m, wanted in enumerate(self.wanted) if wanted for unit in self.makers[m]]
        self.taken: list[int] = []
        self.trail: list[int] = []

    def decide(self, unit: int, take: bool) -> list[int] | None:
        """Apply a decision and what follows from it. Returns the units that clash, if any do."""
        if not take:
            return self._leave_out([(unit, None)])
        self.states[unit], self.causes[unit] = TAKEN, None
        self.trail.append(unit)
        self.taken.append(unit)
        for material in self.outputs[unit]:
            self.made[material] += 1
        for material in self.inputs[unit]:
            self.wanted[material] += 1
            if self.wanted[material] == 1:
                self.agenda += [(material, maker) for maker in self.makers[material]]
        groups = self.exclusions.get(unit, ())
        return self._leave_out([(rival, [unit]) for group in groups for rival in group if rival != unit])

    def _leave_out(self, queue: list[tuple[int, list[int] | None]]) -> list[int] | None:
        states, makers_left = self.states, self.makers_left
        for unit, cause in queue:
            if states[unit] == TAKEN:
                return [unit, *(cause or ())]
            if states[unit] == LEFT_OUT:
                continue
            states[unit], self.causes[unit] = LEFT_OUT, cause
            self.trail.append(unit)
            for material in self.outputs[unit]:
                makers_left[material] -= 1
            for material in self.outputs[unit]:
                if not makers_left[material]:
                    makers = list(self.makers[material])
                    if self.kinds[material] == PRODUCT:
                        return makers
                    queue += [(consumer, makers) for consumer in self.consumers[material]]
        return None

    def undo(self, trail_length: int) -> None:
        while len(self.trail) > trail_length:
            unit = self.trail.pop()
            if self.states[unit] == TAKEN:
                self._put_back(unit)
            else:
                for material in self.outputs[unit]:
                    self.makers_left[material] += 1
            self.states[unit] = OPEN

    def _put_back(self, unit: int) -> None:
        self.taken.pop()
        for material in self.outputs[unit]:
            self.made[material] -= 1
        for material in self.inputs[unit]:
            self.wanted[material] -= 1
            if not self.wanted[material]:
                del self.agenda[len(self.agenda) - len(self.makers[material]) :]

    def decisions_behind(self, clash: list[int]) -> set[int]:
        """The decided units from which the states of these units follow."""
        seen, stack = set(clash), list(clash)
        while stack:
            for unit in self.causes[stack.pop()] or ():
                if unit not in seen:
                    seen.add(unit)
                    stack.append(unit)
        return {unit for unit in seen if self.causes[unit] is None}


class _StartingChoices(_Choices):
    """A unit that is left out also takes along all that can then no longer start."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.network = network
        self.first_makers: set[int] | None = None  # while none of them is left out, all other units can start

    def decide(self, unit: int, take: bool) -> list[int] | None:
        length = len(self.trail)
        clash = super().decide(unit, take)
        gone = [other for other in self.trail[length:] if self.states[other] == LEFT_OUT]
        if clash is not None or not gone or (self.first_makers and self.first_makers.isdisjoint(gone)):
            return clash
        left = [other for other, state in enumerate(self.states) if state != LEFT_OUT]
        started = start_order(self.network, left)
        first = {material: other for other in reversed(started) for material in self.outputs[other]}
        self.first_makers = set(first.values())
        waiting = sorted(set(left).difference(started))
        lost = {material for other in waiting for material in self.outputs[other] if material not in first}
        cause = [
            maker for material in lost for maker in self.makers[material] if self.states[maker] == LEFT_OUT
        ]
        return self._leave_out([(other, cause) for other in waiting])

    def undo(self, trail_length: int) -> None:
        super().undo(trail_length)
        self.first_makers = None
