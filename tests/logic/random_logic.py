"""Seeded random circuits, and their probabilities by enumeration."""

import numpy as np

from hra_dep.logic.circuit import FALSE, TRUE, Circuit


def random_circuit(seed, *, monotone=False, most_variables=10):
    """A circuit and some roots. Inputs are often used up, so that modules are common."""
    rng = np.random.default_rng(seed)
    circuit = Circuit()
    pool = [circuit.variable() for _ in range(rng.integers(1, most_variables + 1))]
    made = list(pool)
    sharing, negation = rng.choice([0.1, 0.5, 1.0]), 0 if monotone else rng.choice([0.1, 0.4])

    def signed(literal):
        return -literal if rng.random() < negation else literal

    def pick():
        place = rng.integers(len(pool))
        return signed(pool[place] if len(pool) == 1 or rng.random() < sharing else pool.pop(place))

    for _ in range(rng.integers(1, 2 * most_variables)):
        inputs = [pick() for _ in range(rng.integers(2, 5))]
        kind = rng.choice(["and", "or", "and", "or", "atleast", "or" if monotone else "xor"])
        if kind == "xor":
            gate = circuit.xor(*inputs[:2])
        else:
            threshold = {"and": len(inputs), "or": 1}.get(kind, 2)
            gate = circuit.at_least(threshold, inputs)
        made.append(gate)
        if abs(gate) != TRUE:
            pool.append(gate)
    others = rng.choice([*made, TRUE, FALSE], rng.integers(0, 4)).tolist()
    return circuit, [signed(root) for root in [pool[-1], *others]]


def tangled_circuit(count):
    """A sum of random triples of variables, for which no order is good, and its root."""
    rng, circuit = np.random.default_rng(0), Circuit()
    events = [circuit.variable() for _ in range(count)]
    triples = (rng.choice(events, 3, replace=False).tolist() for _ in range(2 * count))
    return circuit, circuit.any_of(map(circuit.all_of, triples))


def states(count):
    """Every assignment, as [variables, states]."""
    return (np.arange(2**count) >> np.arange(count)[:, None] & 1).astype(bool)


def truth_table(circuit, roots):
    """[roots, states]."""
    assignments = states(len(circuit.variables))
    truth = {TRUE: np.ones(assignments.shape[1], bool)}
    truth[FALSE] = ~truth[TRUE]
    for number, node in enumerate(circuit.nodes[2:], 2):
        count = sum(truth[literal].astype(int) for literal in node.inputs)
        if node.kind == "variable":
            truth[number] = assignments[node.number]
        elif node.kind == "xor":
            truth[number] = count == 1
        else:
            truth[number] = count >= (node.number or len(node.inputs))
        truth[-number] = ~truth[number]
    return np.array([truth[root] for root in roots])


def enumerated(circuit, roots, p):
    """P(root) as [roots, columns], summed over every state."""
    assignments = states(len(circuit.variables))[:, :, None]
    return truth_table(circuit, roots) @ np.where(assignments, p[:, None], 1 - p[:, None]).prod(0)


def pinned(p, value):
    """A column for each variable, in which that variable is set to the value."""
    return np.where(np.eye(len(p), dtype=bool), value, p[:, None])
