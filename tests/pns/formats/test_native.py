import tracemalloc

import msgpack
import pytest

from pns import InvalidProblemError, Problem, Unit
from pns.formats.common import limits
from tests.pns.formats.samples import parsed

TEXT = """{"products": ["p"], "raw_materials": ["r"], "units": [
  {"name": "u", "inputs": ["r"], "outputs": ["p"], "weight": 4},
  {"name": "v", "inputs": ["r"], "outputs": ["p"]}]}"""
UNITS = [Unit("u", ["r"], ["p"], 4), Unit("v", ["r"], ["p"], 1)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("raw_materials", "Raw Materials"),
        ("raw_materials", "rawMaterials"),
        ('"weight": 4', '" WEIGHT ": "4"'),
        ('{"products"', '{"$schema": "a:b", "version": 1, "name": null, "products"'),
    ],
)
def test_spellings(old, new):
    expected = Problem(name="v1.2", products=["p"], raw_materials=["r"], units=UNITS)
    assert parsed(TEXT.replace(old, new), "plants/v1.2.json.gz") == expected


def test_a_rate_in_quotes():
    assert parsed(TEXT.replace('"weight": 4', '"input_rates": {"r": "2.5"}')).units[0].input_rates == {
        "r": 2.5
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("weight", "wieght", "unit 'u': unknown key 'wieght'; did you mean 'weight'"),
        ("raw_materials", "raw_material", "did you mean 'raw_materials'"),
        ('"weight": 4', '"weight": 4, "weight": 5', "'weight' of 'u' is given twice"),
        ('"weight": 4', '"inputs": []', "'inputs' of 'u' is given twice"),
        ('"weight": 4', '"weight": 4, "Weight": 5', "given twice"),
        ('"weight": 4', '"input_rates": {"r": 1, "r": 2}', "given twice"),
        ('"units"', '"products": ["q"], "units"', "'products' is given twice"),
        ("4", "NaN", "unit 'u'.*finite"),
        ("4", "1e999", "unit 'u'.*finite"),
        ("4", '"1,234"', "unit 'u'.*weight"),
        ("4", "true", "unit 'u'.*weight"),
        ("4", "9" * 5000, "digits"),
        ("4", "[" * 100_000, "nested too deeply|not valid JSON"),
        ('"v"', '"u"', "named twice"),
        ('"v"', '"\\ud800"', "escape"),
        ('"raw_materials": ["r"],', "", "missing key `raw_materials`"),
        ('"raw_materials": ["r"]', '"raw_materials": ["p"]', "both a product and a raw material"),
        ("4}", "4,}", "line 2, column"),
        ("}]}", "", "ends early"),
        ('{"products"', '{"version": 2, "plants": [], "products"', "upgrade"),
        ('{"products"', '{"version": 2, "products"', "upgrade"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(old, new, message):
    with pytest.raises(InvalidProblemError, match=f"^x.json: .*({message})"):
        parsed(TEXT.replace(old, new), "x.json")


def test_msgpack_refuses_a_repeated_key_and_a_length_that_it_does_not_hold():
    with pytest.raises(InvalidProblemError, match="twice"):
        parsed(b"\x82" + 2 * (msgpack.packb("units") + b"\x90"))
    with pytest.raises(InvalidProblemError, match="not valid msgpack"):
        parsed(b"\x81" + msgpack.packb("units") + b"\xdd\xff\xff\xff\xff")


def test_msgpack_counts_small_numbers_as_entries(monkeypatch):
    monkeypatch.setattr(limits, "ENTRIES", 100)
    with pytest.raises(InvalidProblemError, match="more than 100 entries"):
        parsed(msgpack.packb({"units": [[0] * 60] * 2}))


def test_msgpack_makes_no_room_for_lists_that_are_only_announced():
    tracemalloc.start()
    try:
        with pytest.raises(InvalidProblemError, match="not valid msgpack"):
            parsed(b"\x81" + msgpack.packb("units") + (b"\xdd" + (10**6).to_bytes(4)) * 20)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()
