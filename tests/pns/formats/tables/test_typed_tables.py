"""One costed table, typed in many ways. Each is the same problem, or is told."""

import io
import itertools

import openpyxl
import pytest
from msgspec.structs import replace

from pns import InvalidProblemError, solve
from pns.formats.tables.grids import grids_of
from pns.formats.tables.headers import PHRASES, WORDS
from tests.pns.formats.samples import parsed, workbook
from tests.pns.formats.tables.bakery import (
    BAKERY,
    HEADER,
    MATERIALS,
    OWN_TABLE,
    TABLE,
    UNITS,
    refusal,
    rows,
    told,
)


@pytest.mark.parametrize(
    "form",
    [
        *("{r} x {m}", "{r}x {m}", "{r} X {m}", "{r} × {m}", "{r}·{m}", "{r}*{m}", "{r} {m}", "{r}{m}"),
        *("{m} * {r}", "{m} x {r}", "{m} x{r}", "{m}*{r}", "{m}: {r}", "{m}={r}", "{m} ({r})", "{m} [{r}]"),
        *("({r}) {m}", "{m} {r}", "{m} (x{r})"),
    ],
)
def test_spellings_of_a_rate(form):
    text = TABLE
    for rate, name in (("1.25", "wheat"), ("0.25", "bran"), ("0.8", "flour"), ("2", "gas")):
        text = text.replace(f"{rate} * {name}", form.format(r=rate, m=name))
    assert told(text) == ""
    assert told(text.replace(",", ";").replace(".", ",")) == ""


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("1.25 * wheat", "5/4 wheat", ""),
        ("1.25 * wheat", "1/0.8 * wheat", ""),
        ("0.25 * bran", "¼ bran", ""),
        ("0.8 * flour", "80% * flour", ""),
        ("0.8 * flour", "80% flour", "is read as 80% * 'flour'"),
        ("2 * gas", "gas (2)", "is read as 2 * 'gas'"),
        ("2 * gas", "2 MWh gas", "'2 MWh gas' is not converted"),
        ("2 * gas", "2MWh of gas", "is not converted"),
        ("2 * gas", "2 MWh/t * gas", "is not converted"),
        ("2 * gas", "gas (2 m³)", "is not converted"),
        ("0.8 * flour + 2 * gas", "0.8*flour+2*gas", ""),
        ("0.8 * flour + 2 * gas", "0.8 flour and 2 gas", ""),
        ("0.8 * flour + 2 * gas", "\"{'flour': 0.8, 'gas': 2}\"", ""),
        ("0.8 * flour + 2 * gas", '"0.8 * flour_x000D_\n2 * gas"', ""),
        (",,,\nraw", ",-,n/a,–\nraw", ""),
        ("gas,,,,,,", "gas,-,-,N/A,none,unlimited,", ""),
        ("products,,bread", "products,n/a,bread", ""),
        ("6.5,,,", "6.5,,∞,", ""),
        ("15000", "15000 EUR", ""),
        ("15000", '"USD 15,000"', ""),
        ("15000", "15'000.- CHF", ""),
        ("15000", "15k", ""),
        ("15000", "0.015 M€", ""),
        ("15000", "15000 €/yr", ""),
        ("31.5", "31.5 EUR/MWh", "is not converted"),
        *(("-12", text, "") for text in ("(12)", "$ (12.00)", "(€12)", "12-", "-$12", "$-12", "−12", "–12")),
        ("15000", "15000 p.a.", ""),
    ],
)
def test_cells(old, new, note):
    notes = told(TABLE.replace(old, new))
    assert note in notes if note else notes == ""


@pytest.mark.parametrize(
    "header",
    [
        "Process,Feeds,Products,Annual fixed cost,Variable cost,Min capacity,Max capacity,Unit price",
        "Technology,In,Out,Fixed cost [€/a],Variable cost [€/t],Capacity (min),Capacity (max),Price [€/t]",
        "Operating unit,Consumes,Produces,Cost (fixed),Cost (variable),Lower limit,Upper limit,Price per t",
        "name,inputs,outputs,fix_cost,prop_cost,minSize,maxSize,price_eur",
        "Unit,Input,Output,Fixed cost in EUR,Cost per t,Minimum,Capacity,Price EUR/t",
        "Unit,Inputs,Outputs,Cost,,Capacity,,Price\n,,,fixed,variable,min,max,",
        "Unit ID,Raw materials,Products,Annualised CAPEX,Variable O&M,LB,Rated capacity,Price",
        f"{HEADER}\n-,,,EUR/y,EUR/t,t/y,t/y,EUR/t",
    ],
)
def test_headers(header):
    assert told(TABLE.replace(HEADER, header)) == ""


def test_no_header_has_two_meanings():
    for word, phrases in PHRASES.items():
        for phrase in phrases.split(","):
            for words in itertools.product(*(choices.split("/") for choices in phrase.split())):
                assert WORDS[frozenset(words)] == word, words


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n{UNITS}\n{OWN_TABLE}",
        f"{HEADER}\n{UNITS}{OWN_TABLE.replace('Material', 'Good')}",
        f"{OWN_TABLE}\n{HEADER}\n{UNITS}",
        f"{HEADER}\n{UNITS}Raw material,Price,Supply\nwheat,210,7000\ngas,31.5\nProduct,Demand\nbread,5000\n"
        "Material,Price\nbran,-12",
        f"{HEADER}\n{UNITS}Raw materials\nwheat,,,,,,7000,210\ngas,,,,,,,31.5\nproducts,,bread,,,5000\n"
        "bran,,,,,,,-12",
        TABLE.replace("raw materials,gas", ",gas").replace("products", "Final products"),
        "".join(f"{index},{line}\n" for index, line in zip(["", *range(6)], TABLE.splitlines(), strict=True)),
        "unit,input 1,rate 1,input 2,rate 2,outputs,output rates,fixed cost,variable cost,min,max\n"
        "mill,wheat,1.25,,,flour; bran,1; 0.25,15000,4,100,9000\n"
        f"oven,flour,0.8,gas,2,bread,,22000,6.5\n{OWN_TABLE}",
        "name,type,inputs,outputs,fixed cost,variable cost,min,max,price\n"
        + UNITS.replace("mill,", "mill,unit,").replace("oven,", "oven,unit,")
        + "wheat,raw,,,,,,7000,210\ngas,raw,,,,,,,31.5\nbread,product,,,,,5000\nbran,waste,,,,,,,-12",
        "unit,inputs,outputs,fixed cost,variable cost,min,max,,material,type,price,min,max\n"
        + "".join(
            f"{left},{right}\n"
            for left, right in zip(
                [*UNITS.splitlines(), "," * 7, "," * 7], OWN_TABLE.splitlines()[1:], strict=True
            )
        ),
    ],
    ids=range(10),
)
def test_layouts(text):
    assert told(text) == ""


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"15000": "15000 EUR", "210": "$210"}, "'15000 EUR', '$210' are in different currencies"),
        ({"2 * gas": "2000 kWh gas", "31.5": "31.5 EUR/MWh"}, "'gas' has different measurement units"),
        ({"15000": "15M"}, "row 2: the fixed cost is '15M'"),
        ({"15000": "10-20"}, "row 2: the fixed cost is '10-20'"),
        ({"fixed cost": "Fix (kEUR)", "15000": "15 kEUR"}, "header says thousands or millions too"),
        ({"max": "Top capacity", "min": "Min. size", ",100,": ",some,"}, "row 2: the Min. size is 'some'"),
        ({"31.5": "tbd"}, "row 5: the price is 'tbd'"),
        ({"raw materials,gas": "raw materails,gas"}, "did you mean the keyword 'raw materials'"),
        (
            {"-12": "-12\nproducts,,bread,,,6000"},
            "row 8: the 'min' of 'bread' is 6000, but its 'min' is 5000",
        ),
        (
            {MATERIALS: OWN_TABLE.replace("Product", "Prodcut")},
            "unknown type 'Prodcut'; did you mean 'product'",
        ),
        ({MATERIALS: OWN_TABLE.replace("Price", "Cost")}, "the 'Cost' of 'bran' may be paid or earned"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_has_two_meanings_or_none_is_refused(changes, message):
    text = TABLE
    for old, new in changes.items():
        text = text.replace(old, new)
    assert message in refusal(text)


def test_doubts_are_told():
    assert "have different scales" in told(TABLE.replace("fixed cost", "cost (k€)"))
    assert "'15.000' is read with three decimals" in parsed(TABLE.replace("15000", "15.000")).notes[0].text
    free = replace(BAKERY, units=[replace(BAKERY.units[0], weight=0), BAKERY.units[1]])
    assert "'mill' is a dash, which is read as 0" in told(TABLE.replace("15000", "-"), free)
    assert told(TABLE.replace("15000", " $ -  "), free) == ""
    assert "read as a part of that unit" in told(
        TABLE.replace(" + 2 * gas,bread,22000,6.5", ",bread,22000,6.5\n,2 gas")
    )


@pytest.mark.parametrize(
    "names",
    [
        ("stream 1", "stream 2", "stream"),
        ("steam (10 bar)", "steam (40 bar)", "steam"),
        ("25 kg bags", "50 kg bags", "bags"),
        ("96% ethanol", "40% ethanol", "ethanol"),
        ("C18:0", "C18:1", "C18"),
        ("2-propanol", "2 x 4 lumber", "propanol"),
        ("oil and gas", "oil", "gas"),
        ("NA", "nil", "Na"),
    ],
)
def test_names_that_look_like_rates_stay_names(names):
    first, second, third = names
    text = f"unit,inputs,outputs\na,r,{first}\nb,{first},{second}\nc,{second},{third}\nd,{third},p\n"
    text += "products,p\nraw,r"
    assert [(unit.outputs, unit.output_rates) for unit in parsed(text).units[:3]] == [
        ((n,), None) for n in names
    ]


def test_a_material_may_be_named_like_a_header():
    problem = parsed("unit,inputs,outputs\nu,tariff + class,p\nraw materials,tariff\nraw,class\nproducts,,p")
    assert problem.raw_materials == ("tariff", "class")


def test_a_numbered_by_product_stays_a_by_product():
    problem = parsed(TABLE.replace("bread,22000", "bread + flour 2,22000"))
    assert problem.units[1].outputs == ("bread", "flour 2")
    assert "nothing uses 'flour 2'" in " ".join(solve(problem).warnings)


def test_a_column_of_words_under_a_loose_header_costs_the_weights_nothing():
    problem = parsed("unit,inputs,outputs,weight,capacity,type\nu,r,p,3,large,oven\nproducts,p\nraw,r")
    result = solve(problem)
    assert (result.objective, len(result.warnings)) == (3, 2)


def test_an_error_comes_with_the_warnings_that_may_explain_it():
    with pytest.raises(InvalidProblemError, match="no row names the products") as error:
        parsed(workbook(rows(f"{HEADER}\n{UNITS}"), Stuff=rows("what,kind of thing\nbread,product")))
    assert "the sheet 'Stuff' is not read" in error.value.warnings[0]


def test_the_rows_of_any_table():
    for text, mark in (
        ("a;b\n1,5;2", ","),
        ("a\tb\n1,5\t2", "."),
        ('a,b\n"1,5",2', "."),
        ("sep=|\na|b\n1,5|2", "."),
    ):
        (grid,) = grids_of(text.encode(), [])
        assert ([cells for _, cells in grid.rows], grid.usual_mark) == ([["a", "b"], ["1,5", "2"]], mark)
    assert grids_of(b"price\n1,5\n2", [])[0].rows[1] == (2, ["1,5"])


def test_the_example_workbook(pytestconfig):
    problem = parsed((pytestconfig.rootpath / "examples" / "plant.xlsx").read_bytes())
    result = solve(problem, objective="auto")
    assert (result.objective, result.warnings) == (pytest.approx(2_066_666.67), [])


def test_a_percentage_is_not_taken_for_an_amount_in_silence():
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows(TABLE))))
    cell = book.worksheets[1]["F2"]
    cell.value, cell.number_format = 0.4, "0%"
    book.save(data := io.BytesIO())
    warnings = solve(parsed(data.getvalue()), objective="cost").warnings
    assert any("40% in the column 'min' is read as the number 0.4" in warning for warning in warnings)


def test_a_placeholder_that_might_join_two_units_is_told():
    table = "unit,inputs,outputs,weight\nwell,{0},water,1\ndrain,air,{0},2\nproducts,,water\nraw,air"
    result = solve(parsed(table.format("none"), "plant.csv"))
    assert result.objective == 1
    assert any("'none' is read as nothing" in warning for warning in result.warnings)
    assert solve(parsed(table.format('"""none"""'), "plant.csv")).objective == 3


def test_what_one_unit_makes_for_another_is_no_multiple_of_a_raw_material():
    table = "unit,inputs,outputs,weight\nglue,ply,ply x 3,2\nsaw,ply x 3,door,1\nproducts,,door\nraw,ply"
    assert solve(parsed(table, "plant.csv")).objective == 3


def test_a_cost_that_cannot_be_read_is_not_said_to_be_missing():
    with pytest.raises(InvalidProblemError, match="some 22000") as error:
        parsed(TABLE.replace("22000", "some 22000"), "plant.csv")
    assert not error.value.warnings
