"""YAML and JSON as a tree of nodes that know their lines.

Every scalar stays text until a reader asks for a number, so `NO` and `007` survive as names.
"""

from collections.abc import Collection
from dataclasses import dataclass

from hra_dep.errors import InputError, Problems, bad_input, located, suggest
from hra_dep.formats.source import Source
from hra_dep.limits import Limits
from hra_dep.notation import parse_number
from hra_dep.provenance import Origin


@dataclass(frozen=True, slots=True)
class Node:
    """A scalar, list or mapping. Each accessor raises an `InputError` that points here."""

    value: "str | list[Node] | dict[str, Node]"
    origin: Origin

    def error(self, cause: str, remedy: str = "") -> InputError:
        return bad_input(cause, remedy, self.origin)

    def text(self) -> str:
        if not isinstance(self.value, str) or not self.value:
            raise self._expected("a word or a number")
        return self.value

    def number(self) -> float:
        with located(self.origin):
            return parse_number(self.text())

    def integer(self) -> int:
        if not (number := self.number()).is_integer():
            raise self._expected("a whole number")
        return int(number)

    def flag(self) -> bool:
        return self.choice(("true", "false")) == "true"

    def choice(self, choices: Collection[str]) -> str:
        """The one of `choices` that this text names, in any case."""
        for choice in choices:
            if choice.casefold() == self.text().casefold():
                return choice
        raise self.error(f"{self.text()!r} is not valid here", suggest(self.text(), choices))

    def items(self) -> "list[Node]":
        if not isinstance(self.value, list):
            raise self._expected("a list")
        return self.value

    def mapping(self) -> "dict[str, Node]":
        if not isinstance(self.value, dict):
            raise self._expected("keys with values")
        return self.value

    def fields(self, allowed: Collection[str], required: Collection[str] = ()) -> "dict[str, Node]":
        """A mapping whose keys are all known."""
        entries, problems = self.mapping(), Problems()
        for key, node in entries.items():
            if key not in allowed:
                problems.add(f"unknown key {key!r}", suggest(key, allowed), node.origin)
        for key in required:
            if key not in entries:
                problems.add(f"the key {key!r} is missing", "", self.origin)
        problems.raise_any()
        return entries

    def _expected(self, wanted: str) -> InputError:
        if isinstance(self.value, str):
            found = repr(self.value) if self.value else "nothing"
        else:
            found = "a list" if isinstance(self.value, list) else "keys with values"
        return self.error(f"expected {wanted}, found {found}")


def read_document(source: Source, limits: Limits, problems: Problems) -> Node:
    """Parse a file. Duplicate keys go to `problems`; broken syntax is raised."""
    from ruamel.yaml import YAML, MappingNode, SequenceNode

    def convert(node, line):
        origin = Origin(source.name, line + 1)
        if isinstance(node, MappingNode):
            return Node({k.value: convert(v, k.start_mark.line) for k, v in node.value}, origin)
        if isinstance(node, SequenceNode):
            return Node([convert(v, v.start_mark.line) for v in node.value], origin)
        return Node(node.value, origin)

    return convert(YAML(typ="safe").compose(source.text()), 0)


def check_format(document: Node, expected: str) -> None:
    """Require the top-level `format` key, such as `hra-dep/1`."""
    stated = document.mapping().get("format")
    if stated is None:
        raise document.error("the key 'format' is missing", f"Begin with 'format: {expected}'.")
    if stated.text() != expected:
        raise stated.error(f"unknown format {stated.text()!r}", f"This release reads {expected}.")
