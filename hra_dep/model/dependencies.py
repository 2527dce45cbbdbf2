"""Dependence between events anywhere in the logic: groups of components, links between actions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from hra_dep.model.fault_trees import Epistemic
from hra_dep.model.values import Coefficient, Judgements
from hra_dep.provenance import Origin
from hra_dep.uncertainty.joint_events import Dependence


@dataclass(frozen=True, slots=True)
class State:
    """One row of a joint table: exactly these events of the group have failed."""

    failed: frozenset[str]
    probability: float
    intensity: float | None = None


@dataclass(frozen=True, slots=True)
class Group:
    """Events that depend on each other, or whose estimates do.

    The events depend through a joint table (`states`) or, for two events, a `dependence`. Their
    estimates depend through `epistemic` or a matrix of Spearman's `rank_correlation`.
    """

    name: str
    events: tuple[str, ...]
    states: tuple[State, ...] = ()
    dependence: Dependence | None = None
    epistemic: Epistemic | None = None
    rank_correlation: tuple[tuple[float, ...], ...] | None = None
    origin: Origin | None = field(default=None, compare=False)


def marginal(groups: Iterable[Group], event: str) -> float | None:
    """An event's probability by its group's joint table, which replaces its own value."""
    for group in groups:
        if group.states and event in group.events:
            return math.fsum(each.probability for each in group.states if event in each.failed)
    return None


@dataclass(frozen=True, slots=True)
class Link:
    """The action `event` depends on the earlier action `after`.

    A `strength` of `None` is a pair that nobody has assessed yet.
    """

    event: str
    after: str
    strength: Coefficient | Judgements | None
    applies: Literal["failure", "both"] = "failure"
    justification: str = ""
    origin: Origin | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        return f"{self.event} after {self.after}"
