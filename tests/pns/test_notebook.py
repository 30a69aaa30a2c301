from html.parser import HTMLParser

from pns import Material, Problem, Unit, solve
from pns.notebook import MOST_ROWS, batch_html
from pns.queue.messages import BatchStatus
from pns.result import Result

KILN = Unit("kiln", ["ore"], ["lime"], 12000, input_rates={"ore": 2}, proportional_cost=1.5)
MATERIALS = [Material("ore", price=3), Material("lime", flow_rate_lower_bound=4000)]


class Tables(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.rows = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag in ("tr", "caption"):
            self.rows.append([])

    def handle_data(self, data):
        self.rows[-1].append(data)


def lime_works(*units, name="lime works"):
    return Problem(name=name, products=["lime"], raw_materials=["ore"], units=units, materials=MATERIALS)


def test_a_result_shows_its_cost_by_unit_and_material():
    rows = Tables(solve(lime_works(KILN), objective="cost")._repr_html_()).rows
    assert ["annual cost", "42,000"] in rows
    assert ["kiln", "4,000", "12,000", "6,000"] in rows
    assert ["ore", "8,000", "-8,000", "24,000"] in rows


def test_an_unproved_result_shows_its_bound_and_gap():
    result = Result(status="feasible", objective=2000, bound=1900, units=["b", "a"], start_order=["a", "b"])
    rows = Tables(result._repr_html_()).rows
    assert rows[2:] == [
        ["weight", "2,000"],
        ["lower bound", "1,900"],
        ["gap", "5%"],
        ["units", "b, a"],
        ["start order", "a, b"],
    ]


def test_a_large_problem_shows_only_its_first_units():
    problem = lime_works(KILN, *(Unit(f"u{n}", ["ore"], ["lime"]) for n in range(2000)))
    rows = Tables(problem._repr_html_()).rows
    assert [f"2,001 units (the first {MOST_ROWS})"] in rows
    assert ["kiln", "2 ore", "lime", "12,000", "1.5"] in rows
    assert len(rows) < 2 * MOST_ROWS


def test_names_stay_text():
    name = "<img src=x> &amp; $a$"
    problem = lime_works(Unit(name, ["ore"], ["lime"]), name=name)
    result = solve(problem, objective="cost", best=2)
    status = BatchStatus("b", "running", 0, 9, 1, {"optimal": 1}, 0, 1.0, None)
    for html in (problem._repr_html_(), result._repr_html_(), batch_html(name, status, [result])):
        tables = Tables(html)
        assert "img" not in tables.tags
        assert any(name in row for row in tables.rows)
