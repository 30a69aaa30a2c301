import subprocess
import sys
from xml.etree import ElementTree

from benchmarks.bench import ROOT, Measurement
from benchmarks.proof_tables import proof_tables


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
