"""The one way in: every reader takes a `Source`, from a path or from bytes in memory."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import TypeAlias

from hra_dep.errors import bad_input
from hra_dep.limits import Limits
from hra_dep.provenance import InputFile, Origin


@dataclass(frozen=True, slots=True)
class Source:
    """A file's name and content."""

    name: str
    data: bytes = field(repr=False)

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    def record(self) -> InputFile:
        return InputFile(self.name, hashlib.sha256(self.data).hexdigest())

    def text(self) -> str:
        try:
            return self.data.decode("utf-8-sig")
        except UnicodeDecodeError:
            raise bad_input("the file is not UTF-8", "", Origin(self.name)) from None


Readable: TypeAlias = str | os.PathLike[str] | Source


def open_source(file: Readable, limits: Limits) -> Source:
    """Read a path whole; a `Source` passes through."""
    if not isinstance(file, Source):
        name = os.fspath(file)
        try:
            limits.check("file_bytes", Path(name).stat().st_size, f"{name} has too many bytes")
            file = Source(name, Path(name).read_bytes())
        except OSError as error:
            raise bad_input(f"cannot be read: {error.strerror}", "", Origin(name)) from None
    limits.check("file_bytes", len(file.data), f"{file.name} has too many bytes")
    return file
