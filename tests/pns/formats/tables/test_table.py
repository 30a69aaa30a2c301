import datetime

import pytest

from pns import InvalidProblemError
from tests.pns.formats.samples import PLANT, parsed, workbook

TABLE = """unit,inputs,outputs,weight
Mühle,corn,sugar,4.25
hydrolysis,straw,sugar + lignin,1250.5
fermenter,2.5 sugar,éthanol,3
products,,éthanol
raw materials,corn + straw
exclusion,Mühle + hydrolysis
"""
ROWS = [line.split(",") for line in TABLE.splitlines()]


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        TABLE.replace(",", ";").replace(".", ","),
        "sep=;\n" + TABLE.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
        TABLE.replace(",", "\t").replace("1250", "€ 1 250"),
        TABLE.replace("1250.5", '"1,250.5"').replace("4.25", "４．２５"),
        TABLE.replace("sugar + lignin", '"sugar, lignin"').replace("corn + straw", '"corn;\nstraw"'),
        TABLE.replace("2.5 sugar", "2.5 * sugar"),
        TABLE.replace(" + ", "|"),
        TABLE.replace("sugar + lignin", "\"['sugar', 'lignin']\"").replace("products,,", "products,[],"),
        "Inputs and outputs of our plant\n,,,\n" + TABLE + ",,,\n# draft\n" + TABLE.splitlines()[0],
        TABLE.replace("unit,inputs,outputs,weight", " Operating Unit , INPUT,Outputs,Fixed cost (EUR),Notes"),
        "Products:,éthanol\nRaw materials,corn,straw\n"
        + "".join(TABLE.splitlines(True)[i] for i in (0, 1, 2, 3, 6)),
        "\n".join(",".join(["", *reversed([*row, "", ""][:4])]) for row in ROWS),
    ],
)
def test_ways_to_type_the_table(text):
    problem = parsed(text, "plant.csv")
    assert (problem, problem.notes) == (PLANT, ())


def test_products_and_raw_materials_may_have_columns():
    problem = parsed("unit,inputs,outputs,products,raw materials\nu,a + b,p,p,a\n,,,,b\n")
    assert (problem.products, problem.raw_materials) == (("p",), ("a", "b"))


def test_names_with_commas_signs_and_numbers_stay_whole():
    problem = parsed(TABLE.replace("sugar + lignin", '"1,3-butadiene, NAD+ + 2 inch pipe"'))
    assert problem.units[1].outputs == ("1,3-butadiene", "NAD+", "2 inch pipe")


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("weight", "capex", "'capex' is not read, and with no column 'weight' every unit weighs 1"),
        (",4.25", ",", "'Mühle' has no weight"),
        ("products,", "Total,,,1257.75\nproducts,", "'Total' has no inputs or outputs"),
    ],
)
def test_what_is_not_read_is_told(old, new, note):
    (only,) = parsed(TABLE.replace(old, new)).notes
    assert note in only.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("weight", "wieght"), "row 1: unknown column 'wieght'; did you mean 'weight'"),
        (TABLE.replace("weight", "weight,cost"), "both mean 'weight'"),
        (TABLE.replace("4.25", "4,25"), "row 2: '25' is beyond the last column"),
        (TABLE.replace("4.25", "n/a"), "row 2: the weight is 'n/a'"),
        (TABLE.replace("4.25", "4").replace("1250.5", '"1,250"'), "row 3: .*decimals or thousands"),
        (TABLE.replace(",", ";").replace("4.25", "4").replace("1250.5", "1.250"), "decimals or thousands"),
        (TABLE.replace("sugar + lignin", "2 ash + 3 ash"), "row 3: .*one material or two"),
        (TABLE.replace("sugar + lignin", "sugar+lignin"), "row 3: .*spaces around the +"),
        (TABLE.replace("corn + straw", "corn+straw"), "row 6: .*one name or several"),
        (TABLE.replace("fermenter", "Mühle"), "row 4: unit 'Mühle' is named twice, first in row 2"),
        (TABLE.replace("fermenter", "product"), "row 4: .*double quotes"),
        (TABLE.replace("fermenter", ""), "row 4: the unit has no name"),
        (TABLE.replace("straw,sugar", '"straw,sugar'), "row 3: not valid CSV"),
        (TABLE.replace("products,,éthanol", ""), "no row names the products"),
        ("a,b\n1,2", "no header row"),
    ],
    ids=lambda value: value[-12:],
)
def test_errors(text, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text, "plant.csv")


def test_a_workbook_is_searched_for_its_table():
    rows = [["Our plant", datetime.date(2020, 1, 1)], [], *([None, *row] for row in ROWS)]
    assert parsed(workbook([["read me"]], rows)) == PLANT
    with pytest.raises(InvalidProblemError, match="each hold a table"):
        parsed(workbook(ROWS, ROWS))


@pytest.mark.parametrize(
    ("cell", "cause"), [("=2*2", "formula"), ("#REF!", "error"), (datetime.date(2020, 4, 25), "date")]
)
def test_a_cell_without_a_usable_value_is_refused(cell, cause):
    with pytest.raises(
        InvalidProblemError, match=f"sheet 'Sheet1': row 8: the column 'weight' holds .*{cause}"
    ):
        parsed(workbook([*ROWS, ["press", "corn", "oil", cell]]))
