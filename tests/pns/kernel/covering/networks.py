"""Random problems that are too large for brute force, and large enough to reach all parts of the kernel."""

from msgspec.structs import replace

from pns import Problem, Unit


def tangled(rng, units, *, lightest=1, exclusions=0):
    """No layers, many cycles, and a few materials that many units use."""
    materials = [f"m{i}" for i in range(units // 3 + 4)]
    made = materials[2:]

    def some(among):
        return [rng.choice(among[:6] if rng.random() < 0.2 else among) for _ in range(rng.randint(1, 3))]

    heaviest = rng.choice([2, 10, 100])
    return Problem(
        products=made[-4:-1],
        optional_products=made[-1:],
        raw_materials=materials[:2],
        units=[
            Unit(
                f"u{i}",
                some(materials),
                some(made),
                rng.randint(lightest if rng.random() < 0.1 else 1, heaviest),
            )
            for i in range(units)
        ],
        mutual_exclusions=[
            [f"u{i}" for i in rng.sample(range(units), rng.randint(2, 4))] for _ in range(exclusions)
        ],
    )


def deep(rng, stages, *, width=2, recycles=0.0, lightest=1):
    """A long and thin plant, whose units may skip a stage or two and send something back."""

    def material(stage):
        return f"m{stage}_{rng.randrange(width)}" if stage > 0 else "raw"

    units = []
    for stage in range(1, stages + 1):
        for place in range(2 * width):
            inputs = [material(stage - rng.choice([1, 1, 2, 3])) for _ in range(rng.choice([1, 1, 1, 2]))]
            outputs = [f"m{stage}_{place % width}"]
            if stage > 2 and rng.random() < recycles:
                outputs.append(material(stage - rng.randint(1, 2)))
            weight = rng.randint(lightest if rng.random() < 0.1 else 1, 9)
            units.append(Unit(f"u{len(units)}", inputs, outputs, weight))
    return Problem(products=[f"m{stages}_0"], raw_materials=["raw"], units=units)


def covering(rows, weights, exclusions=()):
    outputs = [[] for _ in weights]
    for i, row in enumerate(rows):
        for j in row:
            outputs[j].append(f"r{i}")
    return Problem(
        products=[f"r{i}" for i in range(len(rows))],
        raw_materials=["raw"],
        units=[Unit(f"c{j}", ["raw"], outputs[j], weight) for j, weight in enumerate(weights)],
        mutual_exclusions=[[f"c{j}" for j in group] for group in exclusions],
    )


def random_covering(rng, rows, columns, per_row, heaviest):
    weights = [rng.randint(1, heaviest) for _ in range(columns)]
    return covering([rng.sample(range(columns), per_row) for _ in range(rows)], weights)


def side_by_side(problems):
    """One problem made of several that share nothing."""

    def named(field):
        return [f"{at}:{name}" for at, problem in enumerate(problems) for name in getattr(problem, field)]

    def renamed(at, names):
        return [f"{at}:{name}" for name in names]

    return Problem(
        products=named("products"),
        optional_products=named("optional_products"),
        raw_materials=named("raw_materials"),
        units=[
            Unit(f"{at}:{unit.name}", renamed(at, unit.inputs), renamed(at, unit.outputs), unit.weight)
            for at, problem in enumerate(problems)
            for unit in problem.units
        ],
        mutual_exclusions=[
            renamed(at, group) for at, problem in enumerate(problems) for group in problem.mutual_exclusions
        ],
    )


def reweighted(problem, change):
    return replace(problem, units=[replace(unit, weight=change(unit.weight)) for unit in problem.units])


def linked_triangles(rng, count):
    """A vertex cover that no tree closes without clique cuts."""
    rows = [[3 * at + a, 3 * at + b] for at in range(count) for a, b in ((0, 1), (1, 2), (0, 2))]
    rows += [[3 * at, 3 * at + 4] for at in range(count - 1)]
    return covering(rows, [rng.randint(8, 12) for _ in range(3 * count)])


def sparse(rng, units, *, reversible=0.0):
    """Chains, trees and loops with few arcs and many ties, in which every reduction finds something to do."""
    materials = [f"m{i}" for i in range(rng.randint(units // 3 + 1, 2 * units // 3 + 2))]
    weights = rng.choice([[1], [1, 1, 2], [0, 1, 2], [0, 0, 1, 5], range(1, 10)])
    steps, exclusions = [], []
    while len(steps) < units:
        place = len(steps) % len(materials) if rng.random() < 0.8 else rng.randrange(len(materials))
        later = materials[place + 1 : place + 4] if rng.random() < 0.85 else materials
        inputs = rng.sample(later, min(len(later), rng.choice([0, 1, 1, 1, 2, 2])))
        outputs = [materials[place], *rng.sample(materials, rng.random() < 0.15)]
        steps.append(Unit(f"u{len(steps)}", inputs, outputs, rng.choice(weights)))
        if inputs and rng.random() < reversible:
            steps.append(Unit(f"u{len(steps)}", outputs, inputs, rng.choice(weights)))
            exclusions.append([steps[-1].name, steps[-2].name])
    if reversible:
        exclusions += [[unit.name for unit in rng.sample(steps, 3)] for _ in range(rng.randint(0, 2))]
    products = {materials[0], *rng.sample(materials, rng.randint(0, len(materials) // 3))}
    return Problem(products=sorted(products), raw_materials=[], units=steps, mutual_exclusions=exclusions)


def expressions(rng, classes):
    """An e-graph: each unit makes one class of expressions from a few others."""
    units = [Unit(f"leaf{at}", [], [f"c{at}"], rng.randint(1, 9)) for at in range(classes - 5, classes)]
    for at in range(classes - 5):
        parts = [f"c{rng.randrange(max(at - 1, 0), min(at + 12, classes))}" for _ in range(4)]
        for _ in range(rng.randint(2, 5)):
            units.append(Unit(f"u{len(units)}", rng.sample(parts, 2), [f"c{at}"], rng.randint(0, 4)))
    return Problem(products=["c0", "c1", "c2"], raw_materials=[], units=units)


def vertex_cover(rng, vertices, edges, heaviest=1, widest=2):
    """With `widest` above 2, some edges have more ends."""
    rows = [rng.sample(range(vertices), rng.choice([2, rng.randint(2, widest)])) for _ in range(edges)]
    problem = covering(rows, [rng.randint(1, heaviest) for _ in range(vertices)])
    return replace(problem, units=[unit for unit in problem.units if unit.outputs])


def dominating_set(rng, width, height):
    """Of a grid from which some links are missing."""
    rows = {(x, y): [x * height + y] for x in range(width) for y in range(height)}
    for (x, y), row in rows.items():
        for other in ((x + 1, y), (x, y + 1)):
            if other in rows and rng.random() < 0.9:
                row.append(rows[other][0])
                rows[other].append(row[0])
    return covering(list(rows.values()), [1] * len(rows))


def with_side_steps(rng, problem):
    """Some units of a covering problem need another's output, or exclude another."""
    products, names = list(problem.products), [unit.name for unit in problem.units]
    inner = rng.sample(products, len(products) // 5)
    units = [
        replace(unit, inputs=(rng.choice(inner),)) if inner and rng.random() < 0.2 else unit
        for unit in problem.units
    ]
    return replace(
        problem,
        products=[product for product in products if product not in inner],
        units=units,
        mutual_exclusions=[rng.sample(names, 2) for _ in range(rng.randint(0, 2))],
    )
