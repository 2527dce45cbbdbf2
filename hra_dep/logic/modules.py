"""Independent modules: gates that share no variable with the logic outside them."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from hra_dep.logic.circuit import TRUE, Circuit


class Module(NamedTuple):
    """Logic over leaves that are independent: variables, and other modules' gates."""

    roots: Sequence[int]
    gates: Sequence[int]  # inputs first
    leaves: Sequence[int]


def split(circuit: Circuit, roots: Sequence[int]) -> list[Module]:
    """The modules below the roots, inputs first, and last the logic that joins them."""
    independent = independent_gates(circuit, roots)
    modules = [
        module_of(circuit, [gate], independent, circuit.nodes[gate].inputs)
        for gate in sorted(independent)
    ]
    return [*modules, module_of(circuit, roots, independent, roots)]


def module_of(
    circuit: Circuit, roots: Sequence[int], independent: Container[int], start: Sequence[int]
) -> Module:
    """The roots' logic from the literals in `start` down to variables and independent gates."""
    gates = {abs(root) for root in roots} - {abs(literal) for literal in start}
    leaves = set()
    waiting = list(start)
    while waiting:
        number = abs(waiting.pop())
        inputs = circuit.nodes[number].inputs
        if not inputs or number in independent:
            leaves.add(number)
        elif number not in gates:
            gates.add(number)
            waiting.extend(inputs)
    return Module(roots, sorted(gates), sorted(leaves - {TRUE}))


def independent_gates(circuit: Circuit, roots: Sequence[int]) -> set[int]:
    """The gates whose descendants are reached only through them, from any of the roots.

    Dutuit and Rauzy's test: in a depth-first walk, every visit to a descendant falls between
    entering the gate and leaving it.
    """
    nodes = circuit.nodes
    first, last, left = _visit_times(circuit, roots)
    found = set()
    for gate, leaving in left.items():
        inputs = [abs(literal) for literal in nodes[gate].inputs]
        earliest = min([first[each] for each in inputs])
        latest = max([last[each] for each in inputs])
        if first[gate] < earliest and latest < leaving:
            found.add(gate)
        # From here on a gate's times cover its descendants' too.
        first[gate], last[gate] = min(first[gate], earliest), max(last[gate], latest)
    return found


def _visit_times(
    circuit: Circuit, roots: Sequence[int]
) -> tuple[dict[int, int], dict[int, int], dict[int, int]]:
    """When each node is first and last reached, and when each gate is left, in that order."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting = [abs(root) for root in roots]
    clock = 0
    while waiting:
        number = waiting.pop()
        clock += 1
        if number < 0:
            left[-number] = clock
            continue
        last[number] = clock
        if number not in first:
            first[number] = clock
            if inputs := circuit.nodes[number].inputs:
                waiting.append(-number)
                waiting.extend(map(abs, inputs))
    return first, last, left
