import openpyxl
import pandas
import pytest
from msgspec.structs import replace

import pns
from pns.options import Options
from pns.study.sweep import Sweep
from tests.sweeping import AUTO, HEATING, swept

DEMAND = "heat.flow_rate_lower_bound"


@pytest.fixture
def table(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "cases.csv").write_bytes(text.encode(encoding))
        return tmp_path / "cases.csv"

    return written


def values(source):
    return {result.id: result.scenario for result in swept(HEATING, scenarios=source)}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("scenario,gas.price,heat.demand\nlow,12.5,\nhigh,+10%,1500\n", "utf-8"),
        (
            "Prices 2030\r\n\r\nScenario;Gas price (€/MWh);heat.min\r\nlow;12,5 €;-\r\nhigh;+10 %;1.500\r\n",
            "cp1252",
        ),
        ("name\tgas.price\theat.demand\tcomment\nlow\t12.5\nhigh\t33\t1,500\tcold winter\n", "utf-16"),
    ],
)
def test_a_table_is_read_as_people_type_it(table, text, encoding):
    assert values(table(text, encoding)) == {
        "low": {"gas.price": 12.5, DEMAND: 100},
        "high": {"gas.price": 33, DEMAND: 1500},
    }


def test_a_single_column_may_have_decimal_commas(table):
    assert values(table("gas.price\n12,5\n13\n")) == {"1": {"gas.price": 12.5}, "2": {"gas.price": 13}}
    assert swept(HEATING, scenarios=table("require\nboiler; heat pump\n"))[0].required == [
        "boiler",
        "heat pump",
    ]


def test_a_row_of_empty_cells_is_the_model_unless_it_only_fills_space(table):
    def prices(text):
        return [scenario["gas.price"] for scenario in values(table(text)).values()]

    assert prices("gas.price,heat.demand\n,\n1,\n\n,\n") == [30, 1, 30]
    assert prices('gas.price\n1\n""\n2\n') == [1, 30, 2]
    assert prices(";\ngas.price;heat.demand\n1;\n;\n;\n") == [1]
    assert prices("scenario,gas.price\na,1\n,\nb,\n") == [1, 30]


def test_a_workbook_may_hold_the_scenarios_beside_other_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "inputs", "outputs"])
    sheet = book.create_sheet("Cases")
    for row in (["scenario", "gas.price"], [2030, 12.5], [2040, -0.1], [2050, "#DIV/0!"]):
        sheet.append(row)
    sheet["B3"].number_format = "0%"
    book.save(tmp_path / "plant.xlsx")
    assert values(tmp_path / "plant.xlsx") == {
        "2030": {"gas.price": 12.5},
        "2040": {"gas.price": 27},
        "2050": {},
    }


def test_dictionaries_and_data_frames_are_tables():
    rows = [{"scenario": "a", "gas.price": 5}, {"scenario": "b", "boiler.max": 50, "require": ["boiler"]}]
    expected = {
        "a": {"gas.price": 5, "boiler.capacity_upper_bound": None},
        "b": {"gas.price": 30, "boiler.capacity_upper_bound": 50},
    }
    frame = pandas.DataFrame(rows)
    assert (
        values(rows) == values(iter(rows)) == values(frame) == values(frame.set_index("scenario")) == expected
    )


def test_a_bad_row_costs_only_its_own_record(table):
    rows = [
        "cheap,,",
        "10%,,",
        "1,boilr,",
        "1,boiler,boiler",
        "1,,,7",
        "nan,,",
        '1,"boiler, heat pump",',
        "1,,boiler",
    ]
    *bad, both, pump = swept(HEATING, scenarios=table("\n".join(["gas.price,require,forbid", *rows])))
    causes = ["'cheap'", "needs its sign", "did you mean 'boiler'", "both required", "more cells", "'nan'"]
    for row, (result, cause) in enumerate(zip(bad, causes, strict=True), 2):
        assert result.status == "invalid"
        assert result.message.startswith(f"cases.csv: row {row}: ")
        assert cause in result.message
    assert both.units == both.required == ["boiler", "heat pump"]
    assert (pump.units, pump.forbidden) == (["heat pump"], ["boiler"])


def test_a_row_adds_its_rules_to_those_of_the_flags():
    rows = [{"require": "heat pump"}, {"forbid": "boiler"}]
    both, clash = swept(HEATING, Options(objective="cost", require=("boiler",)), scenarios=rows)
    assert both.units == ["boiler", "heat pump"]
    assert clash.status == "invalid"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenario,gas.prise\na,1\n", "cases.csv: .* did you mean 'gas.price'"),
        ("gas.price,requier\n1,boiler\n", "did you mean 'require'"),
        ("boiler.weight,boiler.fixed cost\n1,2\n", "two columns mean 'boiler.weight'"),
        ("gas.price (%)\n10\n", "in each cell"),
        ("gas.price\n", "no scenario"),
        ("", "no scenario"),
        ("1,2\n3,4\n", "no parameter"),
    ],
)
def test_a_fault_of_the_whole_table_is_refused(table, text, message):
    with pytest.raises(pns.UsageError, match=message):
        Sweep(HEATING, AUTO, scenarios=table(text))


def test_what_is_renamed_or_not_read_is_told(table):
    sweep = Sweep(HEATING, AUTO, scenarios=table("scenario,,gas.price\n3,x,1\n3,,2\n,,n/a\n"))
    assert [instance.id for instance in sweep.instances()] == ["3", "3#2", "3#3"]
    assert "column 2 has no header" in sweep.study.warnings[0]
    assert "two scenarios are called '3'" in sweep.study.warnings[1]
    assert "'n/a', as in row 4, keeps" in sweep.study.warnings[2]


@pytest.mark.parametrize("default", [None, 150])
@pytest.mark.parametrize("cell", ["unlimited", "No limit", "∞", float("inf")])
def test_an_upper_bound_may_be_taken_away(cell, default):
    model = replace(HEATING, default_capacity_upper_bound=default)
    scenario = {"heat pump.max": cell, "heat.demand": 400}
    (result,) = swept(model, scenarios=[scenario])
    assert result.objective == pns.solve(model.changed(scenario), objective="cost").objective == 11000


def test_an_unnamed_first_column_of_words_names_the_scenarios(table):
    assert values(table(",gas.price\nlow,10\nhigh,20\n")) == {
        "low": {"gas.price": 10},
        "high": {"gas.price": 20},
    }


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("boiler.fixed cost (kEUR)\n2\n", "the scale in 'boiler.fixed cost (kEUR)' is not applied"),
        ("heat.demand\n2 GWh\n", "the measurement unit in '2 GWh' is not converted"),
        ("gas.price\n€30\n$30\n", "different currencies"),
    ],
)
def test_a_measure_that_is_not_converted_is_told(table, text, told):
    assert told in Sweep(HEATING, AUTO, scenarios=table(text)).study.warnings[0]
