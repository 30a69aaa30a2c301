import json
import shutil
from pathlib import Path

import pytest

from pns.options import Options
from pns_producer.output import OutputFolder
from tests.command import pns
from tests.records import lines, record, stored

# Written by release 1.0.0. Every later release must open it as it is, so never write it anew.
VERSION_1 = Path(__file__).parent / "version-1"
OPTIONS = Options(time_limit=1, best=2)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "old")


def test_a_folder_of_format_version_1_is_reported(folder):
    done = pns("report", folder)
    assert done.returncode == 0, done.stderr
    summary = json.loads((folder / "summary.json").read_text())
    assert {k: n for k, n in summary["statuses"].items() if n} == {
        "optimal": 2,
        "infeasible": 1,
        "invalid": 1,
    }
    assert summary["reference"]["agrees"] == 3
    assert "ethanol.json" in (folder / "report.html").read_text()


def test_a_folder_of_format_version_1_is_resumed(folder):
    with OutputFolder(folder, OPTIONS) as output:
        assert [output.is_answered(r["id"], r["digest"]) for r in stored(VERSION_1)] == [True] * 4
        output.append(lines(record("new")))
        assert output.finish().instances == 5


def test_a_folder_in_use_is_reported_only_to_another_file(folder, tmp_path):
    with OutputFolder(folder, OPTIONS):
        refused, elsewhere = pns("report", folder), pns("report", folder, "--out", tmp_path / "now.html")
    assert (refused.returncode, elsewhere.returncode) == (2, 0)
    assert (tmp_path / "now.html").exists()
    assert not (folder / "report.html").exists()


def test_several_folders_are_compared(folder):
    done = pns("report", folder, VERSION_1)
    assert "4 instances in all 2 runs" in done.stdout
    assert "No answers disagree" in done.stdout
    assert (folder / "comparison.html").exists()


def test_wrong_paths_are_usage_errors(folder, tmp_path):
    for arguments in ([tmp_path / "absent"], [folder, "--out", folder / "results.jsonl"]):
        done = pns("report", *arguments)
        assert (done.returncode, done.stderr[:6]) == (2, "Error:")
    assert stored(folder) == stored(VERSION_1)
