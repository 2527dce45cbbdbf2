"""A progress bar on standard error, shown only once a run has proved long."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeAlias

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_FRAMES = 0.1
_SECONDS_BETWEEN_LINES = 10.0

_Count: TypeAlias = Callable[[], tuple[int, int]]  # tasks done, and tasks in all


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields `advance(done, total)`. Where there is no terminal, it writes a line now and then.

    A thread shows it, so the time moves on even while one large diagram is being built.
    """
    count, ended = (0, 0), threading.Event()

    def advance(done: int, total: int) -> None:
        nonlocal count
        count = done, total

    def watch() -> None:
        with suppress(OSError):
            (_bar if sys.stderr.isatty() else _lines)(label, lambda: count, ended)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield advance
    finally:
        ended.set()
        watcher.join()


def _lines(label: str, count: _Count, ended: threading.Event) -> None:
    start = time.monotonic()
    while not ended.wait(_SECONDS_BETWEEN_LINES):
        done, total = count()
        state = f"{done} of {total}" if total else "still working"
        seconds = time.monotonic() - start
        print(f"{label}: {state} after {seconds:.0f} s", file=sys.stderr, flush=True)


def _bar(label: str, count: _Count, ended: threading.Event) -> None:
    start = time.monotonic()
    if ended.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    columns = [*Progress.get_default_columns()[:-1], TextColumn("{task.fields[seconds]:.0f} s")]
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None, seconds=_QUIET_SECONDS)
        while not ended.wait(_SECONDS_BETWEEN_FRAMES):
            done, total = count()
            bar.update(task, completed=done, total=total or None, seconds=time.monotonic() - start)
