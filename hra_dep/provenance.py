"""Where an input came from, so that messages and reports can point back at it."""

from typing import NamedTuple


class Origin(NamedTuple):
    """A place in an input. `place` is a cell, or a path of keys, where a line will not do."""

    file: str
    line: int | None = None
    place: str | None = None

    def __str__(self) -> str:
        line = "" if self.line is None else f", line {self.line}"
        place = "" if self.place is None else f", {self.place}"
        return f"{self.file}{line}{place}"


class InputFile(NamedTuple):
    """A file that a result rests on."""

    name: str
    sha256: str
