"""A child process: `one SOLVER LIMIT FILE` prints a timed result, and `many ...` times a loop.

`by-material` is `one`, with a variable for each material in a peer's model.
"""

import importlib
import sys
import time
from collections.abc import Callable

import msgspec

from benchmarks.peers import solve_with_peer
from pns.formats.files.sources import Library
from pns.formats.reading import parse, read
from pns.options import Options
from pns.problem import Problem, Unit
from pns.result import Result
from pns.solver import solve_with
from pns.structure.check import check_structure

OURS = {"pns": {}, "mip": {"method": "mip"}, "cover": {"method": "cover"}, "best10": {"best": 10}}
QUICK = 0.2  # seconds; a quicker solve is noisy, so the median of three is taken, for every solver alike


def warmed_solver(name: str, limit: float, by_material: bool = False) -> Callable[[Problem], Result]:
    """The solver, after a first solve has paid for its imports."""

    def solve(problem: Problem) -> Result:
        if name in OURS:
            return solve_with(problem, Options(time_limit=limit, **OURS[name]))
        return solve_with_peer(name, problem, limit, by_material)

    if name in OURS:
        # The kernel loads these only once it needs them.
        for module in ("pulp", "pns.covering.routes", "pns.mip.paused", "pns.kernel.covering.rivals"):
            importlib.import_module(module)
    units = [Unit("a", ["raw"], ["product"], 2), Unit("b", ["raw"], ["product"], 3)]
    solve(Problem(products=["product"], raw_materials=["raw"], units=units))
    return solve


def solve_one(solve: Callable[[Problem], Result], path: str) -> Result:
    problem = read(path)
    result = solve(problem)
    if result.seconds.total < QUICK:
        result = sorted([result, solve(problem), solve(problem)], key=lambda r: r.seconds.total)[1]
    if result.objective is not None:
        check_structure(problem, result.units, result.objective)
    return result


def solve_many(solve: Callable[[Problem], Result], path: str) -> tuple[float, list[Result]]:
    instances = list(Library([path]))
    began = time.perf_counter()
    results = [solve(parse(instance, Options())) for instance in instances]
    return time.perf_counter() - began, results


if __name__ == "__main__":
    mode, name, limit, path = sys.argv[1:]
    solver = warmed_solver(name, float(limit), mode == "by-material")
    output = solve_many(solver, path) if mode == "many" else solve_one(solver, path)
    print(msgspec.json.encode(output).decode())
