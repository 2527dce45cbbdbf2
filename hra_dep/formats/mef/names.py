"""Names are any text and identifiers are not, so a definition may carry its name as a note."""

import re
from urllib.parse import quote, unquote

from hra_dep.formats.mef.elements import Element

NAME_NOTE = "hra-dep-name"
HUMAN_NOTE = "hra-dep-human"
FREQUENCY_NOTE = "hra-dep-frequency"


def to_note(name: str) -> str:
    """The name with percent escapes for what an XML attribute would not keep."""
    return "".join(
        c if c.isprintable() and c != "%" else quote(c, errors="surrogatepass") for c in name
    )


def note(element: Element, key: str) -> str | None:
    return unquote(element.notes[key]) if element.notes and key in element.notes else None


def own_name(element: Element) -> str:
    return note(element, NAME_NOTE) or element.name


class Identifiers:
    """Gives each name of one name space its own portable identifier."""

    def __init__(self, names: list[str]) -> None:
        """Those of `names` that are identifiers already stay as they are."""
        self._given = {name: name for name in names if _portable(name) == name}
        self._taken = set(self._given)
        self._last: dict[str, int] = {}

    def __getitem__(self, name: str) -> str:
        if name not in self._given:
            stem = identifier = _portable(name)
            while identifier in self._taken:
                self._last[stem] = self._last.get(stem, 1) + 1
                identifier = f"{stem}_{self._last[stem]}"
            self._given[name] = identifier
            self._taken.add(identifier)
        return self._given[name]


def _portable(name: str) -> str:
    """ASCII only, since validators differ on which other letters a name may hold."""
    plain = re.sub(r"[^A-Za-z0-9_-]+|-(?=-|$)", "_", name.strip("[]() "))
    return plain if re.match("[A-Za-z_]", plain) else f"_{plain}"
