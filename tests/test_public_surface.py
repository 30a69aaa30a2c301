"""What users' programs rely on. The first lists are release 1.0's. A release adds its own, and edits none."""

import inspect
import json
from functools import reduce

import click
import pytest

import pns
import pns_producer
from pns_producer.cli.main import pns as group
from tests.command import pns as run_pns

READING = "--format --products"
SOLVING = f"{READING} --time-limit --method --solver --objective --best"
FLAGS = {
    "run": f"{SOLVING} --out --workers --broker --reference --memory-limit",
    "solve": f"{SOLVING} --json --draw",
    "reduce": f"{READING} --json --draw",
    "structures": f"{READING} --count --limit --json",
    "convert": f"{READING} --method",
    "generate": "--out --count --class --units --weights --exclusions --seed --jsonl",
    "report": "--out",
    "broker": "--port --dir --host",
    "worker": "--concurrency --broker --memory-limit",
    "monitor": "--port --host --broker",
    "submit": f"{SOLVING} --broker --memory-limit",
    "status": "--broker --json",
    "collect": "--out --broker --reference",
    "cancel": "--broker",
    "delete": "--broker",
}

OPTIONS = "time_limit method solver objective best"
ARGUMENTS = {
    "pns.Problem": "name products raw_materials units optional_products mutual_exclusions materials "
    "default_flow_rate_upper_bound default_capacity_upper_bound notes",
    "pns.Unit": "name inputs outputs weight input_rates output_rates proportional_cost "
    "capacity_lower_bound capacity_upper_bound",
    "pns.Material": "name price flow_rate_lower_bound flow_rate_upper_bound",
    "pns.read": "path format products",
    "pns.write": "problem path",
    "pns.from_networkx": "graph mutual_exclusions products",
    "pns.to_networkx": "problem",
    "pns.solve": f"problem {OPTIONS}",
    "pns.structures": "problem",
    "pns.draw": "problem result",
    "pns.Drawing.save": "self path",
    "pns_producer.Cluster": "broker workers",
    "pns_producer.Cluster.submit": f"self inputs {OPTIONS} format products memory_limit",
    "pns_producer.Cluster.batch": "self id",
    "pns_producer.Cluster.close": "self",
    "pns_producer.Batch.status": "self",
    "pns_producer.Batch.collect": "self out reference",
    "pns_producer.Batch.cancel": "self",
    "pns_producer.Batch.delete": "self",
    "pns_producer.BatchStatus": "id state submitted total done statuses skipped rate seconds_left",
}
ERRORS = "pns.PnsError pns.InvalidProblemError pns.UsageError pns.SolverError pns_producer.BrokerError"

FIELDS = {
    "": "id name status objective bound units alternatives proved_ranks flows message warnings class "
    "weight_sign method size reduced_size seconds nodes started worker attempts digest",
    "size": "units materials",
    "reduced_size": "units materials",
    "seconds": "read reduce solve check total",
    "flows": "sizes net_flows cost",
    "flows.cost": "fixed proportional raw_materials revenue",
}

# Release 1.1
CHOOSING = "--sheet --startable --require --forbid --set"
SWEEPING = "--scenarios --vary --samples --seed --regrets"
NEW_FLAGS = {
    "run": f"{CHOOSING} --retry",
    "sweep": f"{FLAGS['run']} {CHOOSING} --retry {SWEEPING}",
    "solve": CHOOSING,
    "submit": f"{CHOOSING} {SWEEPING}",
    "reduce": "--sheet --startable",
    "structures": "--sheet --startable",
    "convert": "--sheet",
    "report": "--draw",
    "worker": "--exit-when-idle --wait-for-broker",
}
NEW_ARGUMENTS = {
    "pns.Material": "only_if_used",
    "pns.Problem.changed": "self values",
    "pns.read": "sheet",
    "pns.from_matrix": "matrix costs rows columns name",
    "pns.solve": "startable require forbid",
    "pns.structures": "startable",
    "pns_producer.Cluster.submit": "startable require forbid sheet",
    "pns_producer.Cluster.sweep": f"self problem scenarios vary samples seed regrets {OPTIONS} "
    "memory_limit startable require forbid",
    "pns_producer.Batch.to_frame": "self",
    "pns_producer.BatchStatus": "solving hindrance",
}
NEW_FIELDS = {
    "": "minimised time_limit start_order scenario required forbidden",
    "flows": "fixed_costs proportional_costs material_costs consumed",
}


def joined(released, new):
    return {key: f"{released.get(key, '')} {new.get(key, '')}".split() for key in released | new}


def named(path):
    package, *names = path.split(".")
    return reduce(getattr, names, {"pns": pns, "pns_producer": pns_producer}[package])


def test_the_commands_and_their_flags():
    context = click.Context(group)
    flags = {
        name: {flag for p in group.get_command(context, name).params for flag in p.opts if flag[0] == "-"}
        for name in group.list_commands(context)
    }
    assert flags == {name: set(listed) for name, listed in joined(FLAGS, NEW_FLAGS).items()}


def test_the_public_names():
    public = {f"{package.__name__}.{name}" for package in (pns, pns_producer) for name in package.__all__}
    paths = [*ARGUMENTS, *NEW_ARGUMENTS, *ERRORS.split(), "pns.Result"]
    assert public == {".".join(path.split(".")[:2]) for path in paths}


@pytest.mark.parametrize(("path", "arguments"), joined(ARGUMENTS, NEW_ARGUMENTS).items())
def test_the_arguments_and_their_order(path, arguments):
    parameters = inspect.signature(named(path)).parameters
    assert list(parameters) == arguments
    if path in ARGUMENTS:
        added = NEW_ARGUMENTS.get(path, "").split()
        assert all(parameters[name].default is not inspect.Parameter.empty for name in added)


@pytest.mark.parametrize("path", ERRORS.split())
def test_every_error_has_one_root(path):
    assert issubclass(named(path), pns.PnsError)


def test_the_fields_of_the_record(pytestconfig):
    plant = pytestconfig.rootpath / "examples" / "district-heating.json"
    record = json.loads(run_pns("solve", plant, "--json", "--objective", "cost", "--best", 2).stdout)
    for path, fields in joined(FIELDS, NEW_FIELDS).items():
        assert set(reduce(dict.get, filter(None, path.split(".")), record)) == set(fields)
    assert set(record["alternatives"][0]) == {"objective", "units", "flows"}
    assert set(pns.Result.__struct_fields__) == set(record) ^ {"class", "problem_class"}
