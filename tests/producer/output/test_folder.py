import json
import resource
import tracemalloc

import pytest

from pns.errors import PnsError, UsageError
from pns.options import Options
from pns_producer.output import OutputFolder
from tests.records import lines, record, stored, write_folder


def test_only_missing_changed_failed_and_cancelled_instances_are_solved_again(tmp_path):
    kept = ["optimal", "feasible", "infeasible", "unknown", "invalid"]
    write_folder(tmp_path, [record(status, status) for status in [*kept, "failed", "cancelled"]])
    with OutputFolder(tmp_path, Options()) as folder:
        ids = [*kept, "failed", "cancelled", "missing"]
        assert [id for id in ids if folder.is_answered(id, f"digest of {id}")] == kept
        assert not folder.is_answered("optimal", "another digest")


def test_a_later_record_replaces_the_earlier_one(tmp_path):
    assert write_folder(tmp_path, [record("a", "failed"), record("b", objective=2)]).has_faults
    summary = write_folder(tmp_path, [record("a", objective=1)])
    assert [(r["id"], r["objective"]) for r in stored(tmp_path)] == [("b", 2), ("a", 1)]
    assert (summary.instances, summary.has_faults) == (2, False)


@pytest.mark.parametrize("damage", [b'{"id":"b","sta', b"\0\0\xff\n", b'{"id":"b","status":"fine"}\n'])
def test_torn_and_damaged_lines_are_mended(tmp_path, damage):
    write_folder(tmp_path, [record("a")])
    with (tmp_path / "results.jsonl").open("ab") as file:
        file.write(damage)
    write_folder(tmp_path, [record("c")])
    assert [r["id"] for r in stored(tmp_path)] == ["a", "c"]


def test_a_broken_file_that_left_the_library_is_forgotten_and_an_answer_never(tmp_path):
    write_folder(tmp_path, [record("answer"), record("gone", "invalid"), record("stays", "invalid")])
    with OutputFolder(tmp_path, Options()) as folder:
        assert folder.is_answered("stays", "digest of stays")
        assert folder.finish(quick=True).instances == 3
        assert folder.finish().has_faults
    assert [r["id"] for r in stored(tmp_path)] == ["answer", "stays"]


def test_a_second_writer_is_refused_until_the_first_has_left(tmp_path):
    with OutputFolder(tmp_path, Options()), pytest.raises(UsageError, match="another pns command"):
        write_folder(tmp_path, [])
    assert write_folder(tmp_path, []).instances == 0


def test_different_options_are_refused_once_there_are_records(tmp_path):
    write_folder(tmp_path, [], best=3)
    write_folder(tmp_path, [record("a")], time_limit=5.0)
    with pytest.raises(UsageError, match="--time-limit 5 then, the default time limit now"):
        write_folder(tmp_path, [])
    assert write_folder(tmp_path, [], time_limit=5).instances == 1


@pytest.mark.parametrize(
    ("batch", "message"),
    [('{"format_version": 3}', "upgrade pnsbatch"), ("{", "damaged"), (None, "no output folder")],
)
def test_a_newer_damaged_or_foreign_folder_is_refused_untouched(tmp_path, batch, message):
    (tmp_path / "results.jsonl").write_text("not ours")
    if batch:
        (tmp_path / "batch.json").write_text(batch)
    with pytest.raises(UsageError, match=message):
        write_folder(tmp_path, [])
    assert (tmp_path / "results.jsonl").read_text() == "not ours"


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UsageError, match="is a file"):
        write_folder(tmp_path / "file", [])


def test_a_write_that_finds_no_room_leaves_whole_lines_and_can_be_repeated(tmp_path):
    large = lines(record("large", units=["unit"] * 1_000_000))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with OutputFolder(tmp_path, Options()) as folder:
        folder.append(lines(record("small")))
        resource.setrlimit(resource.RLIMIT_FSIZE, (5_000_000, limits[1]))
        try:
            with pytest.raises(PnsError, match=r"cannot write .*results\.jsonl.*make room"):
                folder.append(large)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert [r["id"] for r in stored(tmp_path)] == ["small"]
        assert not folder.is_answered("large", "digest of large")
        folder.append(large)
    assert [r["id"] for r in stored(tmp_path)] == ["small", "large"]


def test_the_quick_finish_of_a_large_batch_leaves_no_stale_files(tmp_path):
    write_folder(tmp_path, [record("a")])
    with OutputFolder(tmp_path, Options()) as folder:
        folder.append(lines(record("b", units=["unit"] * 500_000)))
        assert folder.finish(quick=True).text == "2 instances: 2 optimal"
    assert {path.name for path in tmp_path.iterdir()} == {".lock", "batch.json", "results.jsonl"}


def test_memory_holds_no_structures(tmp_path):
    units = [f"{number:01000}" for number in range(1000)]
    tracemalloc.start()
    try:
        with OutputFolder(tmp_path, Options()) as folder:
            for number in range(80):
                folder.append(lines(record(str(number), units=units)))
            folder.finish()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "results.jsonl").stat().st_size / 3


def test_batch_json_holds_the_format_version_and_the_options(tmp_path):
    write_folder(tmp_path, [], method="mip")
    batch = json.loads((tmp_path / "batch.json").read_text())
    assert (batch["format_version"], batch["options"]["method"]) == (1, "mip")
