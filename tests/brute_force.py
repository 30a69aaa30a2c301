"""Small random problems, and their solution structures found by trying every subset against the axioms."""

import itertools
import math

from pns import Problem, Unit


def random_problem(rng, *, scale=1, most_units=9):
    """May have cycles, zero and negative weights, exclusions, optional products, and no solution."""
    materials = [f"m{i}" for i in range(rng.randint(4, 8))]
    raw, rest = materials[:2], materials[2:]
    products = rng.sample(rest, rng.randint(1, 2))
    lightest = rng.choice([1, 0, -6])
    units = []
    for i in range(rng.randint(2, most_units)):
        inputs = rng.sample(raw if rng.random() < 0.3 else materials, rng.choice([0, 1, 1, 1, 1, 2, 2]))
        outputs = rng.sample(materials if rng.random() < 0.1 else rest, rng.randint(1, 2))
        units.append(Unit(f"u{i}", inputs, outputs, rng.randint(lightest, 9) * scale))
    names = [unit.name for unit in units]
    return Problem(
        products=products,
        raw_materials=raw,
        units=units,
        optional_products=[m for m in rest if m not in products and rng.random() < 0.15],
        mutual_exclusions=[
            rng.sample(names, min(len(names), rng.randint(2, 3))) for _ in range(rng.choice([0, 0, 1, 3]))
        ],
    )


def is_structure(problem, units):
    made = {m for unit in units for m in unit.outputs}
    used = {m for unit in units for m in unit.inputs}
    raw = set(problem.raw_materials)
    names = {unit.name for unit in units}
    if made & raw or not made >= (used - raw) | set(problem.products):
        return False
    if any(len(names & set(group)) > 1 for group in problem.mutual_exclusions):
        return False
    wanted = {*problem.products, *problem.optional_products}
    for _ in units:
        wanted.update(*(unit.inputs for unit in units if wanted & set(unit.outputs)))
    return all(wanted & set(unit.outputs) for unit in units)


def all_structures(problem):
    """(weight, unit names in input order) of every solution structure, lightest first."""
    subsets = (
        units
        for size in range(len(problem.units) + 1)
        for units in itertools.combinations(problem.units, size)
    )
    return sorted(
        (math.fsum(unit.weight for unit in units), [unit.name for unit in units])
        for units in subsets
        if is_structure(problem, units)
    )


def starts(problem, names):
    """Whether the named units can be put in an order in which each input is raw or made by an earlier one."""
    waiting = [unit for unit in problem.units if unit.name in names]
    at_hand = set(problem.raw_materials)
    while ready := [unit for unit in waiting if at_hand.issuperset(unit.inputs)]:
        at_hand.update(*(unit.outputs for unit in ready))
        waiting = [unit for unit in waiting if not any(unit is other for other in ready)]
    return not waiting


def lightest_by_brute_force(problem):
    """Tries every subset. With no negative weight, units that have no path to a product do no harm."""
    bits = {}

    def mask(names):
        return sum({1 << bits.setdefault(name, len(bits)) for name in names})

    groups = [set(group) for group in problem.mutual_exclusions]
    subsets = [(0, mask(problem.products), mask(problem.raw_materials), 0)]
    for unit in problem.units:
        inputs, outputs = mask(unit.inputs), mask(unit.outputs)
        barred = mask(at for at, group in enumerate(groups) if unit.name in group)
        subsets += [
            (weight + unit.weight, needed | inputs, made | outputs, used | barred)
            for weight, needed, made, used in subsets
            if not used & barred
        ]
    return min((weight for weight, needed, made, _ in subsets if not needed & ~made), default=None)
