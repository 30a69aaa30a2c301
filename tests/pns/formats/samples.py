"""Small problems, and ways to read them from text."""

import io
import random

import openpyxl
from msgspec.structs import replace

from pns import Material, Problem, Unit
from pns.formats.files.sources import Instance
from pns.formats.reading import parse
from pns.options import Options

PLANT = Problem(
    name="plant",
    products=["éthanol"],
    raw_materials=["corn", "straw"],
    units=[
        Unit("Mühle", ["corn"], ["sugar"], 4.25),
        Unit("hydrolysis", ["straw"], ["sugar", "lignin"], 1250.5),
        Unit("fermenter", ["sugar"], ["éthanol"], 3, input_rates={"sugar": 2.5}),
    ],
    mutual_exclusions=[["Mühle", "hydrolysis"]],
)
PLAIN_NAMES = ["a", "B", "é", "H₂O", "a-b", "e5", "x2", "x.y", "materials", "products", "unit", "M1", "O1"]
AWKWARD_NAMES = [
    *(*PLAIN_NAMES, "2", "1e5"),
    *("2 a", " a ", "a + B", "NAD+", "1,3-butadiene", 'x, "y"', "=SUM(A1)", "<b>&amp;", "a;b", "-", "# a"),
    *(
        "3 * a",
        "a\\n",
        "a: b => c",
        "TRUE",
        "#N/A",
        "raw materials",
        "a b",
        "a_b",
        "1,234",
        "€",
        "a|B",
        "a+B",
        "[]",
        *("none", "a (2)", "a 2", "a: 2", "a and B", "a_x0041_", "Err:502", "feedstock", "material", "price"),
    ),
]
NUMBERS = [0, 1, 2, 7, 0.1, 1.234, 1 / 3, 1e-9, 2.5e20, 10**15 + 1]


def parsed(content, name="plant", **options):
    return parse(
        Instance(name, content.encode() if isinstance(content, str) else content), Options(**options)
    )


def workbook(*sheets, merged=(), hidden=(), **titled):
    """Sheets as lists of rows. `merged` holds ranges on the first."""
    book = openpyxl.Workbook()
    for title, rows in (*((None, rows) for rows in sheets), *titled.items()):
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[1].merge_cells(cells)
    book.save(data := io.BytesIO())
    return data.getvalue()


def random_problem(seed, names):
    """With flow data, and a demand for just the required products, as P-graph files have it."""
    draw = random.Random(seed)
    materials, unit_names = draw.sample(names, 8), draw.sample(names, 5)

    def side():
        chosen = draw.sample(materials, draw.randint(0, 3))
        return chosen, {name: rate for name in chosen if (rate := draw.choice(NUMBERS[:-1])) != 1} or None

    def bound():
        return draw.choice([None, None, *NUMBERS])

    units = []
    for name in unit_names:
        (inputs, input_rates), (outputs, output_rates) = side(), side()
        weight, cost = (draw.choice([*NUMBERS, -1, -2.5]) for _ in range(2))
        units.append(
            Unit(name, inputs, outputs, weight, input_rates, output_rates, cost, bound() or 0, bound())
        )
    return Problem(
        name="plant",
        products=materials[:2],
        optional_products=materials[2 : draw.randint(2, 3)],
        raw_materials=materials[3 : draw.randint(3, 5)],
        units=units,
        mutual_exclusions=[draw.sample(unit_names, draw.randint(2, 3)) for _ in range(draw.randint(0, 2))],
        materials=[Material(name, draw.choice(NUMBERS), 1.5, bound()) for name in materials[:2]]
        + [Material(name, draw.choice([2, -0.5]), 0, bound()) for name in materials[2 : draw.randint(2, 8)]],
        default_flow_rate_upper_bound=bound(),
        default_capacity_upper_bound=bound(),
    )


def in_order(problem):
    """The order of the materials' data and of the units means nothing."""
    by_name = {"key": lambda item: item.name}
    return replace(
        problem, materials=sorted(problem.materials, **by_name), units=sorted(problem.units, **by_name)
    )
