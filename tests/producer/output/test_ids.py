"""A file keeps its id. Each file here has its own optimum, by which its record is known."""

import json
import os
import shutil
import zipfile
from pathlib import Path
from random import Random

import pytest

from pns.formats.files.sources import Library
from tests.records import objectives, run_here
from tests.rig import problem


@pytest.fixture(autouse=True)
def in_a_project(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    monkeypatch.setattr("pns_producer.report.pages.write_report", lambda *arguments: None)  # for speed


def write(files):
    for name, optimum in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(problem(optimum))


def solved(*paths, out="out"):
    return run_here(out, *paths)[0]


def answers(out="out"):
    return objectives(Path(out))


def forget_places():
    """Release 1.0 stored none."""
    batch = json.loads(Path("out/batch.json").read_text())
    del batch["places"], batch["location"]
    Path("out/batch.json").write_text(json.dumps(batch))


def test_more_inputs_leave_the_ids_as_they_are():
    write({"a/x.json": 1, "a/y.json": 2, "b/x.json": 3})
    assert solved("a") == ["x.json", "y.json"]
    assert solved("a", "b") == ["../b/x.json"]
    assert solved("b") == solved(".") == solved("a/x.json") == []
    assert answers() == {"x.json": 1, "y.json": 2, "../b/x.json": 3}


def test_fewer_inputs_leave_the_ids_as_they_are():
    write({"a/x.json": 1, "b/x.json": 2})
    assert solved("a", "b") == ["a/x.json", "b/x.json"]
    write({"b/new.json": 3})
    assert solved("b") == ["b/new.json"]


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_file_of_the_same_name_in_another_folder_gets_its_own_record(is_deleted):
    write({"2024/plant.json": 1, "2025/plant.json": 2})
    solved("2024")
    if is_deleted:
        shutil.rmtree("2024")
    _, summary = run_here("out", "2025")
    assert answers() == {"plant.json": 1, "../2025/plant.json": 2}
    assert "also hold 1 record of other, earlier inputs" in summary.text


def test_a_copy_with_one_change_replaces_nothing():
    write({"2024/plant.json": 1, "2024/same.json": 5, "2025/plant.json": 2, "2025/same.json": 5})
    solved("2024")
    assert solved("2025") == ["../2025/plant.json", "../2025/same.json"]


def test_a_path_may_be_spelt_in_any_way(tmp_path, monkeypatch):
    write({"lib/deep/x.json": 1, "lib/y.json": 2})
    out, lib = Path("out").resolve(), Path("lib").resolve()
    solved("lib")
    (tmp_path / "link").symlink_to(lib)
    monkeypatch.chdir("lib/deep")
    for paths in ([lib], [".."], ["x.json"], ["../**/*.json"], [tmp_path / "link"], [tmp_path / "link", "."]):
        assert solved(*paths, out=out) == [], paths


def test_a_link_inside_the_library_may_be_named_and_one_that_leads_elsewhere_is_another_library():
    write({"store/2024/plant.json": 1, "store/2025/plant.json": 2, "lib/own.json": 3})
    os.symlink("../store/2024", "lib/linked")
    assert solved("lib") == ["linked/plant.json", "own.json"]
    assert solved("lib/linked") == []
    for year in ("2024", "2025"):
        Path("current").unlink(missing_ok=True)
        os.symlink(f"store/{year}", "current")
        solved("current", out="years")
    assert answers("years") == {"plant.json": 1, "../2025/plant.json": 2}


def test_an_edited_file_is_solved_again_and_its_earlier_answer_kept():
    write({"lib/x.json": 1})
    solved("lib")
    write({"lib/x.json": 2})
    _, summary = run_here("out", "lib")
    assert answers() == {"x.json": 2}
    assert "the content of 'x.json' has changed" in summary.text
    assert json.loads(Path("out/replaced.jsonl").read_text())["objective"] == 1
    assert solved(".") == []


def test_a_moved_library_keeps_its_ids_with_its_archives_and_lines():
    write({"lib/x.json": 1, "lib/sub/y.json": 2})
    Path("lib/many.jsonl").write_text(f"{problem(3)}\n{problem(4)}\n")
    with zipfile.ZipFile("lib/packed.zip", "w") as archive:
        archive.writestr("inner/z.json", problem(5))
    solved("lib")
    os.renames("lib", "far/away")
    write({"far/away/sub/y.json": 6})
    ids, summary = run_here("out", "far/away")
    assert ids == ["sub/y.json"]
    assert "far/away/, and keep their ids" in summary.text
    assert sorted(answers().values()) == [1, 3, 4, 5, 6]
    assert solved("far/away/packed.zip") == solved("far/away/many.jsonl") == []


def test_a_new_folder_in_the_old_place_of_a_moved_one_is_told_apart():
    write({"lib/a/x.json": 1, "lib/b/x.json": 2})
    solved("lib")
    os.rename("lib/a", "a")
    assert solved("a") == []
    write({"lib/a/x.json": 3})
    assert solved("lib", "a") == ["a#2/x.json"]
    assert answers() == {"a/x.json": 1, "b/x.json": 2, "a#2/x.json": 3}


@pytest.mark.parametrize("transfer", [shutil.copytree, os.rename])
def test_a_project_may_move_with_its_output_folder(tmp_path, monkeypatch, transfer):
    write({"lib/x.json": 1})
    solved("lib")
    transfer(tmp_path / "project", tmp_path / "other")
    monkeypatch.chdir(tmp_path / "other")
    write({"lib/x.json": 2})
    assert solved("lib") == ["x.json"]


def test_the_output_folder_may_move_alone():
    write({"lib/x.json": 1, "runs/other/x.json": 2})
    solved("lib")
    os.rename("out", "runs/out")
    assert solved("lib", "runs/other", out="runs/out") == ["../runs/other/x.json"]


@pytest.mark.parametrize(
    ("first", "second", "new"),
    [(["a"], ["a"], []), (["a"], ["a", "b"], ["../b/x.json"]), (["a", "b"], ["b"], [])],
)
def test_a_folder_that_does_not_know_its_files_finds_them(first, second, new):
    write({"a/x.json": 1, "a/y.json": 2, "b/x.json": 3})
    solved(*first)
    forget_places()
    assert solved(*second) == new


def test_a_folder_that_cannot_know_replaces_an_answer_only_aloud():
    write({"2024/plant.json": 1, "2025/plant.json": 2})
    solved("2024")
    forget_places()
    assert "'plant.json' has changed" in run_here("out", "2025")[1].text
    assert json.loads(Path("out/replaced.jsonl").read_text())["objective"] == 1


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_run_and_moved_each_file_has_one_record_and_one_id(seed):
    rng = Random(seed)
    folders = ["p/a", "p/a/s", "p/b", "q", "q/a"]
    write(
        {
            f"top/{folder}/{name}.json": 10 * n + m
            for n, folder in enumerate(folders)
            for m, name in enumerate("xy")
        }
    )
    top, ids = "top", {}
    for step in range(8):
        paths = [
            f"{top}/{folder}{rng.choice(['', '/x.json', '/*.json'])}" for folder in rng.sample(folders, 2)
        ]
        if step and rng.random() < 0.25:
            os.renames(top, top := f"moved/{step}")
            paths = [top]
        new = solved(*paths)
        assert step or new == sorted(instance.id for instance in Library(paths))
        now = answers()
        assert len(set(now.values())) == len(now) == len(ids) + len(new)
        assert ids.items() <= now.items()
        ids = now
