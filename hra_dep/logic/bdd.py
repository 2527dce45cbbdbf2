"""One module's binary decision diagram, built with OxiDD and returned as plain arrays."""

import tempfile
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from hra_dep.logic.circuit import TRUE, Circuit, Node
from hra_dep.logic.modules import Module

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction

_Result = TypeVar("_Result")

_LEVELS_ON_ANY_STACK = 500
_STACK_BYTES_PER_LEVEL = 1024
_STACK_SIZE_LOCK = threading.Lock()


class Bdd(NamedTuple):
    """A reduced, ordered diagram with complement edges.

    An edge is 1 for true, or 2 + a row of `nodes`; its negative is the complement.
    """

    leaves: Sequence[int]  # the circuit node tested at each level, top first
    nodes: NDArray[np.int32]  # rows of (level, high edge, low edge), the deepest level first
    roots: Sequence[int]


class OutgrownError(Exception):
    """The diagram needs more nodes than it was given."""


class Builder:
    """Applies a module's gates in one variable order, within a number of nodes."""

    def __init__(self, order: Sequence[int], budget: int) -> None:
        from oxidd.bcdd import BCDDManager

        # OxiDD collects garbage in the background when nearly full. The margin keeps that,
        # and so the clock, out of every diagram that fits its budget.
        capacity = budget + budget // 8 + 1024
        self.manager = BCDDManager(capacity, min(max(capacity // 8, 1024), 1 << 20), 1)
        self.manager.add_vars(len(order))
        self.order, self.budget = order, budget
        self.functions = {TRUE: self.manager.true()}

    def function(self, literal: int) -> "BCDDFunction":
        return self.functions[literal] if literal > 0 else ~self.functions[-literal]

    def build(self, circuit: Circuit, module: Module) -> Bdd:
        from oxidd.util import DDMemoryError

        try:
            for level, leaf in enumerate(self.order):
                self.functions[leaf] = self.manager.var(level)
            for gate in module.gates:
                self.functions[gate] = self._apply(circuit.nodes[gate])
                if self.manager.approx_num_inner_nodes() > self.budget or self.manager.gc_count():
                    raise OutgrownError
        except DDMemoryError:
            raise OutgrownError from None
        return self.export([self.function(root) for root in module.roots])

    def _apply(self, gate: Node) -> "BCDDFunction":
        inputs = [self.function(literal) for literal in gate.inputs]
        if gate.kind == "xor":
            return inputs[0] ^ inputs[1]
        inputs.sort(key=lambda each: each.node_level() or 0, reverse=True)
        if gate.kind == "atleast":
            return self._at_least(gate.number, inputs)
        while len(inputs) > 1:
            pairs = zip(inputs[::2], inputs[1::2], strict=False)
            inputs = [left & right for left, right in pairs] + inputs[len(inputs) & ~1 :]
        return inputs[0]

    def _at_least(self, threshold: int, inputs: Sequence["BCDDFunction"]) -> "BCDDFunction":
        """`reached[k]` is: k or more of the inputs so far. Only counts that matter are kept."""
        reached = [self.manager.true()] + [self.manager.false()] * threshold
        for taken, each in enumerate(inputs, 1):
            fewest = max(1, threshold - (len(inputs) - taken))
            for count in range(min(taken, threshold), fewest - 1, -1):
                reached[count] = each.ite(reached[count - 1], reached[count])
        return reached[threshold]

    def export(self, roots: Sequence["BCDDFunction"]) -> Bdd:
        """Read the nodes back from a DDDMP file, OxiDD's only way out in bulk."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "diagram")
            self.manager.export_dddmp(path, roots, ascii=True)
            header, _, body = path.read_bytes().partition(b".nodes\n")
        fields = {key: values for key, *values in map(bytes.split, header.splitlines())}
        body = body.partition(b"\n")[2].removesuffix(b".end\n")
        nodes = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4)[:, 1:]
        leaves = [self.order[int(level)] for level in fields.get(b".ids", ())]
        return Bdd(leaves, nodes, [int(root) for root in fields.get(b".rootids", ())])


def with_stack_for(levels: int, work: Callable[[], _Result]) -> _Result:
    """Run `work` on a stack that is deep enough: OxiDD recurses once for each level."""
    if levels <= _LEVELS_ON_ANY_STACK:
        return work()
    mebibytes = 8 + levels * _STACK_BYTES_PER_LEVEL // 2**20
    with ThreadPoolExecutor(1) as pool:
        with _STACK_SIZE_LOCK:
            usual = threading.stack_size(mebibytes * 2**20)
            try:
                outcome = pool.submit(work)
            finally:
                threading.stack_size(usual)
        return outcome.result()
