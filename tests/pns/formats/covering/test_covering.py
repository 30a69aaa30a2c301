import random

import pytest

from pns import InvalidProblemError
from tests.pns.formats.samples import parsed

SCP = "2 3\n1 2.5 3\n2 1 2\n2 2 3\n"


def columns(problem):
    return [(unit.name, unit.weight, "".join(unit.outputs)) for unit in problem.units]


@pytest.mark.parametrize(
    "text",
    [
        SCP,
        SCP.replace("\n", " "),
        SCP.replace(" ", "\r\n"),
        "# by hand\n" + SCP,
        "2 3\n1 1 1\n2.5 2 1 2\n3 1 2",
    ],
)
def test_rows_and_columns_are_told_apart_by_their_tokens(text):
    problem = parsed(text)
    assert (problem.products, problem.raw_materials) == (("r1", "r2"), ("raw",))
    assert columns(problem) == [("c1", 1, "r1"), ("c2", 2.5, "r1r2"), ("c3", 3, "r2")]


@pytest.mark.parametrize(
    "text", ["4 2\n1 2 3\n2 3 4\n", "c a comment\np hs 4 2\n1 2 3\nc another\n\n2 3 4\n"]
)
def test_steiner_triples_and_hitting_sets(text):
    assert columns(parsed(text)) == [("c1", 1, "r1"), ("c2", 1, "r1r2"), ("c3", 1, "r1r2"), ("c4", 1, "r2")]


def test_a_file_that_fits_two_layouts_needs_the_format():
    text = "2 2  2 1 1 2 1 2"
    both = "2 2  3 1 1 1 1 2"
    assert columns(parsed(text, format="rail")) == [("c1", 2, "r1"), ("c2", 2, "r2")]
    with pytest.raises(InvalidProblemError, match="scp and rail alike; choose one with --format"):
        parsed(both)
    assert columns(parsed(both, format="scp")) == [("c1", 3, "r1"), ("c2", 1, "r2")]


@pytest.mark.parametrize("layout", ["scp", "rail", "hgr"])
def test_a_random_matrix_reads_back(layout):
    for seed in range(100):
        draw = random.Random(seed)
        m, n = draw.randint(1, 12), draw.randint(1, 12)
        rows = [sorted(draw.sample(range(1, n + 1), draw.randint(1, n))) for _ in range(m)]
        covers = [[r for r, row in enumerate(rows, 1) if c in row] for c in range(1, n + 1)]
        costs = [
            1 if layout == "hgr" else draw.choice([0, 7, -3, 0.25, 10**9 - 1, 2**32, 10**20]) for _ in covers
        ]
        lines = {
            "scp": [[m, n], costs, *([len(row), *row] for row in rows)],
            "rail": [[m, n], *([cost, len(own), *own] for cost, own in zip(costs, covers, strict=True))],
            "hgr": [["p", "hs", n, m], *rows],
        }[layout]
        text = "\n".join(draw.choice([" ", "\t", "  ", "\xa0"]).join(map(str, line)) for line in lines)
        assert columns(parsed(text, format=layout)) == [
            (f"c{c + 1}", costs[c], "".join(f"r{r}" for r in covers[c])) for c in range(n)
        ], seed


def test_a_name_without_an_extension_keeps_its_number():
    assert parsed("4 2\n1 2 3\n2 3 4\n", "steiner/data.27").name == "data.27"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SCP[:-3], "line 4: read as scp, the file ends within row 2 of 2"),
        (SCP + "7", "line 5: read as scp, more numbers follow"),
        (SCP.replace("2 2 3", "2 2 4"), "line 4: .*row 2 lists 4"),
        (SCP.replace("2 2 3", "2 0 3"), "line 4: .*row 2 lists 0"),
        (SCP.replace("2 2 3", "2 2 x"), "line 4: an entry is 'x'"),
        (SCP.replace("2.5", "nan"), "line 2: .*finite"),
        (SCP.replace("2.5", "-1e200"), "unit 'c2': the weight"),
        ("999999999999 999999999999\n1", "limit"),
        ("1999999 1\n1 1 1", "line"),
        ("p hs 1999999 1\n1", "far more than the file holds"),
        ("p hs 3 2\n1 2\n", "2 rows are announced and 1 follow"),
        ("p hs 3 1\n1 4\n", "line 2: row 1 lists 4"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text)


def test_a_vertex_covers_itself_and_its_neighbours():
    problem = parsed("c a path, a loop and a lone vertex\np ds 4 4\n1 2\n3 2\n\n2 1\n3 3\n")
    assert columns(problem) == [("c1", 1, "r1r2"), ("c2", 1, "r2r1r3"), ("c3", 1, "r3r2"), ("c4", 1, "r4")]


ROUTES = "3 3\n5 70 0 1\n6.5 80 2 1\n4 90 2\n"


@pytest.mark.parametrize("text", [ROUTES, ROUTES + "0 2\n"])
@pytest.mark.parametrize("name", ["vans", "vans.scp"])
def test_routes(text, name):
    assert columns(parsed(text, name)) == [("c1", 5, "r1r2"), ("c2", 6.5, "r3r2"), ("c3", 4, "r3")]
    with pytest.raises(InvalidProblemError, match="read as scp"):
        parsed(text, name, format="scp")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p ds 3 2\n1 2\n", "2 edges are announced and 1 follow"),
        ("p ds 3 1\n1 2 3\n", "line 2: edge 1 has 3 ends"),
        ("p ds 3 1\n0 2\n", "line 2: edge 1 lists 0"),
        ("p ds 1999999 0\n", "far more than the file holds"),
        ("p ds 99999999 0\n", "limit"),
        (
            ROUTES.replace("90 2", "90 3"),
            "line 4: read as routes, column 3 lists 3, which is no index from 0 to 2",
        ),
    ],
)
def test_errors_in_graphs_and_routes(text, message):
    with pytest.raises(InvalidProblemError, match=message):
        parsed(text)
