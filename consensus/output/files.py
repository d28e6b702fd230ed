"""Writing files so that none is ever seen half written."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import BinaryIO

from consensus.errors import InputError

Content = str | bytes | Iterator[bytes]  # the last for a file that is too large to hold


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file that takes the place of ``path`` only if the block ends well."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
        with open(path, "wb") as file:
            yield file
        return
    folder, name = os.path.split(os.path.realpath(path))
    partial = os.path.join(folder, f".{name}.{os.getpid()}.partial")
    try:
        os.makedirs(folder, exist_ok=True)
        with open(partial, "wb") as file:
            yield file
        os.replace(partial, os.path.join(folder, name))
    except OSError as error:
        raise OSError(
            error.errno, error.strerror, path if error.filename in (None, partial) else error.filename
        ) from None
    finally:
        with suppress(OSError):
            os.remove(partial)


def write_all(texts: Mapping[str, Content], inputs: Iterable[str] = ()) -> None:
    """Write every text to its path, or none if the disk fills up or a path is an input."""
    protected = set(map(os.path.realpath, inputs))
    for path in texts:
        if os.path.isfile(path) and os.path.realpath(path) in protected:
            raise InputError(f"{path}: this input would be overwritten by a result; choose another output")
    with ExitStack() as stack:
        for path, text in texts.items():
            file = stack.enter_context(replacing(path))
            content = text.encode("utf-8", "backslashreplace") if isinstance(text, str) else text
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
