from pns.result import Size
from pns_producer.output.rows import row_of
from pns_producer.report.charts import cactus_plot, reduction_histogram, timeline
from tests.records import record


def rows_of(*results):
    return [row_of(result, None, None) for result in results]


def test_the_cactus_plot_rises_on_a_log_scale():
    plot = cactus_plot({"run": [1.0, 0.01, 0.1, 100.0], "proved nothing": []})
    assert [label for _, label in plot.y.ticks] == ["10 ms", "100 ms", "1 s", "10 s", "100 s"]
    assert plot.curves["run"].endswith(" 25.00,100.00 50.00,75.00 75.00,50.00 100.00,0.00")


def test_reductions_fall_into_fifths():
    rows = rows_of(*(record("a", size=Size(100, 1), reduced_size=Size(n, 1)) for n in (100, 99, 80, 79, 1)))
    assert [count for _, count in reduction_histogram(rows)] == [1, 2, 1, 0, 0, 1]


def test_the_timeline_cuts_out_the_pause_between_two_runs():
    early, late = (
        record("a", seconds=1, started=0.0, worker="x"),
        record("b", seconds=3, started=9e4, worker="y"),
    )
    drawn = timeline(rows_of(early, late), ["x", "y"])
    assert drawn.pauses == [25]
    assert drawn.lanes["x"] == "M0,100" + "V0h0.5" * 50 + "V100h0.5" * 150 + "V100Z"
