"""Currencies that a workbook shows only through the number formats of its cells."""

import io

import openpyxl
import pytest

from pns import solve
from pns.formats.tables.measures import currency_of_format
from tests.pns.formats.samples import parsed

EURO, POUND = "#,##0.00\\ [$€-407]", '"£"#,##0'
PLANT = [
    ["unit", "inputs", "outputs", "fixed cost", "proportional cost"],
    ["kiln", "clay", "brick", 900, 2],
    ["press", "clay", "brick", 800, 3],
    ["raw", "clay"],
    ["products", None, "brick"],
]
MATRIX = [["ward", "A", "B"], ["x", 1, 1], ["y", 1, 0], ["cost", 900, 800]]


def solved(rows, objective="weight", **formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in formats.items():
        book.active[address].number_format = number_format
    book.save(data := io.BytesIO())
    result = solve(parsed(data.getvalue()), objective=objective)
    return result.objective, " ".join(warning for warning in result.warnings if "currencies" in warning)


@pytest.mark.parametrize(
    ("number_format", "currency"),
    [
        (EURO, "EUR"),
        (POUND, "GBP"),
        ("[$CHF]\\ #,##0", "CHF"),
        ("#,##0\\ \\F\\t", "HUF"),
        ("$#,##0_);[Red]($#,##0)", "$"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "$"),
        ('0.00 "€/t"', "EUR"),
        ("_-* #,##0\\ _€_-", ""),  # a space as wide as the sign
        ("[$-409]0.00", ""),
        ('0 "kg"', ""),
        ("0.00E+00", ""),
        ("General", ""),
    ],
)
def test_the_currency_of_a_format(number_format, currency):
    assert currency_of_format(number_format) == currency


def test_fixed_costs_in_two_currencies_are_told_with_their_cells():
    weight, told = solved(PLANT, D2=EURO, D3=POUND)
    assert weight == 800
    assert "D2 in EUR" in told and "D3 in GBP" in told


def test_other_money_is_told_only_where_it_counts():
    assert solved(PLANT, D2=EURO, E3=POUND) == (800, "")
    assert "E3 in GBP" in solved(PLANT, "cost", D2=EURO, E3=POUND)[1]


def test_a_format_is_compared_with_the_header():
    rows = [["unit", "inputs", "outputs", "fixed cost (EUR)", "proportional cost"], *PLANT[1:]]
    assert "D3 in GBP" in solved(rows, D3=POUND)[1]
    assert solved(rows, D3=EURO) == (800, "")


def test_one_currency_and_a_cell_that_is_not_read_give_no_warning():
    rows = [[*PLANT[0], "notes"], [*PLANT[1], 770], *PLANT[2:]]
    assert solved(rows, "cost", D2=EURO, D3='0 "EUR"', F2=POUND)[1] == ""


def test_the_costs_of_a_matrix():
    weight, told = solved(MATRIX, B4=EURO, C4=POUND)
    assert weight == 900
    assert "B4 in EUR" in told and "C4 in GBP" in told
