"""A progress line for long runs on a terminal."""

import time
from typing import TextIO


class Progress:
    """Silent in a pipe, and for the first ``delay`` seconds."""

    def __init__(self, stream: TextIO | None, delay: float = 1.0) -> None:
        self._stream = stream if stream is not None and stream.isatty() else None
        self._next = time.monotonic() + delay
        self._shown = False

    def show(self, label: str, done: int = 0, total: int = 0) -> None:
        if self._stream is not None and time.monotonic() >= self._next:
            self._next, self._shown = time.monotonic() + 0.1, True
            detail = f": chunk {done + 1:,} of {total:,}" if total else ""
            print(f"\r\x1b[K{label}{detail}", end="", file=self._stream, flush=True)

    def clear(self) -> None:
        if self._shown:
            self._shown = False
            print("\r\x1b[K", end="", file=self._stream, flush=True)
