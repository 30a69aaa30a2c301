"""A model over several sheets, and what only a workbook can hold."""

import io

import openpyxl
import pytest
from msgspec.structs import replace
from openpyxl.styles import Font

from pns import Material, solve
from pns.formats.tables.cells import Percent
from pns.formats.tables.grids import grids_of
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
    "sheets",
    [
        {"Materials": "Our materials\n" + OWN_TABLE},
        {"Data": OWN_TABLE.replace("Material,Type,Price", ",Type,EUR/t")},
        {"Data": OWN_TABLE.replace("Material,Type,Price", "Good,Type,Price 2025")},
        {
            "Data": "Material,Purchase price,Selling price,Min,Max\n"
            "Raw materials\nwheat,210,,,7000\ngas,31.5\n"
            "Products\nbread,,,5000\nIntermediates\nbran,,-12"
        },
        {"More": f"{HEADER}\n{MATERIALS}"},
        {
            "Raw materials": "Name,Cost,Available\nwheat,210,7000\ngas,31.5",
            "Products": "Name,Demand\nbread,5000",
            "Prices": "bran,-12",
            "# notes": "anything,1",
        },
    ],
    ids=["materials", "no title", "other title", "sections", "same header", "three sheets"],
)
def test_materials_on_other_sheets(sheets):
    assert told(workbook(rows(f"{HEADER}\n{UNITS}"), **{k: rows(text) for k, text in sheets.items()})) == ""


def test_a_sheet_of_prices_and_a_sheet_of_exclusions():
    text = TABLE.replace(",210", ",").replace(",31.5", ",")
    book = workbook(rows(text), Prices=rows("Fuel,Price\nwheat,210\ngas,31.5"), Exclusions=[["mill", "oven"]])
    assert told(book, replace(BAKERY, mutual_exclusions=[["mill", "oven"]])) == ""


def test_a_price_list_makes_no_product_of_a_by_product():
    text = TABLE.replace("intermediates,bran,,,,,,-12", "")
    assert told(workbook(rows(text), Sales=rows("Product,Price\nbran,-12"))) == ""


def test_the_sheet_of_the_units_goes_before_another_and_two_others_may_not_differ():
    old, new = rows("material,price\ngas,20"), rows("material,price\ngas,40")
    assert "the 'price' of 'gas' in 'Old'!B2 is not read" in told(workbook(rows(TABLE), Old=old))
    book = workbook(rows(TABLE.replace(",31.5", ",")), Old=old, New=new)
    assert "is 40, but its 'price' is 20 in sheet 'Old': row 2" in refusal(book)
    assert solve(parsed(book)).objective == 37000


def test_sheets_columns_and_cells_that_are_not_read_are_told():
    table = rows("Interest,0.05\n" + TABLE.replace("price", "price,lifetime", 1))
    table[3] += [None, None, "ask Kim"]
    sums, secret = rows("material,price\nsteel,900"), rows("material,price\ngas,1")
    notes = told(workbook(table, Sums=sums, Secret=secret, hidden=["Secret"]))
    for part in ("the sheets 'Secret', 'Sums' are not read", "'lifetime'", "!B1 ('0.05')", "!K4 ('ask Kim')"):
        assert part in notes
    assert "the cell E8 ('3')" in told(TABLE + ",,,,3")
    assert "the cell I2 ('7')" in told(TABLE.replace("price", "price,demand", 1).replace("9000,", "9000,,7"))


def test_a_sheet_of_materials_may_capitalise_their_names():
    materials = rows(OWN_TABLE.replace("wheat", "Wheat").replace("bread", "BREAD"))
    assert "'Wheat' as 'wheat'" in told(workbook(rows(f"{HEADER}\n{UNITS}"), Materials=materials))


def test_rows_that_are_hidden_or_struck_through_are_read_and_told():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Plant=rows(TABLE))))
    book["Plant"].row_dimensions[2].hidden = True
    book["Plant"]["A3"].font = Font(strike=True)
    book["Plant"]["D2"].number_format = "0%"
    book.save(data := io.BytesIO())
    notes = told(data.getvalue())
    assert "hidden row 2 ('mill')" in notes
    assert "struck-through row 3 ('oven')" in notes
    assert [type(cell) for cell in grids_of(data.getvalue(), [])[0].rows[1][1][3:5]] == [Percent, int]


def test_a_sheet_past_a_limit_beside_the_model_is_only_told():
    assert "the sheet 'Hours' is not read" in told(workbook(rows(TABLE), Hours=[[*range(1, 1200)]]))


def test_the_sheet_is_chosen_by_name():
    book = workbook(North=rows(TABLE.replace("15000", "1")), South=rows(TABLE))
    assert "'North', 'South' each hold a table of units; choose one with --sheet" in refusal(book)
    assert told(book, sheet="south") == ""
    assert "did you mean 'South'" in refusal(book, sheet="Sout")


def test_merged_cells():
    table = rows(
        "Bakery\nunit,inputs,outputs,cost,,size,,price\n,,,fixed,variable,min,max\n"
        "mill,1.25 * wheat,flour,15000,4,100,9000\n,,0.25 * bran\n"
        "oven,0.8 * flour,bread,22000,6.5\n,2 * gas\n"
        "raw materials,wheat,,,,,7000,210\n,gas\nproducts,,bread,,,5000\nintermediates,bran,,,,,,-12"
    )
    merged = [
        "A1:H1",
        "A2:A3",
        "B2:B3",
        "C2:C3",
        "D2:E2",
        "F2:G2",
        "H2:H3",
        "A4:A5",
        "B4:B5",
        "D4:D5",
        "A6:A7",
        "C6:C7",
        "A8:A9",
        "H8:H9",
        "F10:G10",
    ]
    materials = [
        BAKERY.materials[0],
        Material("gas", 210),
        Material("bread", 0, 5000, 5000),
        BAKERY.materials[3],
    ]
    assert told(workbook(table, merged=merged), replace(BAKERY, materials=materials)) == ""
    assert "one merged cell lies under 'fixed cost', 'proportional cost'" in refusal(
        workbook(rows(TABLE), merged=["D2:E2"])
    )


@pytest.mark.parametrize(
    "error", ["#SPILL!", "#CALC!", "#N/A", "#BEZUG!", "#¡VALOR!", "#NV", "Err:502", "#####"]
)
def test_an_error_value_is_never_a_name(error):
    text = TABLE.replace("1.25 * wheat", error)
    for content in (text, workbook(rows(text))):
        assert f"row 2: the column 'inputs' holds the error {error}" in refusal(content)


def test_excels_escapes():
    text = TABLE.replace("0.8 * flour + ", "0.8 * flour_x000D__x000A_").replace("mill", "m_x0069_ll")
    assert told(workbook(rows(text))) == ""
