"""The reduction that is safe for the flow model."""

from pns.structure.plant import Plant


def able_to_run(plant: Plant) -> list[int]:
    """The units that are left without those that can never run, in time linear in the arcs.

    Such a unit is forbidden, has no capacity, needs what nothing supplies, or makes what can go nowhere.
    The maximal structure would not be safe: a unit with no path to a product may dispose of a by-product.
    """
    rates = plant.rates_by_material()
    makers = [sum(rate > 0 for rate in row.values()) for row in rates]
    consumers = [len(row) - count for row, count in zip(rates, makers, strict=True)]
    stopped: set[int] = set()
    waiting = set(range(len(rates)))

    def stop(unit: int) -> None:
        if unit not in stopped:
            stopped.add(unit)
            for material, rate in plant.units[unit].rates.items():
                counts = makers if rate > 0 else consumers
                counts[material] -= 1
                if not counts[material]:
                    waiting.add(material)

    for number, unit in enumerate(plant.units):
        if unit.forbidden or unit.upper <= 0 or unit.upper < unit.lower:
            stop(number)
    while waiting:
        material = waiting.pop()
        lower, upper = plant.limits[material]
        if (lower >= 0 and not makers[material]) or (upper <= 0 and not consumers[material]):
            for number in rates[material]:
                stop(number)
    return [
        number
        for number, unit in enumerate(plant.units)
        if number not in stopped
        or unit.required
        or (unit.stays_idle and unit.upper >= 0 and not unit.forbidden)
    ]
