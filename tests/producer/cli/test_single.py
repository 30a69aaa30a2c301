"""The commands that work in their own process: solve, reduce, structures and generate."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.command import PNS, pns

EXAMPLES = Path(__file__).parents[3] / "examples"
ETHANOL = EXAMPLES / "ethanol.json"
LINE = json.dumps(json.loads(ETHANOL.read_text()))
UNMADE = json.dumps(
    {"products": ["P"], "raw_materials": [], "units": [{"name": "u", "inputs": ["X"], "outputs": ["P"]}]}
)


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def lines(done):
    return [" ".join(line.split()) for line in done.stdout.splitlines()]


def test_solve_prints_for_a_person_and_draws(tmp_path):
    done = pns("solve", ETHANOL, "--best", 2, "--draw", tmp_path / "plant.png")
    assert (done.returncode, done.stderr.count("Warning"), "'sugar cane'" in done.stderr) == (0, 1, True)
    assert lines(done)[0] == "ethanol: optimal, weight 49"
    assert {
        "hydrolysis 19 straw -> sugar, lignin",
        "Raw materials used: straw",
        "By-products: CO2, stillage",
        "2 51 dry mill, gas boiler, fermenter, distillation, molecular sieve",
    } <= set(lines(done))
    assert (tmp_path / "plant.png").read_bytes().startswith(b"\x89PNG")


def test_solve_prints_sizes_flows_and_the_cost_split():
    done = pns("solve", EXAMPLES / "district-heating.json", "--objective", "cost")
    assert lines(done)[0].startswith("district-heating: optimal, annual cost ")
    assert any(line.startswith("heat 50,000 ") for line in lines(done))
    assert any(line.startswith("fixed costs ") for line in lines(done))


def test_every_example_is_solved():
    done = pns("solve", EXAMPLES, "--json")
    assert [record["status"] for record in records(done)] == ["optimal"] * (len(list(EXAMPLES.iterdir())) - 1)


@pytest.mark.parametrize(("command", "answered"), [("solve", "optimal"), ("reduce", "reduced")])
def test_a_broken_line_of_standard_input_gets_its_own_record(command, answered):
    done = pns(command, "-", "--json", input=f'{LINE}\n{{"products": [\n{UNMADE}\n')
    assert [record["status"] for record in records(done)] == [answered, "invalid", "infeasible"]
    assert (done.returncode, done.stderr) == (1, "")


def test_infeasible_is_an_answer_and_a_broken_file_is_an_error():
    done = pns("solve", "-", input=UNMADE)
    assert done.returncode == 0
    assert "'P' needs 'X'; nothing makes 'X'" in done.stdout
    done = pns("solve", "-", input='{"products": [')
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Error: stdin")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.json"], "no such file"),
        (["solve", ETHANOL, "--draw", "plant.pdf"], "SVG, PNG or DOT"),
        (["solve", EXAMPLES, "--draw", "plant.dot"], "several problems"),
        (["generate", "--out", "library", "--units", "9-5"], "a range such as"),
    ],
)
def test_wrong_usage_is_refused_before_any_work(arguments, message, tmp_path):
    done = pns(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert message in done.stderr


@pytest.mark.parametrize("command", ["solve", "reduce", "structures"])
def test_names_cannot_steer_the_terminal(command):
    name = "a\x1b[2J\n[bold], b"
    units = [{"name": name, "inputs": [], "outputs": [name]}]
    done = pns(
        command,
        "-",
        input=json.dumps({"name": name, "products": [name], "raw_materials": [], "units": units}),
    )
    assert '"a\\u001b[2J\\n[bold], b"' in done.stdout
    assert "\x1b" not in done.stdout + done.stderr


def test_reduce_says_why_each_unit_went():
    [record] = records(pns("reduce", ETHANOL, "--json"))
    assert len(record["units"]) == 8
    assert [(entry["unit"], entry["reason"], entry["material"]) for entry in record["dropped"]] == [
        ("cane press", "lacks_input", "sugar cane"),
        ("stillage dryer", "no_path", None),
    ]
    assert "stillage dryer none of its outputs leads to a product" in lines(pns("reduce", ETHANOL))


def test_structures_counts_lists_and_limits():
    assert pns("structures", ETHANOL, "--count").stdout == "12\n"
    assert len(set(pns("structures", ETHANOL).stdout.splitlines())) == 12
    done = pns("structures", ETHANOL, "--limit", 5, "--json")
    assert [sorted(record) for record in records(done)] == [["objective", "units"]] * 5
    assert "there may be more" in done.stderr
    done = pns("structures", "-", "--count", input=UNMADE)
    assert (done.returncode, done.stdout) == (0, "0\n")
    assert "nothing makes 'X'" in done.stderr


def test_structures_streams_and_ends_when_its_reader_does(tmp_path):
    pns("generate", "--out", tmp_path, "--count", 1, "--units", 500)
    command = [PNS, "structures", *tmp_path.iterdir()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            process.stdout.close()
            process.wait(timeout=60)
            assert process.stderr.read() == b""
        finally:
            process.kill()


def test_generate_writes_the_same_problems_as_files_or_lines(tmp_path):
    flags = ["--count", 5, "--weights", "mixed", "--exclusions", "0-2"]
    pns("generate", "--out", tmp_path / "files", *flags)
    pns("generate", "--out", tmp_path / "lines", "--jsonl", *flags)
    [library] = (tmp_path / "lines").iterdir()
    assert library.read_text() == "".join(path.read_text() for path in sorted((tmp_path / "files").iterdir()))
    done = pns("solve", library, "--json")
    assert (done.returncode, len(records(done))) == (0, 5)
