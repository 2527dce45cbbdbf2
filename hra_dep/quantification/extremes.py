"""The least and the greatest probability of a root over a box, by branch and bound.

A variable whose slope has one sign all over a box goes to its better end. The probability is
linear in most others, so they branch on their two ends. A `curved` one is halved instead, which
is subinterval reconstitution.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hra_dep.logic.diagram import Diagram
from hra_dep.uncertainty.arrays import Floats

TOLERANCE = 1e-9  # a bound this near to a value that is reached counts as the best possible
_MOST_ROUNDS = 200
_COLUMNS_A_PASS_COSTS = 16  # however few it has


@dataclass(frozen=True, slots=True, eq=False)
class Search:
    """A diagram with one root, over free variables from which `complete` fills in the others."""

    diagram: Diagram
    complete: Callable[[Floats, Floats], tuple[Floats, Floats]]
    signs: Callable[[Floats, Floats], NDArray[np.int8]]
    curved: NDArray[np.bool_]

    def extreme(
        self, sense: int, lower: Floats, upper: Floats, outer: Floats, effort: float
    ) -> tuple[Floats, bool]:
        """Tighten `outer`, an upper bound if `sense` is 1 and a lower one if it is -1.

        `effort` is the number of nodes times columns to spend. Also says whether the bound is
        reached, in every column.
        """
        reached = np.full(len(outer), -np.inf)
        settled, owners, bound = reached.copy(), np.arange(len(outer)), sense * outer
        size = max(self.diagram.size, len(lower))
        for _ in range(_MOST_ROUNDS):
            effort -= size * max(len(owners), _COLUMNS_A_PASS_COSTS)
            if effort < 0 or not len(owners):
                break
            signs = sense * self.signs(*self.complete(lower, upper))
            lower, upper = np.where(signs > 0, upper, lower), np.where(signs < 0, lower, upper)
            tighter = self.diagram.bounds(*self.complete(lower, upper))[sense > 0][0]
            bound = np.minimum(bound, sense * tighter)
            middle = (lower + upper) / 2
            slopes = sense * self.diagram.gradient([1.0], self.complete(middle, middle)[0])
            np.maximum.at(reached, owners, self._best_trial(sense, lower, upper, slopes))
            is_open = bound > reached[owners] + TOLERANCE * abs(reached[owners])
            is_open &= (lower < upper).any(axis=0)
            np.maximum.at(settled, owners[~is_open], bound[~is_open])
            lower, upper = self._branch(lower[:, is_open], upper[:, is_open], slopes[:, is_open])
            owners, bound = np.tile(owners[is_open], 2), np.tile(bound[is_open], 2)
        np.maximum.at(settled, owners, bound)
        return sense * np.maximum(settled, reached), not len(owners)

    def _best_trial(self, sense: int, lower: Floats, upper: Floats, slopes: Floats) -> Floats:
        """A value that is reached: at the corner that the slopes point to."""
        trials = [np.where(slopes > 0, upper, lower)]
        if self.curved.any():
            ends = (lower, (lower + upper) / 2, upper)
            trials = [np.where(self.curved[:, None], end, trials[0]) for end in ends]
        points = np.hstack(trials)
        values = sense * self.diagram.probability(self.complete(points, points)[0])
        return np.asarray(values.reshape(len(trials), -1).max(axis=0))

    def _branch(self, lower: Floats, upper: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        width = upper - lower
        score = np.where(width > 0, abs(slopes) * width, -1)
        # The diagram's slopes say nothing of curved variables: those go last, the widest first.
        relative = np.divide(width, upper, out=np.zeros_like(width), where=upper > 0)
        score = np.where(self.curved[:, None] & (width > 0), relative / 4 - 0.5, score)
        at = score.argmax(axis=0), np.arange(lower.shape[1])
        middle, is_curved = (lower[at] + upper[at]) / 2, self.curved[at[0]]
        raised, lowered = lower.copy(), upper.copy()
        raised[at] = np.where(is_curved, middle, upper[at])
        lowered[at] = np.where(is_curved, middle, lower[at])
        return np.hstack([lower, raised]), np.hstack([lowered, upper])
