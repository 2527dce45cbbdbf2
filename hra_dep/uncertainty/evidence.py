"""Several experts' evidence made one (Ferdous et al., equations 6 to 8)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from immutabledict import immutabledict

from hra_dep.errors import bad_input
from hra_dep.uncertainty.interval import Interval

Rule: TypeAlias = Literal["dempster", "yager"]

_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class Pooled:
    """Masses on single answers, the mass on all of them, and how far the experts conflicted."""

    masses: Mapping[str, float]
    ignorance: float
    conflict: float

    def belief(self, answer: str) -> Interval:
        """The answer's belief and plausibility."""
        mass = self.masses.get(answer, 0.0)
        return Interval(min(1.0, mass), min(1.0, mass + self.ignorance))


def ignorance_of(masses: Mapping[str, float]) -> float:
    """What one expert's masses leave of 1."""
    for answer, mass in masses.items():
        if not 0 <= mass <= 1:
            raise bad_input(
                f"the mass {mass:g} on {answer!r} is outside [0, 1]", "Give a share of 1."
            )
    total = math.fsum(masses.values())
    if total > 1 + _ROUNDING:
        raise bad_input(
            f"one expert's masses sum to {total:.12g}",
            "They may sum to 1 at most; what is left counts as ignorance.",
        )
    # Decimal masses that fill the frame miss 1 by a rounding error at most.
    return 0.0 if total > 1 - 2e-16 else 1 - total


def pool(experts: Sequence[Mapping[str, float]], rule: Rule, names: Sequence[str]) -> Pooled:
    """Combine all experts at once, since Yager's rule is not associative.

    Dempster's rule divides by 1 - k, where k is the mass of contradictory answers; Yager's adds k
    to the ignorance. The experts are taken to be independent sources.
    """
    masses: dict[str, float] = {}
    ignorance, agreement, conflict = 1.0, 1.0, 0.0
    for expert in experts:
        unsure = ignorance_of(expert)
        conflict += agreement * math.fsum(
            held * mass
            for answer, held in masses.items()
            for other, mass in expert.items()
            if other != answer
        )
        masses = {
            answer: masses.get(answer, 0) * (expert.get(answer, 0) + unsure)
            + ignorance * expert.get(answer, 0)
            for answer in {**masses, **expert}
        }
        ignorance *= unsure
        # Rescaling at each step keeps many experts from underflowing.
        if kept := math.fsum(masses.values()) + ignorance:
            masses = {answer: mass / kept for answer, mass in masses.items()}
            ignorance /= kept
        agreement *= kept
    if rule == "yager":
        masses = {answer: mass * agreement for answer, mass in masses.items()}
        ignorance = ignorance * agreement + conflict
    elif not ignorance and not any(masses.values()):
        certain = [
            name for name, each in zip(names, experts, strict=True) if not ignorance_of(each)
        ]
        raise bad_input(
            f"{' and '.join(certain)} are in total conflict, so Dempster's rule is undefined",
            "Leave some mass for ignorance, or use --combine yager.",
        )
    return Pooled(immutabledict(masses), ignorance, min(1.0, conflict))
