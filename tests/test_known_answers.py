"""The public instances with known answers, through the whole command."""

import json

import pytest

from tests.command import pns


@pytest.mark.parametrize("library", ["classic", "cases", "orlib", "networks", "small"])
def test_every_reference_value_is_reproduced(library, data, tmp_path):
    run = pns("run", data / library, "--out", tmp_path, "--workers", 1, timeout=400)
    assert run.returncode == 0, run.stderr
    records = map(json.loads, (tmp_path / "results.jsonl").read_text().splitlines())
    answers = {record["name"]: (record["status"], record["objective"]) for record in records}
    lines = map(str.split, (data / f"{library}.solu").read_text().splitlines())
    assert answers == {
        name: ("optimal", pytest.approx(float(*value), rel=1e-12, abs=0)) if value else ("infeasible", None)
        for _, name, *value in lines
    }
