"""A progress bar on standard error, shown only once a run has proved long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yields `advance(done, total)`. Where there is no terminal, it writes a line now and then."""
    due = time.monotonic() + (_QUIET_SECONDS if sys.stderr.isatty() else _SECONDS_BETWEEN_LINES)
    show: Callable[[int, int], None] | None = None

    with ExitStack() as stack:

        def advance(done: int, total: int) -> None:
            nonlocal due, show
            if show is None and (time.monotonic() < due or done == total):
                return
            if sys.stderr.isatty():
                show = show or stack.enter_context(_bar(label))
                show(done, total)
            else:
                print(f"{label}: {done} of {total}", file=sys.stderr, flush=True)
                due = time.monotonic() + _SECONDS_BETWEEN_LINES

        yield advance


@contextmanager
def _bar(label: str) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label)
        yield lambda done, total: bar.update(task, completed=done, total=total)
