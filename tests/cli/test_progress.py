import io
import sys
import time

import pytest

from hra_dep.cli import progress
from hra_dep.cli.progress import progress_bar


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shows(stream, text):
    deadline = time.monotonic() + 30
    while text not in stream.getvalue() and time.monotonic() < deadline:
        time.sleep(0.01)
    return text in stream.getvalue()


@pytest.mark.parametrize(
    ("kind", "waiting", "counted"),
    [
        (io.StringIO, "Solving: still working after", "Solving: 1 of 4"),
        (Terminal, "Solving", "25%"),
    ],
)
def test_a_long_run_shows_progress_before_any_task_ends(monkeypatch, kind, waiting, counted):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream := kind())
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0.01)
    with progress_bar("Solving") as advance:
        assert shows(stream, waiting)
        advance(1, 4)
        assert shows(stream, counted)


def test_a_short_run_shows_nothing(capsys):
    with progress_bar("Solving") as advance:
        advance(1, 4)
    assert capsys.readouterr() == ("", "")
