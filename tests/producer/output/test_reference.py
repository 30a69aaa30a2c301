import pytest

from pns.errors import UsageError
from pns_producer.output.reference import Reference
from tests.records import record


@pytest.fixture
def verdict(tmp_path):
    def judge(text, result, objective="weight"):
        (tmp_path / "known.solu").write_text(text)
        return Reference(tmp_path / "known.solu").judge(result, objective)[0]

    return judge


@pytest.mark.parametrize(
    ("value", "same", "different"),
    [
        ("3.9e-09", 1.3e-9 * 3, 3.91e-9),
        ("3.9e-09", 3.9e-9, 0),
        ("0", 0.0, 1e-30),
        ("1000000000001", 1000000000001.0, 1000000000000),
        ("1000000000000001", 1000000000000001, 1000000000000002.0),
        ("9007199254740993", 9007199254740993, 9007199254740992),
        ("1e+12", 10**12, 10**12 + 1),
        ("0.3", 0.1 + 0.2, 0.31),
        ("-18", -18.0, -18.0001),
        ("12345.67", 12345.67, 12345.68),
        ("29209.4", 29209.43, 29209.5),
    ],
)
def test_optima_are_compared_at_their_own_scale(verdict, value, same, different):
    assert verdict(f"=opt= a {value}", record("a", objective=same)) == "agrees"
    assert verdict(f"=opt= a {value}", record("a", objective=different)) == "contradicts"


def test_a_cost_may_carry_the_noise_of_a_linear_program(verdict):
    assert verdict("=opt= a 1315", record("a", objective=1315.0000004), "cost") == "agrees"
    assert verdict("=opt= a 1315", record("a", objective=1315.1), "cost") == "contradicts"


@pytest.mark.parametrize(
    ("line", "status", "objective", "bound", "expected"),
    [
        ("=opt= a 10", "feasible", 12, 9, "open"),
        ("=opt= a 10", "feasible", 10, 9, "agrees"),
        ("=opt= a 10", "feasible", 9, 8, "contradicts"),
        ("=opt= a 10", "feasible", 12, 11, "contradicts"),
        ("=opt= a 10", "unknown", None, 11, "contradicts"),
        ("=opt= a 10", "infeasible", None, None, "contradicts"),
        ("=opt= a 10", "failed", None, None, "open"),
        ("=best= a 10", "optimal", 9, 9, "improves"),
        ("=best= a 10", "optimal", 11, 11, "contradicts"),
        ("=best= a 10", "feasible", 11, 8, "open"),
        ("=best= a 10\n=bestdual= a 8", "optimal", 7, 7, "contradicts"),
        ("=bestdual= a 8", "optimal", 9, 9, "open"),
        ("=inf= a", "infeasible", None, None, "agrees"),
        ("=inf= a", "feasible", 3, 1, "contradicts"),
        ("=inf= a", "unknown", None, 1, "open"),
        ("=feas= a", "infeasible", None, None, "contradicts"),
        ("=unkn= a", "infeasible", None, None, "open"),
        ("# a comment\r\n\r\n=opt= b 1\r\n", "optimal", 2, 2, "unlisted"),
    ],
)
def test_verdicts(verdict, line, status, objective, bound, expected):
    assert verdict(line, record("a", status, objective, bound=bound)) == expected


@pytest.mark.parametrize("key", ["plants/north.v2.json.gz", "north plant", "north.v2"])
def test_a_line_may_give_the_id_the_name_or_the_file(verdict, key):
    result = record("plants/north.v2.json.gz", objective=4, name="north plant")
    assert verdict(f"=opt= {key} 4", result) == "agrees"


@pytest.mark.parametrize("line", ["=opt= a", "=opt= a nan", "=opt= a one", "=max= a 1", "=inf=", "a 1"])
def test_a_bad_line_is_refused_with_its_number(verdict, line):
    with pytest.raises(UsageError, match=r"known\.solu, line 2"):
        verdict(f"=inf= b\n{line}", record("a"))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(UsageError, match="cannot read the reference"):
        Reference(tmp_path / "absent.solu")
