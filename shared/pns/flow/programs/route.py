"""A plant in, Findings out."""

import math
from collections.abc import Sequence

from pns.flow.programs.ranking import Unbounded
from pns.flow.programs.reduction import able_to_run
from pns.flow.programs.scaling import scaled
from pns.flow.programs.search import Search
from pns.structure.findings import WIDEST_RATE, Audience, Findings, Structure
from pns.structure.plant import Plant


def search(
    whole: Plant,
    wanted: int,
    deadline: float,
    starts: Sequence[Sequence[int]],
    audience: Audience | None,
    *,
    solver: str | None,
    mixed_first: bool,
) -> Findings:
    kept = able_to_run(whole)
    plant = scaled(whole.restricted(kept))
    rates = [(abs(rate), kept[u]) for u, unit in enumerate(plant.units) for rate in unit.rates.values()]
    spread = max(((max(rate, 1 / rate), unit) for rate, unit in rates), default=(1.0, 0))
    materials = sum(map(bool, plant.rates_by_material()))
    if spread[0] > WIDEST_RATE:
        return Findings(method="mip", structures=[], floor=-math.inf, spread=spread)

    def unscaled(sizes: dict[int, float]) -> dict[int, float]:
        return {kept[unit]: size * plant.units[unit].scale for unit, size in sizes.items()}

    def findings(ray: dict[int, float] | None = None) -> Findings:
        found = tree.ranking.found
        return Findings(
            method="mip",
            structures=[
                Structure(s.cost * plant.money, unscaled(s.sizes), s.turnover * plant.money) for s in found
            ],
            floor=tree.floor * plant.money,
            ray=ray,
            out_of_time=tree.out_of_time,
            nodes=tree.nodes,
            kept=kept,
            kept_materials=materials,
            spread=spread,
        )

    def tell_if_due() -> None:
        if audience and audience.is_due():
            audience.tell(findings())

    tree = Search(plant, wanted, solver, deadline, tell_if_due if audience else None)
    number = {unit: at for at, unit in enumerate(kept)}
    try:
        with tree.ranking.overtime(math.inf):
            for start in starts:
                tree.ranking.offer(number[unit] for unit in start if unit in number)
        tree.run(mixed_first=mixed_first)
    except Unbounded as unbounded:
        return findings(unscaled({unit: size for unit, size in enumerate(unbounded.ray) if size}))
    except KeyboardInterrupt:
        if audience:
            audience.tell(findings())
        raise
    return findings()
