import itertools
from random import Random

import pytest
from msgspec.structs import replace

import pns
from pns import Problem, Result, Unit, kernel
from pns.options import Options
from pns.solver import solve_with
from pns.structure.check import check_structure
from pns.watch import Watch
from tests.pns.kernel.covering.networks import linked_triangles

needs_kernel = pytest.mark.skipif(not kernel.COMPILED, reason="the kernel is not compiled")


def deliveries(rng, places=14, trucks=3, parcels=8):
    """Trucks that carry parcels, as in planning. Any round trip feeds itself, and no proof comes quickly."""
    roads = {
        (a, b): rng.randint(20, 99) for a in range(places) for b in rng.sample(range(places), 4) if a != b
    }
    roads |= {(a, (a + 1) % places): 99 for a in range(places)}
    units = [
        Unit(f"drive {t} {a} {b}", [f"truck {t} at {a}"], [f"truck {t} at {b}"], length)
        for t, ((a, b), length) in itertools.product(range(trucks), roads.items())
    ]
    for t, p, a in itertools.product(range(trucks), range(parcels), range(places)):
        truck, loaded, left = f"truck {t} at {a}", f"parcel {p} on {t}", f"parcel {p} at {a}"
        units += [
            Unit(f"load {t} {p} {a}", [truck, left], [loaded]),
            Unit(f"drop {t} {p} {a}", [truck, loaded], [left]),
        ]
    ends = [rng.sample(range(places), 2) for _ in range(parcels)]
    return Problem(
        products=[f"parcel {p} at {end}" for p, (_, end) in enumerate(ends)],
        raw_materials=[f"truck {t} at {t}" for t in range(trucks)]
        + [f"parcel {p} at {start}" for p, (start, _) in enumerate(ends)],
        units=units,
    )


LONG = [
    pytest.param(
        linked_triangles(Random(1), 300), Options(method="search", best=2), marks=needs_kernel, id="search"
    ),
    pytest.param(
        deliveries(Random(1), 22, 3, 10), Options(startable=True), marks=needs_kernel, id="startable"
    ),
    pytest.param(deliveries(Random(1)), Options(startable=True, method="mip"), id="mip"),
]


@pytest.mark.parametrize(("problem", "options"), LONG)
def test_a_long_solve_tells_checked_records_and_once_more_when_interrupted(problem, options, monkeypatch):
    monkeypatch.setattr("pns.watch.EVERY_SECONDS", 0.0)
    told, before = [], []

    def listen(record):
        told.append(record)
        if record.units and not before:
            before.append(len(told))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_with(problem, replace(options, time_limit=60), Watch(listen))
    last = told[-1]
    assert len(told) > before[0]
    assert last.status == "feasible"
    assert last.bound <= last.objective <= told[-2].objective
    assert (last.start_order is not None) == options.startable
    check_structure(problem, last.units, last.objective, start_order=last.start_order)


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize("startable", [False, True])
def test_no_record_is_worse_than_its_start(method, startable):
    problem = deliveries(Random(2), 6, 2, 3)
    optimum = pns.solve(problem, startable=startable)
    hurried = Options(method=method, startable=startable, time_limit=1e-9)
    assert solve_with(problem, hurried, Watch(start=optimum)).objective == optimum.objective


def test_a_start_that_fails_the_check_is_ignored():
    problem = deliveries(Random(2), 6, 2, 3)
    self_feeding, optimum = pns.solve(problem), pns.solve(problem, startable=True)
    assert self_feeding.objective < optimum.objective
    for start in (self_feeding, Result(status="feasible", objective=1, bound=10**6, units=["no such unit"])):
        result = solve_with(problem, Options(startable=True), Watch(start=start))
        assert (result.status, result.objective) == ("optimal", optimum.objective)


def test_a_short_solve_tells_nothing(monkeypatch):
    monkeypatch.setattr("pns.watch.EVERY_SECONDS", 600)
    told = []
    assert solve_with(deliveries(Random(2), 6, 2, 3), Options(), Watch(told.append)).status == "optimal"
    assert told == []
