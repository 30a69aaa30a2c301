"""The classes of networks that the paper tells apart."""

from array import array

from pns.structure.network import RAW, Network, zeros


def class_of(network: Network) -> str:
    """covering (every input is raw), layered (the paper's PNS_k), acyclic or cyclic: the first that fits."""
    kinds, inputs, raw = network.kinds, network.inputs.items, RAW
    made_inputs = 0
    for at in range(len(inputs)):
        made_inputs += kinds[inputs[at]] != raw
    if not made_inputs:
        return "covering"
    leaders = zeros(len(kinds))
    for material in range(len(kinds)):
        leaders[material] = material
    if _has_cycle(network, leaders):
        return "cyclic"

    # In PNS_k the outputs of a unit share a layer: merge them, and see whether the graph stays acyclic.
    start, outputs = network.outputs.start, network.outputs.items
    for unit in range(len(start) - 1):
        for at in range(start[unit] + 1, start[unit + 1]):
            material = _leader(leaders, outputs[at - 1])
            leaders[_leader(leaders, outputs[at])] = material
    for material in range(len(kinds)):
        leaders[material] = _leader(leaders, material)
    return "acyclic" if _has_cycle(network, leaders) else "layered"


def _leader(leaders: "array[int]", material: int) -> int:
    while leaders[material] != material:
        leaders[material] = leaders[leaders[material]]
        material = leaders[material]
    return material


def _has_cycle(network: Network, leaders: "array[int]") -> bool:
    """Kahn's ordering, from the products back, with the materials of one leader taken as one vertex."""
    in_start, inputs, out_start = network.inputs.start, network.inputs.items, network.outputs.start
    made_start, makers = network.makers.start, network.makers.items
    count = len(leaders)
    uses_left, next_member, outputs_done = zeros(count), zeros(count), zeros(len(in_start))
    for at in range(len(inputs)):
        uses_left[leaders[inputs[at]]] += 1
    stack, size, ordered = zeros(count), 0, 0
    for material in range(count):
        leader = leaders[material]
        if leader != material:
            next_member[material], next_member[leader] = next_member[leader], material + 1
        elif not uses_left[material]:
            stack[size] = material
            size += 1
    while size:
        size -= 1
        material = stack[size]
        while material >= 0:
            ordered += 1
            for make in range(made_start[material], made_start[material + 1]):
                unit = makers[make]
                outputs_done[unit] += 1
                if outputs_done[unit] < out_start[unit + 1] - out_start[unit]:
                    continue
                for at in range(in_start[unit], in_start[unit + 1]):
                    leader = leaders[inputs[at]]
                    uses_left[leader] -= 1
                    if not uses_left[leader]:
                        stack[size] = leader
                        size += 1
            material = next_member[material] - 1
    return ordered < count
