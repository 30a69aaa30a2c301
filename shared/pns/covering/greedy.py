"""Some structure, quickly, for a solver that has found none yet."""

from collections.abc import Sequence

from pns.structure.network import PRODUCT, RAW, Network
from pns.structure.paths import with_outlets


def greedy_structure(network: Network, weights: Sequence[float], required: Sequence[int] = ()) -> list[int]:
    """Empty if exclusions bar the way."""
    groups: dict[int, list[list[int]]] = {}
    for group in network.exclusions:
        for unit in group:
            groups.setdefault(unit, []).append(group)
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
