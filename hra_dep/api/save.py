"""Write a result to a file."""

import os
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from hra_dep.errors import bad_input, suggest
from hra_dep.formats.destination import Writable, check_destination, failures_reported, write_file
from hra_dep.formats.results import Result, json_pieces
from hra_dep.provenance import InputFile, Origin
from hra_dep.version import __version__

SUFFIXES = (".json", ".csv", ".xlsx", ".html")


def save(result: Result, path: Writable) -> None:
    """Write the result as JSON, CSV, XLSX or HTML, by the suffix of `path`.

    The file is written whole or not at all, and never over one of the result's inputs.
    """
    check_output(path, result.inputs)
    with failures_reported(path):
        content = _content(result, Path(path).suffix.lower())
    write_file(path, content, inputs=result.inputs)


def check_output(path: Writable, inputs: Iterable[InputFile | Writable] = ()) -> None:
    """Raise the `InputError` that `save` would, before the work is done."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        cause = f"a result cannot be written as {suffix!r}" if suffix else "the name has no suffix"
        raise bad_input(cause, suggest(suffix, SUFFIXES), Origin(os.fspath(path)))
    check_destination(path, inputs=inputs)


def _content(result: Result, suffix: str) -> str | bytes | Iterable[str]:
    if suffix == ".json":
        return chain(json_pieces(result), "\n")
    if suffix == ".html":
        from hra_dep.report.html import render

        return render(result)
    from hra_dep.formats.sheet_writer import Table, csv_bytes, xlsx_bytes

    if suffix == ".csv":
        return csv_bytes(Table.of_frame(result.to_frame()))
    frames = result.tables() if hasattr(result, "tables") else {"results": result.to_frame()}
    notes = [("version", __version__, "")]
    notes += [("input", each.name, each.sha256) for each in result.inputs]
    notes += [("warning", each, "") for each in result.warnings]
    tabs = [Table.of_frame(frame, name.capitalize()) for name, frame in frames.items()]
    return xlsx_bytes(*tabs, Table(("kind", "text", "sha256"), notes, "About"))
