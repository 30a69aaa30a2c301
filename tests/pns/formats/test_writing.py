import json
from importlib.resources import files

import jsonschema
import networkx
import pytest
from msgspec.structs import replace

from pns import Material, Problem, Unit, UsageError
from pns.formats.native import File
from pns.formats.pgraph.graph import from_networkx, to_networkx
from pns.formats.reading import read
from pns.formats.writing import write
from tests.pns.formats.samples import AWKWARD_NAMES, PLAIN_NAMES, PLANT, in_order, random_problem

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "extension", ["json", "jsonl", "msgpack", "json.gz", "in", "pgsx", "csv", "tsv", "xlsx"]
)
def test_a_written_problem_reads_back_the_same(tmp_path, extension):
    path = tmp_path / f"plant.{extension}"
    for seed in range(25 if extension == "xlsx" else 150):
        problem = random_problem(seed, PLAIN_NAMES if extension == "in" else AWKWARD_NAMES)
        write(problem, path)
        again = read(path)
        assert (in_order(again), again.notes) == (in_order(problem), ()), seed
        assert [unit.name for unit in again.units] == [unit.name for unit in problem.units]


@pytest.mark.parametrize("extension", ["json", "msgpack", "csv", "xlsx"])
def test_control_characters_in_names_survive(tmp_path, extension):
    problem = Problem(name="a\tb", products=["p\n"], raw_materials=[], units=[Unit("\x1b\x00", [], ["p\n"])])
    write(problem, tmp_path / f"x.{extension}")
    assert read(tmp_path / f"x.{extension}") == problem


def test_names_that_the_solver_cannot_take_are_changed_and_kept_apart(tmp_path):
    for seed in range(50):
        problem = random_problem(seed, ["a b", "a_b", "a+b", "a,b", "a:b", "a=>b", "#a", "a\nb", "a_b_2"])
        with pytest.warns(UserWarning, match="names, which were changed"):
            write(problem, tmp_path / "plant.in")
        again = read(tmp_path / "plant.in")
        shape = [[(len(u.inputs), len(u.outputs), u.weight) for u in p.units] for p in (problem, again)]
        assert shape[0] == shape[1]
        assert {name for group in again.mutual_exclusions for name in group} <= {u.name for u in again.units}


def test_no_name_for_the_solver_starts_like_a_rate(tmp_path):
    units = [Unit("1st pass", ["2nd_seed", "n_2nd_seed"], [".5mm"])]
    with pytest.warns(UserWarning, match="'2nd_seed' to 'n_2nd_seed_2'"):
        write(Problem(products=[".5mm"], raw_materials=["2nd_seed"], units=units), tmp_path / "x.in")
    assert read(tmp_path / "x.in").units == (Unit("n_1st_pass", ("n_2nd_seed_2", "n_2nd_seed"), ("n_.5mm",)),)


MINIMUMS = [
    Material("éthanol", 0, 5, None, True),
    Material("corn", 0, 2),
    Material("straw", 0, 3, None, True),
]


@pytest.mark.parametrize("extension", ["json", "msgpack", "csv", "xlsx"])
def test_our_own_formats_hold_both_kinds_of_lower_bound(tmp_path, extension):
    write(problem := replace(PLANT, materials=MINIMUMS), tmp_path / f"plant.{extension}")
    assert in_order(read(tmp_path / f"plant.{extension}")) == in_order(problem)
    assert in_order(from_networkx(to_networkx(problem))) == in_order(problem)


@pytest.mark.parametrize("extension", ["in", "pgsx"])
def test_a_lower_bound_whose_meaning_changes_is_told(tmp_path, extension):
    with pytest.warns(UserWarning) as told:
        write(replace(PLANT, materials=MINIMUMS), tmp_path / f"plant.{extension}")
    eased, forced = (str(warning.message) for warning in told)
    assert "of 'corn' will hold only if" in eased
    assert "of 'éthanol' will always hold" in forced


@pytest.mark.parametrize("extension", ["in", "pgsx"])
def test_optional_products_stay_optional_by_a_demand_for_the_others(tmp_path, extension):
    with pytest.warns(UserWarning, match="each product was given 1.*may change the annual cost"):
        write(replace(PLANT, optional_products=["lignin"]), tmp_path / f"plant.{extension}")
    assert read(tmp_path / f"plant.{extension}").optional_products == ("lignin",)


@pytest.mark.parametrize(
    ("changes", "loss"),
    [
        (
            {"optional_products": ["lignin"], "materials": [Material("corn", 2)]},
            "'lignin' will be read as required",
        ),
        ({"products": ["éthanol", "lignin"], "materials": [Material("éthanol", 0, 5)]}, "read as optional"),
        ({"materials": [Material("corn", -1)]}, "-1 means 'default'"),
        ({"name": "other"}, "no longer 'other'"),
    ],
)
def test_what_studio_cannot_hold_is_told(tmp_path, changes, loss):
    with pytest.warns(UserWarning, match=loss):
        write(replace(PLANT, **changes), tmp_path / "plant.pgsx")


def test_no_cell_of_a_table_is_a_formula(tmp_path):
    units = [Unit(name, [name], ["p"]) for name in ("=1+1", "@a", "-a", "+a")]
    write(Problem(products=["p"], raw_materials=["=1+1"], units=units), tmp_path / "x.csv")
    assert (tmp_path / "x.csv").read_text().splitlines()[1:5] == [
        f'"""{unit.name}""","""{unit.name}""",p,1' for unit in units
    ]


def test_graphml_holds_the_network(tmp_path):
    write(PLANT, tmp_path / "plant.graphml")
    graph = networkx.read_graphml(tmp_path / "plant.graphml")
    for key in ("mutual_exclusions", "optional_products"):
        graph.graph[key] = json.loads(graph.graph[key])
    again = from_networkx(graph)
    assert (again.units, again.mutual_exclusions) == (PLANT.units, PLANT.mutual_exclusions)


def test_an_unknown_extension_writes_nothing(tmp_path):
    with pytest.raises(UsageError, match=r"\.pgsx"):
        write(PLANT, tmp_path / "plant.doc")
    assert not list(tmp_path.iterdir())


def test_the_schema_describes_the_problem_file(tmp_path):
    schema = json.loads(files("pns.formats").joinpath("problem.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for part, kind in (
        (schema, File),
        (schema["$defs"]["unit"], Unit),
        (schema["$defs"]["material"], Material),
    ):
        assert set(part["properties"]) == set(kind.__struct_encode_fields__)
    for seed in range(10):
        write(random_problem(seed, AWKWARD_NAMES), tmp_path / "x.json")
        validator.validate(content := json.loads((tmp_path / "x.json").read_bytes()))
    assert not validator.is_valid(content | {"products": []})
    assert not validator.is_valid(content | {"unit": []})
