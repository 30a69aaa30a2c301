"""Writes examples/plant.xlsx: the steam and power supply of a paper mill. All figures are illustrative."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

UNITS = [
    ["Unit", "Inputs", "Outputs", "Fixed cost (EUR/y)", "Proportional cost (EUR)", "Min", "Max", "Notes"],
    ["gas boiler", "1.1 * gas", "steam", 40_000, 1.5, None, 35_000, "size in MWh of steam a year"],
    ["gas turbine", "3.2 * gas", "power + 1.7 * steam", 290_000, 7, 3_000, 12_000, "size in MWh of power"],
    ["chipper", "wood", "0.95 * chips", 30_000, 8, None, None, "size in tonnes of wood"],
    ["wood boiler", "0.36 * chips", "steam + 0.01 * ash", 380_000, 5, 8_000, 24_000, "size in MWh of steam"],
    [
        "heat pump",
        "0.4 * power + 0.6 * waste heat",
        "steam",
        150_000,
        2,
        None,
        20_000,
        "size in MWh of steam",
    ],
    ["electric boiler", "1.02 * power", "steam", 35_000, 1, None, 30_000, "size in MWh of steam"],
    ["grid connection", "grid", "power", 25_000, 2, None, 40_000, "size in MWh of power"],
]
MATERIALS = [
    ["Material", "Type", "Price (EUR)", "Min", "Max", "Notes"],
    ["gas", "raw material", 40, None, None, "MWh"],
    ["wood", "raw material", 70, None, 9_000, "tonnes; the forests nearby yield no more"],
    ["grid", "raw material", 110, None, None, "MWh of bought electricity"],
    ["waste heat", "raw material", 0, None, 9_000, "MWh, from the dryers"],
    ["steam", "product", None, 30_000, None, "MWh; Min is the mill's demand"],
    ["power", "product", None, 8_000, None, "MWh; Min is the mill's demand"],
    ["ash", "intermediate", -60, None, None, "tonnes; a negative price is a fee for disposal"],
]


def add_sheet(book: Workbook, title: str, rows: list[list[object]]) -> None:
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    for number, (head, *cells) in enumerate(sheet.columns, 1):
        head.font, head.fill = Font(bold=True), PatternFill("solid", fgColor="DDE6F0")
        if any(isinstance(cell.value, (int, float)) for cell in cells):
            head.alignment = Alignment(horizontal="right")
        for cell in cells:
            if isinstance(cell.value, int):
                cell.number_format = "#,##0"
        longest = max(len(str(cell.value or "")) for cell in (head, *cells))
        sheet.column_dimensions[get_column_letter(number)].width = longest + 4
    sheet.freeze_panes = "B2"


if __name__ == "__main__":
    book = Workbook()
    book.remove(book.active)
    add_sheet(book, "Units", UNITS)
    add_sheet(book, "Materials", MATERIALS)
    book.properties.creator = "pnsbatch"
    book.save(Path(__file__).parents[1] / "examples" / "plant.xlsx")
