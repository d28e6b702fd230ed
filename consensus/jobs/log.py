"""What a workflow job says. It goes to the job's log and to the terminal alike."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from consensus.errors import InputError, describe

Say = Callable[[Iterable[str]], None]


@contextmanager
def logged(path: str, name: str, outputs: Iterable[str]) -> Iterator[Say]:
    """Yields a function that reports lines. A user's error ends the job without a traceback."""

    def say(lines: Iterable[str]) -> None:
        text = "".join(f"{name}: {line}\n" for line in lines)
        sys.stderr.write(text)
        with suppress(OSError), open(path, "a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(text)

    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        open(path, "w").close()
        _remove_partial(outputs)
        yield say
    except (InputError, OSError, MemoryError, ImportError) as error:
        say([f"error: {describe(error)}"])
        raise SystemExit(1) from None
    except Exception:
        import traceback

        say([traceback.format_exc()])
        raise SystemExit(1) from None


def _remove_partial(outputs: Iterable[str]) -> None:
    """A killed job may have left these files half written, as .<name>.<process>.partial."""
    wanted = set(map(os.path.split, outputs))
    for folder in {folder for folder, _ in wanted}:
        with suppress(FileNotFoundError):
            for entry in os.listdir(folder or "."):
                if entry.endswith(".partial") and (folder, entry[1:].rsplit(".", 2)[0]) in wanted:
                    os.remove(os.path.join(folder, entry))
