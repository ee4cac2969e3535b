"""Progress of long work. The library reports it; only the command line shows it."""

import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO

QUIET_SECONDS = 0.5  # Work that ends sooner shows nothing.
_REDRAW_SECONDS = 0.1


class _StatusLine:
    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._start = time.monotonic()
        self._next = self._start + QUIET_SECONDS
        self._drawn = False

    def show(self, text: str) -> None:
        now = time.monotonic()
        if now >= self._next:
            self._next, self._drawn = now + _REDRAW_SECONDS, True
            line = f"[{now - self._start:.0f} s] {text}"
            self._write(line[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self._drawn:
            self._drawn = False
            self._write("")

    def _write(self, line: str) -> None:
        self._terminal.write(f"\r\x1b[K{line}")
        self._terminal.flush()


_status: ContextVar[_StatusLine | None] = ContextVar("status", default=None)


def report(text: str) -> None:
    """Say what is being done now."""
    if (status := _status.get()) is not None:
        status.show(text)


@contextmanager
def shown_on(stream: TextIO | None) -> Iterator[None]:
    """Show reports on `stream` if it is a terminal. None hides them for a while."""
    if (outer := _status.get()) is not None:
        outer.erase()
    status = _StatusLine(stream) if stream is not None and stream.isatty() else None
    token = _status.set(status)
    try:
        yield
    finally:
        _status.reset(token)
        if status is not None:
            status.erase()
