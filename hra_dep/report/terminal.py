"""Tables and sentences for a terminal. Users' text is never read as markup or as control codes."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDTH_OFF_SCREEN = 120


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Leave a closed pipe to the caller; Rich would exit."""
        raise BrokenPipeError


def console() -> Console:
    """A console on standard output."""
    screen = _Console(markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, _WIDTH_OFF_SCREEN)
    return screen


def plain(text: str, style: str = "") -> Text:
    """Text with its control characters written out."""
    return Text(_CONTROL.sub(lambda found: repr(found[0])[1:-1], text), style)


def table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> Table:
    """A table whose first `text_columns` are aligned left and the rest, figures, right."""
    grid = Table(
        title=plain(title, "bold") if title else None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        pad_edge=False,
        min_width=len(title),
    )
    for index, name in enumerate(header):
        grid.add_column(
            plain(name), justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*map(plain, row))
    return grid
