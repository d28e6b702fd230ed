"""What a workflow job says. It goes to the job's log and to the terminal alike."""

import glob
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from consensus.errors import InputError, describe


@contextmanager
def logged(path: str, name: str, outputs: Iterable[str]) -> Iterator[Callable[[Iterable[str]], None]]:
    """Yields a function that reports lines. A user's error ends the job without a traceback."""

    def say(lines: Iterable[str]) -> None:
        text = "".join(f"{name}: {line}\n" for line in lines)
        sys.stderr.write(text)
        with suppress(OSError), open(path, "a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(text)

    try:
        open(path, "w").close()
        for folder, file in map(os.path.split, outputs):  # a killed job may have left these
            for partial in glob.glob(glob.escape(os.path.join(folder, f".{file}.")) + "*.partial"):
                os.remove(partial)
        yield say
    except (InputError, OSError, MemoryError, ImportError) as error:
        say([f"error: {describe(error)}"])
        raise SystemExit(1) from None
    except Exception:
        import traceback

        say([traceback.format_exc()])
        raise SystemExit(1) from None
