import pytest

from pns.result import Alternative, Cost, Flows, Size
from pns_producer.report import details
from pns_producer.report.rebuild import compare_runs
from tests.records import record, write_folder

MARKUP = "</script><img src=x onerror=alert(1)><!--<script>{{ 7*7 }}<!-- data -->H₂O"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plants")
    (folder / "known.solu").write_text("=opt= plant-1 1\n=opt= plant-2 3\n")
    plants = [
        record(
            f"plant-{n}",
            objective=n,
            units=["mill", f"press-{n}"],
            seconds=n / 1000,
            started=1000 + n / 2,
            worker=f"worker-{n % 2}",
            problem_class="cyclic" if n % 100 else "layered",
            size=Size(10, 8),
            reduced_size=Size(7, 6),
        )
        for n in range(1, 1201)
    ]
    broken = record("broken", "invalid", message="it has no product")
    write_folder(folder, [*plants, broken], folder / "known.solu", time_limit=30.0)
    return folder / "report.html"


def ids(page):
    return page.locator("#table > tbody > tr > td:first-child").all_inner_texts()


def opened(page, text):
    page.fill("#search", text)
    page.locator("#table .opener").first.click()
    return page.locator("div.details")


def test_the_summary_reads_without_javascript(visit, report):
    page = visit(report, java_script_enabled=False)
    assert page.inner_text("#statuses").split() == ["optimal", "1,200", "invalid", "1"]
    contradiction, broken = page.locator("#attention li").all_inner_texts()
    assert "optimal, 2, but the reference has the optimum 3" in contradiction
    assert "it has no product" in broken
    assert page.locator("#reference dd").all_inner_texts() == ["1", "1", "1,199"]
    assert "keep 8,400 of 12,000 units" in page.inner_text("#problems")
    assert page.locator("#units tr").first.inner_text().split() == ["mill", "1,200", "100%"]
    assert "--time-limit 30" in page.inner_text("#setup")
    assert page.locator("#times .curve").bounding_box()["width"] > 300
    assert page.locator("#workers .lane").count() == 2


def test_the_table_sorts_filters_and_turns_pages(visit, report):
    page = visit(report)
    assert ids(page)[:3] == ["broken", "plant-1", "plant-2"]
    page.click("#next")
    assert ids(page)[0] == "plant-100"
    page.click("th:has-text('Weight')")
    assert ids(page)[8:10] == ["plant-9", "plant-10"]
    page.click("th:has-text('Weight')")
    assert ids(page)[0] == "plant-1200"
    page.get_by_label("Class").select_option("layered")
    page.fill("#search", "PLANT-1")
    assert ids(page) == ["plant-1200", "plant-1100", "plant-1000", "plant-100"]
    page.get_by_label("Status").select_option("invalid")
    assert page.inner_text("#shown") == "No instance matches"


def test_an_instance_opens_to_its_structure_also_on_a_phone(visit, report):
    page = visit(report, viewport={"width": 360, "height": 700})
    assert opened(page, "plant-1111").locator("li").all_inner_texts() == ["mill", "press-1111"]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#table .opener").press("Enter")
    assert page.locator("div.details").count() == 0


def test_ranks_sizes_flows_and_costs_are_shown(visit, tmp_path):
    flows = Flows({"mill": 2.5}, {"corn": -7.5}, Cost(4, 5, 15, 40))
    ranks = [Alternative(-16, ["mill"], flows), Alternative(-3, ["press"], flows)]
    results = [
        record("ranked", objective=-16, units=["mill"], flows=flows, alternatives=ranks, proved_ranks=1),
        record("single", objective=-16, units=["mill"], flows=flows),
    ]
    write_folder(tmp_path, results, objective="cost", best=2)
    page = visit(tmp_path / "report.html")
    view = opened(page, "ranked")
    assert view.locator("h3").all_inner_texts() == ["Rank 1: cost -16", "Rank 2: cost -3 (not proved)"]
    assert (view.locator(".added").inner_text(), view.locator(".dropped").inner_text()) == ("press", "mill")
    words = " ".join(opened(page, "single").locator(".flows").inner_text().split())
    assert "fixed 4 proportional 5 raw materials 15 revenue -40 total -16" in words
    assert "Unit Size mill 2.5 Material Net flow corn -7.5" in words


def test_markup_in_any_name_stays_text(visit, tmp_path):
    texts = {"units": [MARKUP], "message": MARKUP, "warnings": [MARKUP], "worker": MARKUP, "started": 5.0}
    folders = [tmp_path / "<img src=x>", tmp_path / "<!--<script>"]
    for weight, folder in enumerate(folders):
        write_folder(folder, [record(MARKUP, objective=weight, **texts), record("z", "feasible", 1, **texts)])
    page = visit(folders[0] / "report.html")
    assert opened(page, "onerror").locator("li").inner_text() == MARKUP
    assert all(MARKUP in page.inner_text(part) for part in ("#attention", "#workers", "#units", "#table"))
    assert page.locator("img").count() == 0
    page = visit(compare_runs(folders, None)[0])
    assert all(MARKUP in page.inner_text(part) for part in ("#disagreements", "#table"))
    assert page.inner_text("h1") == "<img src=x> v <!--<script>"
    assert page.locator("img").count() == 0


def test_a_structure_too_large_for_the_page_is_left_to_the_records(visit, tmp_path):
    large = record("large", objective=1, units=["u" * details.MOST_BYTES_EACH])
    write_folder(tmp_path, [large, record("small", objective=1, units=["mill"])])
    page = visit(tmp_path / "report.html")
    assert "results.jsonl" in opened(page, "large").inner_text()
    assert "mill" in opened(page, "small").inner_text()


def test_a_batch_without_records_has_a_report(visit, tmp_path):
    write_folder(tmp_path, [])
    assert visit(tmp_path / "report.html").inner_text("#shown") == "No instance matches"


def test_the_comparison_has_a_profile_and_the_disagreements(visit, tmp_path):
    write_folder(tmp_path / "quick", [record("a", objective=1), record("b", objective=2)])
    write_folder(tmp_path / "slow", [record("a", objective=1, seconds=4), record("b", objective=3)])
    page = visit(compare_runs([tmp_path / "quick", tmp_path / "slow"], None)[0])
    assert "quick: optimal 2; slow: optimal 3." in page.inner_text("#disagreements")
    assert page.locator("#profile .curve").count() == 2
    page.get_by_label("Answers").select_option("disagree")
    assert ids(page) == ["b"]
