"""Small random flow models, and their costs by one exact linear program for each subset of units."""

import itertools
import math
from fractions import Fraction

from msgspec.structs import replace

from pns import Material, Problem, Unit


def random_plant(rng, *, most_units=5):
    """With loops, sinks, least sizes, exclusions, tiny fixed costs, and default bounds of 1e9 or none."""
    raw, inner, products = ["r0", "r1"], [f"m{i}" for i in range(rng.randint(1, 2))], ["p0", "p1"]
    amount, money = rng.choice([1, 1, 1e-3, 1e3]), rng.choice([1, 1, 0, 1e-3])
    fixed_costs = rng.choice([[1e-6], [0, 1e-6, 3e-6, 40], [0, 5, 20, 70], [-3, 0, 10, 1e4]])

    def sometimes(chance, *values, otherwise=0):
        return rng.choice(values) if rng.random() < chance else otherwise

    units = []
    for number in range(rng.randint(3, most_units)):
        inputs = rng.sample(raw + inner + sometimes(0.2, products, otherwise=[]), rng.choice([1, 1, 1, 2]))
        outputs = rng.sample(
            inner + products + sometimes(0.1, raw, otherwise=[]), rng.choice([0, 1, 1, 1, 2, 2])
        )
        rates = [{name: rng.choice([1, 2, 0.5, 0.125, 3, 40]) for name in side} for side in (inputs, outputs)]
        units.append(
            Unit(
                f"u{number}",
                inputs,
                outputs,
                rng.choice(fixed_costs),
                *rates,
                proportional_cost=sometimes(0.5, 0.25, 1, 7) * money,
                capacity_lower_bound=sometimes(0.2, amount, 4 * amount),
                capacity_upper_bound=sometimes(0.4, 2 * amount, 9 * amount, otherwise=None),
            )
        )
    materials = [
        Material(
            name,
            sometimes(0.7, 1, 2.5) * money,
            sometimes(0.05, amount),
            sometimes(0.3, 30 * amount, otherwise=None),
        )
        for name in raw
    ]
    materials += [
        Material(name, sometimes(0.2, -2, 1) * money, 0, sometimes(0.3, 0, otherwise=None)) for name in inner
    ]
    materials += [
        Material(
            name,
            sometimes(0.4, 3, 50) * money,
            sometimes(0.4, amount, 5 * amount),
            sometimes(0.5, 12 * amount, otherwise=None),
        )
        for name in products
    ]
    default = rng.choice([1e7, 1e9, 1e9, None])
    return Problem(
        products=products,
        raw_materials=raw,
        units=units,
        materials=materials,
        mutual_exclusions=[
            [unit.name for unit in rng.sample(units, 2)] for _ in range(rng.choice([0, 0, 1, 2]))
        ],
        default_flow_rate_upper_bound=default,
        default_capacity_upper_bound=default,
    )


def with_minimums(problem, rng):
    """Some raw materials and intermediates get a lower bound that holds only if they are used."""
    amount = max(m.flow_rate_lower_bound for m in problem.materials) or 1
    materials = [
        replace(m, flow_rate_lower_bound=amount * rng.choice([0.25, 1, 3]), only_if_used=True)
        if m.name not in problem.products and rng.random() < 0.4
        else m
        for m in problem.materials
    ]
    return replace(problem, materials=materials)


def tied_plant(rng):
    """Two chains of magnitudes from 1e-4 to 1e9, with capacities just enough and prices that break even.

    Each tie is exact in decimals, or missed by a hair. A dear unit and a random one stand beside them.
    """
    units, materials = [], []

    def near(number):
        return float(number * rng.choice([1, 1, 1, 1, 1 + Fraction(1, 10**5), 1 - Fraction(1, 10**5)]))

    for chain in "ab":
        size = rng.randint(1, 99) * Fraction(10) ** rng.randint(-4, 7)
        price = rng.randint(1, 99) * Fraction(10) ** rng.randint(-4, 3)
        yields = [Fraction(rng.randint(1, 99), 100) for _ in range(rng.randint(1, 2))]
        names = [f"r{chain}", *[f"m{chain}"][: len(yields) - 1], f"p{chain}"]
        supply = near(size) if rng.random() < 0.3 else None
        least = near(size) if rng.random() < 0.3 else 0
        materials.append(Material(names[0], float(price * math.prod(yields)), least, supply, True))
        materials += [Material(m, 0, 0, rng.choice([None, 0])) for m in names[1:-1]]
        for source, target, rate in zip(names, names[1:], yields, strict=False):
            units.append(
                Unit(
                    f"to {target}",
                    [source],
                    [target],
                    rng.choice([0, 1e-4, 10, 1e4]),
                    {source: 1},
                    {target: float(rate)},
                    capacity_lower_bound=near(size) if rng.random() < 0.2 else 0,
                    capacity_upper_bound=near(size) if rng.random() < 0.4 else None,
                )
            )
            size *= rate
        most = near(size) if rng.random() < 0.2 else None
        materials.append(Material(names[-1], near(price) * rng.randint(0, 1), float(size), most))
    names = [material.name for material in materials]
    for name, source, target in [("dear", "ra", "pa"), ("odd", *rng.sample(names, 2))][: rng.randint(0, 2)]:
        rates = {source: rng.choice([1, 0.3])}, {target: rng.choice([0.01, 0.7])}
        units.append(Unit(name, [source], [target], 5000, *rates, proportional_cost=rng.choice([0, 0.1])))
    default = rng.choice([None, None, 1e9])
    return Problem(
        products=["pa", "pb"],
        raw_materials=["ra", "rb"],
        units=units,
        materials=materials,
        default_flow_rate_upper_bound=default,
        default_capacity_upper_bound=default,
    )


def depots(rng, count, customers):
    """Facility location, whose linear relaxation is weak."""
    products = [f"c{c}" for c in range(customers)]
    units = [Unit(f"d{d}", ["ore"], [f"s{d}"], rng.randint(40, 60)) for d in range(count)]
    units += [
        Unit(f"d{d} to {name}", [f"s{d}"], [name], 0, proportional_cost=rng.randint(1, 40))
        for d in range(count)
        for name in products
    ]
    demands = [Material(name, flow_rate_lower_bound=1) for name in products]
    return Problem(products=products, raw_materials=["ore"], units=units, materials=demands)


def routes(rng, layers=3, width=3):
    """A network as people draw it: rival routes, by-products, recycles, capacities, and free units."""
    names = [[f"m{layer}_{at}" for at in range(width)] for layer in range(layers + 1)]
    capped, free, sold = (rng.choice([0, 0.4]) for _ in range(3))
    units = []
    for layer, name in [(at, name) for at in range(1, layers + 1) for name in names[at] * 2]:
        inputs = {m: rng.randint(4, 14) / 10 for m in rng.sample(names[layer - 1], rng.randint(1, 2))}
        outputs = {rng.choice(names[rng.randint(1, layer)]): 0.2} if rng.random() < 0.4 else {}
        outputs[name] = 1
        weight = 0 if rng.random() < free else rng.randint(1, 9) * 100
        least, most = (rng.choice([0, 20]), rng.choice([30, 50, 80])) if rng.random() < capped else (0, None)
        units.append(
            Unit(
                f"u{len(units)}",
                list(inputs),
                list(outputs),
                weight,
                inputs,
                outputs,
                rng.randint(1, 9),
                least,
                most,
            )
        )
    materials = [
        Material(m, rng.randint(1, 9), rng.choice([0, 0, 25]), rng.choice([None, 150]), True)
        for m in names[0]
    ]
    materials += [
        Material(m, 120, rng.choice([0, 10]), 50)
        if rng.random() < sold
        else Material(m, 0, rng.choice([30, 50]))
        for m in names[-1]
    ]
    return Problem(
        products=names[-1],
        raw_materials=names[0],
        units=units,
        materials=materials,
        mutual_exclusions=[[unit.name for unit in rng.sample(units, 3)] for _ in range(rng.randint(0, 2))],
        default_capacity_upper_bound=rng.choice([None, 1e9]),
    )


def exact(number):
    """The decimal that was meant: 0.1 and 0.2 make 0.3."""
    return Fraction(f"{number:.14g}")


def in_other_measures(problem, rng):
    """Each material and unit gets a measurement unit of its own, while the default bounds stay."""
    measure = {m.name: 10.0 ** rng.randint(-3, 3) for m in problem.materials}
    materials = [
        Material(
            m.name,
            m.price / measure[m.name],
            m.flow_rate_lower_bound * measure[m.name],
            m.flow_rate_upper_bound and m.flow_rate_upper_bound * measure[m.name],
            m.only_if_used,
        )
        for m in problem.materials
    ]
    units = []
    for unit in problem.units:
        size = 10.0 ** rng.randint(-2, 2)
        units.append(
            replace(
                unit,
                input_rates={m: rate * measure[m] / size for m, rate in unit.input_rates.items()},
                output_rates={m: rate * measure[m] / size for m, rate in unit.output_rates.items()},
                proportional_cost=unit.proportional_cost / size,
                capacity_lower_bound=unit.capacity_lower_bound * size or rng.choice([0, 0, 0, 0, 1e-6]),
                capacity_upper_bound=unit.capacity_upper_bound and unit.capacity_upper_bound * size,
            )
        )
    return replace(problem, units=units, materials=materials)


def cost_of_each_subset(problem, require=(), forbid=()):
    """{names: cost} for the feasible subsets, each unit of which is paid for. -inf where it is unbounded."""
    costs = {}
    for size in range(len(problem.units) + 1):
        for units in itertools.combinations(problem.units, size):
            names = frozenset(unit.name for unit in units)
            is_allowed = names.issuperset(require) and names.isdisjoint(forbid)
            if is_allowed and all(len(names.intersection(group)) < 2 for group in problem.mutual_exclusions):
                costs[names] = _cost(problem, units)
    return {names: cost for names, cost in costs.items() if cost < math.inf}


def _cost(problem, units):
    """The variables are the sizes above their lower bounds."""

    def net(unit, name):
        return exact(unit.output_rates.get(name, 0)) - exact(unit.input_rates.get(name, 0))

    def either(own, default):
        return default if own is None else own

    least = [exact(unit.capacity_lower_bound) for unit in units]
    rows = []  # (coefficients, bound), for "at most"
    for at, unit in enumerate(units):
        upper = either(unit.capacity_upper_bound, problem.default_capacity_upper_bound)
        if upper is not None:
            rows.append(([Fraction(at == other) for other in range(len(units))], exact(upper) - least[at]))
    for material in problem.materials:
        sign = -1 if material.name in problem.raw_materials else 1
        row = [sign * net(unit, material.name) for unit in units]
        base = sum(rate * size for rate, size in zip(row, least, strict=True))
        is_used = any(material.name in (*unit.inputs, *unit.outputs) for unit in units)
        if is_used or not material.only_if_used:
            rows.append(([-rate for rate in row], base - exact(material.flow_rate_lower_bound)))
        upper = either(material.flow_rate_upper_bound, problem.default_flow_rate_upper_bound)
        if upper is not None:
            rows.append((row, exact(upper) - base))
    costs = [
        exact(unit.proportional_cost) - sum(exact(m.price) * net(unit, m.name) for m in problem.materials)
        for unit in units
    ]
    base = sum(exact(u.weight) + cost * size for u, cost, size in zip(units, costs, least, strict=True))
    return base + _criss_cross(rows, costs)


def _criss_cross(rows, costs):
    """The least cost over nonnegative variables, by Terlaky's criss-cross rule in exact fractions."""
    if any(bound < 0 and min(row, default=0) >= 0 for row, bound in rows):
        return math.inf
    table = [[-rate for rate in row] + [bound] for row, bound in rows if any(row)] + [[*costs, 0]]
    free, basic = list(range(len(costs))), list(range(len(costs), len(costs) + len(table) - 1))
    while True:
        faults = [(name, i, None) for i, name in enumerate(basic) if table[i][-1] < 0]
        faults += [(name, None, j) for j, name in enumerate(free) if table[-1][j] < 0]
        if not faults:
            return table[-1][-1]
        _, i, j = min(faults)
        if j is None:
            _, j = min(((name, j) for j, name in enumerate(free) if table[i][j] > 0), default=(0, None))
            if j is None:
                return math.inf
        else:
            _, i = min(((name, i) for i, name in enumerate(basic) if table[i][j] < 0), default=(0, None))
            if i is None:
                return -math.inf if _criss_cross(rows, [0] * len(costs)) == 0 else math.inf
        pivot = table[i][j]
        table[i] = [1 / pivot if k == j else -value / pivot for k, value in enumerate(table[i])]
        for row in table:
            if row is not table[i] and (factor := row[j]):
                row[j] = 0
                row[:] = [value + factor * other for value, other in zip(row, table[i], strict=True)]
        free[j], basic[i] = basic[i], free[j]


def alternatives(problem, costs, require=()):
    """(cost, names) of the subsets that are alternatives as docs/cost.md defines them, cheapest first."""
    by_name = {unit.name: unit for unit in problem.units}

    def counts(names, cost):
        wanted, strays = set(problem.products), set(names)
        for name in [*names] * len(names):
            made, used = by_name[name].output_rates, by_name[name].input_rates
            if any(made.get(m, 0) > used.get(m, 0) for m in wanted):
                strays.discard(name)
                wanted.update(m for m in used if used[m] > made.get(m, 0))
        strays.difference_update(require)
        if any(
            costs.get(names - part, math.inf) <= cost for part in [strays, *({s} for s in strays)] if part
        ):
            return False
        return not any(
            costs.get(names - {unit.name}, math.inf) + exact(unit.weight) <= cost
            for unit in map(by_name.get, names)
            if unit.weight >= 0 and not unit.capacity_lower_bound
        )

    return sorted((float(cost), sorted(names)) for names, cost in costs.items() if counts(names, cost))
