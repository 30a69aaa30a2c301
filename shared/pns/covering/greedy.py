"""Some structure, quickly, for a solver that has found none yet."""

import heapq
from collections.abc import Sequence

from pns.structure.network import PRODUCT, RAW, Network
from pns.structure.paths import first_makers, with_outlets


def greedy_structure(network: Network, weights: Sequence[float], required: Sequence[int] = ()) -> list[int]:
    """Empty if exclusions bar the way."""
    groups = network.exclusions_of_units()
    chosen: list[int] = []
    barred: set[int] = set()
    at_hand = {material for material, kind in enumerate(network.kinds) if kind == RAW}
    wanted = [material for material, kind in enumerate(network.kinds) if kind == PRODUCT]
    forced = with_outlets(network, required)
    while forced or wanted:
        if forced:
            makers = [forced.pop()]
        elif (material := wanted.pop()) not in at_hand:
            makers = list(network.makers[material])
        else:
            continue
        makers = [unit for unit in makers if unit not in barred]
        if not makers:
            return []
        unit = min(makers, key=lambda unit: weights[unit] / (len(set(network.outputs[unit]) - at_hand) or 1))
        chosen.append(unit)
        barred.update(*groups.get(unit, ()))
        at_hand.update(network.outputs[unit])
        wanted.extend(network.inputs[unit])
    return sorted(chosen)


def starting_structure(network: Network, weights: Sequence[float], required: Sequence[int] = ()) -> list[int]:
    """Some structure that can start. The lightest units start first, and bar those that they exclude."""
    groups = network.exclusions_of_units()
    forced = with_outlets(network, required)
    barred = {rival for unit in forced for group in groups.get(unit, ()) for rival in group if rival != unit}
    price = [max(weight, 0) for weight in weights]
    missing = [sum(network.kinds[material] != RAW for material in inputs) for inputs in network.inputs]
    ready = sorted((price[unit], unit) for unit, count in enumerate(missing) if not count)
    started: list[int] = []
    at_hand: set[int] = set()
    while ready:
        _, unit = heapq.heappop(ready)
        fresh = set(network.outputs[unit]) - at_hand
        if unit in barred or not fresh:
            continue
        started.append(unit)
        at_hand |= fresh
        barred.update(rival for group in groups.get(unit, ()) for rival in group if rival != unit)
        for material in fresh:
            for consumer in network.consumers[material]:
                price[consumer] += price[unit]
                missing[consumer] -= 1
                if not missing[consumer]:
                    heapq.heappush(ready, (price[consumer], consumer))
    products = (material for material, kind in enumerate(network.kinds) if kind == PRODUCT)
    if (
        barred.intersection(forced)
        or any(missing[unit] for unit in forced)
        or not at_hand.issuperset(products)
    ):
        return []
    return first_makers(network, started, forced)
