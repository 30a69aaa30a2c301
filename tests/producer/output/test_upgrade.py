"""Folders of release 1.0, and folders that it must not resume."""

import json
import shutil
from pathlib import Path

import pytest

from pns.errors import UsageError
from pns.options import Options
from pns_producer.output import OutputFolder
from pns_producer.output.derived import write_derived
from pns_producer.output.run import stored_run
from tests.records import lines, objectives, record, run_here, stored, write_folder
from tests.rig import problem

# Written by release 1.0.0, so never write it anew. It read "2 x flour" as a material that nothing makes.
RELEASE = Path(__file__).parent / "release-1.0"


@pytest.fixture
def costs(tmp_path):
    return shutil.copytree(RELEASE / "costs", tmp_path / "costs")


def test_its_costs_are_checked_once_and_a_wrong_one_is_corrected_aloud(costs):
    before = {each["id"]: each for each in stored(costs)}
    ids, summary = run_here(costs, RELEASE / "plants", objective="cost")
    assert ids == ["bakery.csv", "mill.csv"]
    assert objectives(costs) == pytest.approx({"bakery.csv": 10 + 5 * 2 * 3, "mill.csv": 18})
    assert before["mill.csv"] in stored(costs)
    assert json.loads((costs / "replaced.jsonl").read_text()) == before["bakery.csv"]
    assert "release 1.0 had a different answer for 'bakery.csv'" in summary.text

    ids, summary = run_here(costs, RELEASE / "plants", objective="cost")
    assert (ids, summary.remarks, summary.minimised) == ([], [], {"cost": 2})


def test_an_answer_that_could_not_be_checked_stays_and_is_marked(costs):
    with OutputFolder(costs, Options(objective="cost")) as folder:
        for each in stored(costs):
            assert folder.is_answered(each["id"], each["digest"])
            folder.append(lines(record(each["id"], "failed", digest=each["digest"])))
        folder.finish()
    assert stored(costs) == stored(RELEASE / "costs")
    with stored_run(costs) as run:
        assert "release 1.0 wrote 2 answers here that may be wrong" in write_derived(run).text


@pytest.mark.parametrize(
    ("options", "version"),
    [
        ({"objective": "cost", "best": 2}, 1),
        ({"objective": "auto"}, 2),
        ({"startable": True}, 2),
        ({"require": ["mill"]}, 2),
        ({"forbid": ["mill"]}, 2),
        ({"sheet": "units"}, 2),
        ({"changes": (("mill.weight", "3"),)}, 2),
    ],
)
def test_the_version_is_1_only_if_release_1_0_knows_every_option(tmp_path, options, version):
    write_folder(tmp_path, [record("a")], **options)
    assert json.loads((tmp_path / "batch.json").read_text())["format_version"] == version
    assert write_folder(tmp_path, [], **options).instances == 1


def test_a_retry_makes_it_version_2(costs):
    with OutputFolder(costs, Options(objective="cost", time_limit=9), retry=True):
        assert json.loads((costs / "batch.json").read_text())["format_version"] == 2


def test_a_sweep_and_a_run_do_not_share_a_folder(costs):
    options = Options(objective="cost")
    with pytest.raises(UsageError, match="not of a sweep"), OutputFolder(costs, options, sweep=True):
        pass
    (costs / "sweep.json").touch()
    with pytest.raises(UsageError, match="results of a sweep"), OutputFolder(costs, options):
        pass


def test_a_file_that_it_refused_is_read_again_and_a_plain_answer_is_not(tmp_path):
    for name in ("refused.json", "solved.json"):
        (tmp_path / name).write_text(problem(4))
    run_here(tmp_path / "out", tmp_path)
    refused, solved = (
        {k: v for k, v in each.items() if k != "minimised"} for each in stored(tmp_path / "out")
    )
    refused |= {"status": "invalid", "objective": None, "bound": None, "units": []}
    (tmp_path / "out" / "results.jsonl").write_text(f"{json.dumps(refused)}\n{json.dumps(solved)}\n")
    assert run_here(tmp_path / "out", tmp_path)[0] == ["refused.json"]
    assert objectives(tmp_path / "out") == {"refused.json": 4, "solved.json": 4}
