"""Limits on size, set well above real plants, that turn a runaway job into a quick refusal."""

from dataclasses import dataclass

from hra_dep.errors import LimitError


@dataclass(frozen=True, slots=True)
class Limits:
    """The most of each thing that a run will take on."""

    file_bytes: int = 512 * 2**20
    unpacked_bytes: int = 2 * 2**30
    nesting: int = 200
    expansion: int = 1_000_000
    nodes: int = 60_000_000
    group_size: int = 16
    samples: int = 20_000_000

    def check(self, limit: str, amount: float, cause: str) -> None:
        """Raise `LimitError` if `amount` passes the field named `limit`."""
        allowed = getattr(self, limit)
        if amount > allowed:
            raise LimitError(limit, allowed, cause)


DEFAULT_LIMITS = Limits()
