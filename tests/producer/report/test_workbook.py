import shutil
from pathlib import Path

import openpyxl
import pytest

from pns import UsageError
from pns.answer import answer
from pns.formats.files.sources import Library
from pns.options import Options
from pns.result import Cost, Flows
from pns_producer.report import sheets, workbook
from pns_producer.report.rebuild import compare_runs, report_run
from tests.command import pns
from tests.records import record, write_folder

EXAMPLES = Path(__file__).parents[3] / "examples"


def tables(path):
    """Each sheet's rows, by their headings."""
    rows = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    return {
        title: [dict(zip(head, row, strict=True)) for row in body] for title, (head, *body) in rows.items()
    }


def exported(folder, results, **options):
    write_folder(folder, results, **options)
    return tables(report_run(folder, folder / "answers.xlsx")[0])


def test_the_costs_of_units_and_materials_add_up_to_the_objective(tmp_path):
    options = {"objective": "auto", "best": 2}
    library = Library([EXAMPLES / name for name in ("biogas.in", "district-heating.json", "ethanol.json")])
    book = exported(tmp_path, [answer(instance, Options(**options)) for instance in library], **options)
    *costed, weighed = book["Instances"]
    assert [row["minimised"] for row in book["Instances"]] == ["cost", "cost", "weight"]
    for instance in costed:
        parts = [row["cost"] for row in book["Units"] + book["Materials"] if row["id"] == instance["id"]]
        assert sum(parts) == pytest.approx(instance["objective"], rel=1e-12)
    [biogas] = [row for row in book["Materials"] if row["material"] == "biogas"]
    assert (biogas["made"], biogas["consumed"], biogas["net flow"]) == pytest.approx((13140, 13140, 0))
    assert ", ".join(row["unit"] for row in book["Units"] if row["id"] == "ethanol.json") == weighed["units"]
    assert [(row["rank"], row["objective"]) for row in book["Alternatives"][-2:]] == [(1, 49), (2, 51)]


def test_text_stays_text(tmp_path):
    names = ["=1+1", "+SUM(A1)", "@x", "#N/A", "007", "1e5", "2024-01-05", "TRUE", "H₂O", " lead", "a\nb"]
    odd = {"bell\x07": "bell\\x07", "_x0041_": "_x005F_x0041_"}  # Excel reads the latter as _x0041_
    results = [
        record("=cmd()", objective=10**17 + 1, units=[*names, *odd]),
        record("long", "invalid", message="𝛼" * 40_000),
    ]
    book = exported(tmp_path, results)
    assert [row["unit"] for row in book["Units"]] == [*names, *odd.values()]
    assert book["Instances"][0]["objective"] == "100000000000000001"
    assert len(book["Instances"][1]["message"].encode("utf-16-le")) <= 2 * sheets.LONGEST_CELL
    opened = openpyxl.load_workbook(tmp_path / "answers.xlsx")
    assert {cell.data_type for sheet in opened for row in sheet for cell in row} == {"s", "n"}


def test_an_unproved_record_has_its_gap_and_limit(tmp_path):
    slow = record("slow", "feasible", 200, bound=150, units=["b", "a"], start_order=["a", "b"], time_limit=60)
    book = exported(tmp_path, [slow])
    assert (book["Instances"][0]["gap"], book["Instances"][0]["time limit"]) == (0.25, 60)
    assert [row["start order"] for row in book["Units"]] == [2, 1]


def test_a_full_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 6)
    book = exported(tmp_path, [record("a", objective=1, units=list("abcdefg"))])
    assert [[row["unit"] for row in book[title]] for title in ("Units", "Units 2")] == [
        list("abcde"),
        list("fg"),
    ]


def test_too_many_records_and_several_folders_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_RECORDS", 1)
    with pytest.raises(UsageError, match="has 2 records"):
        exported(tmp_path, [record("a"), record("b")])
    with pytest.raises(UsageError, match="one folder"):
        compare_runs([tmp_path, tmp_path], tmp_path / "answers.xlsx")
    assert not list(tmp_path.glob("*answers*"))


def test_a_folder_of_release_1_0_gives_a_workbook(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "version-1", tmp_path / "old")
    done = pns("report", folder, "--out", tmp_path / "old.xlsx")
    assert done.returncode == 0, done.stderr
    assert sorted(row["status"] for row in tables(tmp_path / "old.xlsx")["Instances"])[-2:] == ["optimal"] * 2


def test_costs_that_a_record_lacks_are_empty_and_not_zero(tmp_path):
    old = record("old", objective=9, units=["mill"], flows=Flows({"mill": 2}, {"corn": -2}, Cost(4, 0, 5, 0)))
    book = exported(tmp_path, [old], objective="cost")
    assert (book["Units"][0]["size"], book["Units"][0]["cost"], book["Materials"][0]["made"]) == (
        2,
        None,
        None,
    )
    assert book["About"][-1]["value"] == workbook.OLD_RECORDS
