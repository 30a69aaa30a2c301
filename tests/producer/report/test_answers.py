"""What a run's page says of its answers: their order, their figures and their drawings."""

import random
import sys
from pathlib import Path

import pytest

from pns import draw, pictures, solve
from pns.answer import answer
from pns.formats.files.sources import Library
from pns.generate import Recipe, generate
from pns.options import Options
from pns.solver import FLOW_DATA_IGNORED
from pns.text import figure, gap
from pns_producer.output import OutputFolder
from pns_producer.report import drawings
from pns_producer.report.rebuild import report_run
from tests.records import lines, record, write_folder

EXAMPLES = Path(__file__).parents[3] / "examples"
FILES = [EXAMPLES / name for name in ("biogas.in", "district-heating.json", "ethanol.json")]


def run(folder, files=FILES, **options):
    with OutputFolder(folder, Options(**options)) as output:
        for instance in filter(None, output.unanswered(Library(files), lambda instance: instance)):
            output.append(lines(answer(instance, Options(**options))))
        output.finish()
    return folder / "report.html"


def table(page):
    titles = page.locator("#table > thead th").all_text_contents()
    rows = page.eval_on_selector_all(
        "#table > tbody > tr", "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )
    return [dict(zip(titles, row, strict=True)) for row in rows]


def opened(page, text):
    page.fill("#search", text)
    page.locator("#table .opener").first.click()
    return page.locator("div.details")


def test_the_answers_come_first_under_both_objectives_and_open_to_drawings(visit, tmp_path):
    page = visit(run(tmp_path, objective="auto"), viewport={"width": 380, "height": 700})
    tops = [page.locator(part).bounding_box()["y"] for part in ("#attention", "#instances", "#times")]
    assert tops == sorted(tops)
    assert [(row["Weight"], row["Annual cost"]) for row in table(page)[::2]] == [("", "-79,255"), ("49", "")]
    view = opened(page, "biogas")
    assert "biogas 13,140 13,140 0" in " ".join(view.locator(".flows").inner_text().split())
    assert "size 13,140" in view.locator(".drawing svg").text_content()


def test_a_repeated_warning_or_message_is_shown_once(visit, tmp_path):
    late = {"message": "the time limit was reached", "warnings": [FLOW_DATA_IGNORED], "minimised": "weight"}
    results = [record(f"p{n}", "feasible", 2000, bound=2000 - n, time_limit=n, **late) for n in range(1, 31)]
    write_folder(tmp_path, results)
    page = visit(tmp_path / "report.html")
    text = " ".join(page.inner_text("main").split())
    assert (text.count(FLOW_DATA_IGNORED), text.count(late["message"])) == (1, 1)
    assert "30 instances the time limit was reached p30 best 2,000, bound 1,970, gap 1.5%" in text
    assert [table(page)[19][title] for title in ("Gap", "Bound", "Limit")] == ["1%", "1,980", "20 s"]
    assert FLOW_DATA_IGNORED in opened(page, "p7").inner_text()


def test_an_error_stands_with_the_warnings_that_may_explain_it(visit, tmp_path):
    unread = "the column 'Limit' is not read"
    write_folder(tmp_path, [record("a.csv", "invalid", message="the cost is unbounded", warnings=[unread])])
    [note] = visit(tmp_path / "report.html").locator("#attention li").all_inner_texts()
    assert " ".join(note.split()) == f"invalid a.csv the cost is unbounded Warning: {unread}"


def test_the_page_writes_figures_as_the_terminal_does(visit, tmp_path):
    write_folder(tmp_path, [record("vast", objective=2**60 + 1)])
    page = visit(tmp_path / "report.html")
    assert table(page)[0]["Weight"] == f"{2**60 + 1:,}"
    chance = random.Random(2)
    numbers = [chance.choice((-1, 1)) * 10 ** chance.uniform(-5, 13) for _ in range(300)]
    pairs = [(number, number - abs(number) * 10 ** chance.uniform(-12, 0)) for number in numbers]
    shown = page.evaluate("pairs => pairs.map(([a, b]) => [figure(a, [b]), gap(relativeGap(a, b))])", pairs)
    assert shown == [[figure(a, [b]), gap(a, b)] for a, b in pairs]


def test_on_a_phone_a_long_id_and_its_answer_are_in_view(visit, tmp_path):
    id = f"plants/{'very_long_folder_' * 4}/{'x' * 90}.json"
    write_folder(tmp_path, [record(id, "feasible", 123456789, bound=5, units=["a"], start_order=["a"])])
    page = visit(tmp_path / "report.html", viewport={"width": 360, "height": 700})
    assert "Start order: a" in opened(page, "plants").inner_text()
    assert page.evaluate("[...document.querySelectorAll('html, .scrolls')].every(e => e.scrollWidth <= 360)")


def test_a_large_batch_is_drawn_only_when_asked(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(drawings, "SMALL_BATCH", 0)
    report = run(tmp_path, FILES[2:], changes=(("hydrolysis.weight", "1"),))
    assert "--draw" in opened(visit(report), "ethanol").inner_text()
    report_run(tmp_path, None, draw_all=True)
    assert "weight 31" in opened(visit(report), "ethanol").locator(".drawing").text_content()


@pytest.mark.parametrize("lacking", ["the extra", "the copy", "the same problem", "a sound Graphviz"])
def test_a_report_needs_no_drawing(lacking, tmp_path, monkeypatch):
    assert "<template" in run(tmp_path, FILES[2:]).read_text()
    if lacking == "the extra":
        monkeypatch.setitem(sys.modules, "pygraphviz", None)
    elif lacking == "a sound Graphviz":
        (tmp_path / "crash.py").write_text("import os; os.kill(os.getpid(), 11)")
        monkeypatch.setattr(pictures, "CHILD", tmp_path / "crash.py")
    elif lacking == "the copy":
        (tmp_path / ".problems").write_bytes(b"damaged")
    else:
        with (tmp_path / "results.jsonl").open("ab") as journal:
            journal.write(lines(record("ethanol.json", objective=19, units=["hydrolysis"]))[0] + b"\n")
    assert "<template" not in report_run(tmp_path, None)[0].read_text()


def test_a_large_drawing_opens_whole_and_a_click_zooms(visit, tmp_path):
    problem = generate(Recipe("layered", units=(90, 90)), 1)
    draw(problem, solve(problem)).save(tmp_path / "large.svg")
    page = visit(tmp_path / "large.svg", viewport={"width": 1200, "height": 700})
    whole = page.locator("#graph0").bounding_box()
    assert whole["width"] <= 1201 and whole["height"] <= 701
    node = page.locator(".node").last
    node.click()
    assert page.locator("#graph0").bounding_box()["width"] > 1.5 * whole["width"]
    assert 0 < node.bounding_box()["x"] < 1200 and 0 < node.bounding_box()["y"] < 700
