"""Names that join nothing are told, with the name that was probably meant."""

import numpy
import pytest

from pns import Material, Problem, Unit, solve


def warnings(inputs=("wood",), outputs=("hot water",), materials=(), exclusions=()):
    units = [Unit("stove", inputs, outputs), Unit("boiler", ["natural gas"], ["hot water"], 5)]
    problem = Problem(
        products=["hot water"],
        raw_materials=["wood", "natural gas"],
        units=units,
        materials=materials,
        mutual_exclusions=exclusions,
    )
    return solve(problem, objective="auto").warnings


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(
            (typed, "wood")
            for typed in ("Wood", "wod", "woood", "wodo", "woods", "ｗood", "2 logs wood", "1.5 wod")
        ),
        *((typed, "natural gas") for typed in ("natural_gas", "natural\xa0gas", "gas", "nat. gas")),
        (numpy.str_("WOOD"), "wood"),
    ],
)
def test_an_input_that_nothing_makes(typed, meant):
    (warning,) = warnings(inputs=[typed])
    assert f"so unit 'stove' cannot run; did you mean '{meant}'?" in warning


@pytest.mark.parametrize(("typed", "is_suggested"), [("hot spring water", False), ("hot watre", True)])
def test_a_units_own_output_is_suggested_only_for_a_typing_slip(typed, is_suggested):
    (warning,) = warnings(inputs=[typed])
    assert ("did you mean 'hot water'?" in warning) == is_suggested


def test_an_input_that_resembles_nothing():
    (warning,) = warnings(inputs=["wood", "air"])
    assert warning.startswith("nothing makes 'air', so unit 'stove' cannot run; if a material is bought")


@pytest.mark.parametrize("typed", ["Hot water", "hotwater", "hot watre", "2 hot wter", "hot water (90 C)"])
def test_an_output_that_nobody_uses_and_that_resembles_another(typed):
    assert warnings(outputs=[typed]) == [
        f"nothing uses '{typed}', an output of unit 'stove'; did you mean 'hot water'?"
    ]


@pytest.mark.parametrize(
    ("used", "left"),
    [
        ("heat", "waste heat"),
        ("ethanol", "methanol"),
        ("steam HP", "steam LP"),
        ("CO", "CO2"),
        ("m1_11", "m11_1"),
    ],
)
def test_an_ordinary_by_product_is_not_told(used, left):
    assert (
        solve(Problem(products=[used], raw_materials=["r"], units=[Unit("u", ["r"], [used, left])])).warnings
        == []
    )


def test_a_price_that_no_unit_meets():
    first, second, *_ = warnings(materials=[Material("Wood", 3), Material("peat", 0, 0, 9)])
    assert first == "'Wood' has a price or a bound, but no unit makes or uses it; did you mean 'wood'?"
    assert second == "'peat' has a price or a bound, but no unit makes or uses it"


def test_an_exclusion_of_no_unit():
    (warning,) = warnings(exclusions=[["stove", "bolier"]])
    assert warning.endswith("excludes nothing; did you mean 'boiler'?")


def test_a_large_network_gets_a_few_short_warnings():
    units = [Unit(f"u{i}", [f"stream {i}"], ["p", f"Feed {i}"]) for i in range(3000)]
    units += [Unit(f"v{i}", [f"feed {i}"], ["p"]) for i in range(3000)]
    prices = [Material(f"spare {i}", 1) for i in range(3000)]
    raw = [f"feed {i}" for i in range(3000)]
    told = solve(Problem(products=["p"], raw_materials=raw, units=units, materials=prices)).warnings
    assert len(told) <= 8
    assert max(map(len, told)) < 300


def test_an_output_behind_an_approximate_rate_is_told():
    assert any("did you mean 'hot water'" in text for text in warnings(outputs=["~0.9 hot water"]))


@pytest.mark.parametrize(
    ("least", "most", "is_told"), [(9, 4, True), (0, -1, True), (9, 0, False), (4, 4, False)]
)
def test_a_unit_whose_capacity_bounds_cross_is_told(least, most, is_told):
    units = [Unit("stove", ["wood"], ["heat"], capacity_lower_bound=least, capacity_upper_bound=most)]
    result = solve(Problem(products=["heat"], raw_materials=["wood"], units=units), objective="cost")
    assert any("unit 'stove' cannot run" in text for text in result.warnings) == is_told
