import subprocess
import sys
from xml.etree import ElementTree

from benchmarks.bench import ROOT, Measurement
from benchmarks.outside import outside_tables
from benchmarks.proof_tables import proof_tables
from pns_producer.output.reference import Reference


def test_the_command_measures_checks_and_draws(tmp_path):
    (tmp_path / "networks").mkdir()
    problem = (
        '{"products": ["p"], "raw_materials": [], "units": [{"name": "u", "inputs": [], "outputs": ["p"]}]}'
    )
    for name in ("right", "wrong"):
        (tmp_path / "networks" / f"{name}.json").write_text(problem)
    (tmp_path / "networks.solu").write_text("=opt= right 1\n=opt= wrong 2\n")
    arguments = [tmp_path, "networks", "--out", tmp_path, "--solver", "pns", "--solver", "highs"]
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks", *arguments], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 1, done.stderr
    tables = (tmp_path / "tables.md").read_text()
    assert "reference: `networks: wrong: pnsbatch`, `networks: wrong: HiGHS`." in tables
    assert "| HiGHS | 1 of 2 |" in tables
    assert "HiGHS" in ElementTree.parse(tmp_path / "cactus.svg").getroot().itertext()


def test_ratios_are_against_the_fastest_peer_and_a_capped_one_counts_at_the_cap():
    def runs(**seconds):
        return {
            solver: Measurement("orlib", "", solver, time, "optimal" if time < 8 else "feasible", limit=8)
            for solver, time in seconds.items()
        }

    text = "\n".join(proof_tables({"a": runs(pns=0.25, cbc=9, highs=11), "b": runs(pns=4, cbc=0.5, highs=7)}))
    assert "| **fastest peer of each instance** | 1 of 2 | 8 s | 2 s | 2 |" in text
    assert "plus 0.1 s: `b`." in text
    assert "| a | 250 ms | over 8 s | over 8 s | 32 |" in text


def test_a_peer_that_was_stopped_early_is_not_the_fastest(tmp_path):
    def runs(ours, **peers):
        stopped = {"cbc": Measurement("outside", "", "cbc", 0.1, "unknown", limit=0.1)}
        return stopped | {
            solver: Measurement("outside", "", solver, time, "optimal", limit=8)
            for solver, time in {"pns": ours, **peers}.items()
        }

    (tmp_path / "none.solu").write_text("=opt= other 1\n")
    measured = {"a-1": runs(0.25, rc2=4, scip=2), "a-2": runs(2, highs=0.5), "b-1": runs(1, rc2=4)}
    text = "\n".join(outside_tables(measured, Reference(tmp_path / "none.solu")))
    assert "| a | 2 of 2 | 707 ms | 1 s | 1.41 | 0.25 |" in text
    assert "| a-1 | 250 ms | SCIP | 2 s | 8 |" in text
    assert "plus 50 ms: `a-2`." in text
