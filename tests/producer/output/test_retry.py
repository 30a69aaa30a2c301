"""No record gets worse: under --retry, after an interrupt, or after a kill."""

import csv
import json
import time

import pytest
from msgspec.structs import replace

from pns.errors import UsageError
from pns.formats.files.sources import Instance
from pns.options import Options
from pns_producer.output import OutputFolder
from tests.records import lines, record, stored, write_folder

DIGEST = Instance("", b"data").digest
MINUTE, HOUR = Options(time_limit=60), Options(time_limit=3600)


def answer(status, objective=None, bound=None, limit=3600, id="a", **fields):
    units = [] if objective is None else [f"weighs {objective}"]
    fields |= {"minimised": "weight", "time_limit": limit, "started": time.time(), "digest": DIGEST}
    return record(id, status, objective, bound=bound, units=units, **fields)


def starts(folder, *ids):
    instances = folder.unanswered([Instance(id, b"data") for id in ids], lambda each: each)
    return {each.id: each.start and json.loads(each.start)["units"] for each in instances if each}


def test_only_what_ran_out_of_time_is_retried_and_from_its_structure(tmp_path):
    ends = {"optimal": 5, "infeasible": None, "invalid": None, "feasible": 7, "unknown": None}
    write_folder(tmp_path, [answer(s, value, limit=60, id=s) for s, value in ends.items()], time_limit=60)
    with OutputFolder(tmp_path, MINUTE) as folder:
        assert starts(folder, *ends) == {}
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        assert starts(folder, *ends) == {"feasible": ["weighs 7"], "unknown": b""}


@pytest.mark.parametrize(
    ("later", "kept"),
    [
        (("optimal", 8, 8), ("optimal", 8, 8, 3600)),
        (("optimal", 10, 10), ("optimal", 10, 10, 3600)),
        (("feasible", 9, 3), ("feasible", 9, 4, 3600)),
        (("feasible", 12, 6), ("feasible", 10, 6, 3600)),
        (("unknown", None, 5), ("feasible", 10, 5, 3600)),
        (("failed",), ("feasible", 10, 4, 60)),
        (("invalid",), ("feasible", 10, 4, 60)),
        (("cancelled",), ("feasible", 10, 4, 60)),
        (("cancelled", 9, 5), ("feasible", 9, 5, 60)),
        (("infeasible",), ("feasible", 10, 4, 60)),
        (("optimal", 11, 11), ("feasible", 10, 4, 60)),
    ],
)
def test_a_retry_keeps_the_better_structure_and_the_better_bound(tmp_path, later, kept):
    write_folder(tmp_path, [answer("feasible", 10, 4, 60)], time_limit=60)
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        folder.append(lines(answer(*later, message="the cause")))
        text = folder.finish().text
    [found] = stored(tmp_path)
    assert (found["status"], found["objective"], found["bound"], found["time_limit"]) == kept
    assert found["units"] == [f"weighs {kept[1]}"]
    assert ("failed: the cause" in text) == (later[0] in ("failed", "invalid"))


def test_an_interrupted_retry_resumes_and_a_finished_one_can_be_repeated(tmp_path):
    write_folder(tmp_path, [answer("feasible", 10, 4, 60, id) for id in "ab"], time_limit=60)
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        folder.append(lines(answer("feasible", 9, 5)))
        folder.keep_checkpoints(lines(answer("feasible", 8, 5, id="b")))
        assert folder.finish(quick=True).statuses["feasible"] == 2
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        assert starts(folder, "a", "b") == {"b": ["weighs 8"]}
        folder.finish()
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        assert list(starts(folder, "a", "b")) == ["a", "b"]


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_run_that_is_cut_short_goes_on_from_its_checkpoints(tmp_path, is_killed):
    with OutputFolder(tmp_path, HOUR) as folder:
        folder.keep_checkpoints(lines(answer("feasible", 9, 5), answer("feasible", 7, 5, id="done")))
        folder.append(lines(answer("optimal", 6, 6, id="done")))
        if not is_killed:
            assert folder.finish(quick=True).statuses["cancelled"] == 1
    with OutputFolder(tmp_path, HOUR) as folder:
        assert starts(folder, "a", "done") == {"a": ["weighs 9"]}
        folder.append(lines(answer("failed")))
        folder.finish()
    assert [(r["status"], r["objective"]) for r in stored(tmp_path)] == [("optimal", 6), ("failed", 9)]


def test_a_changed_file_starts_from_nothing(tmp_path):
    write_folder(tmp_path, [replace(answer("feasible", 1, 0), digest="other")], time_limit=60)
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        assert starts(folder, "a") == {"a": b""}
        folder.append(lines(answer("feasible", 9, 5)))
        folder.finish()
    assert stored(tmp_path)[0]["objective"] == 9


@pytest.mark.parametrize(
    ("options", "retry", "message"),
    [
        (HOUR, False, "--time-limit 60 then, --time-limit 3600 now. Add --retry"),
        (replace(HOUR, objective="cost"), True, "the default objective then, --objective cost now"),
        (replace(MINUTE, startable=True), False, "no --startable then, --startable now"),
        (replace(HOUR, forbid=("a b", "c")), True, "--forbid 'a b' --forbid c now"),
        (replace(HOUR, changes=(("gas.price", "3"),)), True, "no --set then, --set gas.price=3 now"),
    ],
)
def test_a_refusal_names_the_flags(tmp_path, options, retry, message):
    write_folder(tmp_path, [answer("feasible", 10, 4)], time_limit=60)
    with pytest.raises(UsageError, match=message), OutputFolder(tmp_path, options, retry=retry):
        pass


def test_after_a_retry_both_commands_resume_and_the_table_has_each_limit_and_gap(tmp_path):
    write_folder(tmp_path, [answer("optimal", 3, 3, 60), answer("unknown", limit=60, id="b")], time_limit=60)
    with OutputFolder(tmp_path, HOUR, retry=True) as folder:
        folder.append(lines(answer("feasible", 10, 8, id="b")))
    assert [write_folder(tmp_path, [], time_limit=limit).instances for limit in (60, 3600)] == [2, 2]
    with (tmp_path / "results.csv").open() as table:
        cells = [(float(line["time_limit"]), float(line["gap"])) for line in csv.DictReader(table)]
    assert cells == [(60, 0), (3600, 0.2)]
