"""Variable orders, on which the size of a decision diagram mostly depends."""

from hra_dep.logic.circuit import Circuit
from hra_dep.logic.modules import Module


def shallow_first(circuit: Circuit, module: Module) -> list[int]:
    """The leaves as a depth-first walk meets them, taking the shallowest input first."""
    depth = dict.fromkeys(module.leaves, 0)
    for gate in module.gates:
        depth[gate] = 1 + max(depth[abs(each)] for each in circuit.nodes[gate].inputs)
    order = []
    seen = set()
    waiting = [abs(root) for root in reversed(module.roots) if abs(root) in depth]
    while waiting:
        number = waiting.pop()
        if number in seen:
            continue
        seen.add(number)
        if depth[number]:
            inputs = sorted(map(abs, circuit.nodes[number].inputs), key=depth.__getitem__)
            waiting.extend(reversed(inputs))
        else:
            order.append(number)
    return order
