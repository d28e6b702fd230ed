"""Making every input a plain stretch of a file that can be read at any offset.

Plain files are used where they are. Anything compressed, in UTF-16, piped or given as
objects is written once, as UTF-8, to a spool file.
"""

import codecs
import io
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

from consensus.errors import InputError
from consensus.reading.files.paths import COMPRESSIONS
from consensus.trees.records import record

BLOCK = 1 << 19  # so that a block stays in the processor's cache
# glibc gives freed memory back to the system, to be faulted in again, until it has seen a larger block freed.
bytes(4 * BLOCK)


@record
class Source:
    name: str  # for messages
    path: str
    base: int
    size: int
    has_lines: bool = True  # False for converted trees, whose line numbers would mislead

    def read(self, begin: int, end: int) -> bytes:
        with open(self.path, "rb") as file:
            file.seek(self.base + begin)
            data = file.read(end - begin)
        if len(data) != end - begin:
            raise InputError(f"{self.name}: the file changed while it was being read; run again")
        return data

    def blocks(self, end: int) -> Iterator[bytes]:
        return (self.read(begin, min(begin + BLOCK, end)) for begin in range(0, end, BLOCK))

    def line(self, offset: int) -> int:
        """The line that holds this byte, whether lines end in LF, CRLF or CR."""
        line, last = 1, b""
        for block in self.blocks(offset):
            line += block.count(b"\n") + block.count(b"\r") - (last + block).count(b"\r\n")
            last = block[-1:]
        return line


class Checksum:
    """An input's SHA-256. A plain file's is taken from the blocks that its scan reads anyway."""

    def __init__(self, digest: Any, plain: Source | None, done: int) -> None:
        self._digest, self._plain, self._done = digest, plain, done

    def see(self, source: Source, base: int, block: bytes) -> None:
        if source is self._plain:
            self._catch_up(source, base)
            self._digest.update(memoryview(block)[self._done - base :])
            self._done = max(self._done, base + len(block))

    def finished(self) -> str:
        if self._plain:
            self._catch_up(self._plain, self._plain.size)
        return self._digest.hexdigest()

    def _catch_up(self, source: Source, end: int) -> None:
        while self._done < end:
            self._digest.update(block := source.read(self._done, min(self._done + BLOCK, end)))
            self._done += len(block)


class Spool:
    """Appends decoded inputs to one file, whose path is asked for only if one needs it."""

    def __init__(self, path: Callable[[], str]) -> None:
        self.path = path

    def add(self, name: str, blocks: Iterable[bytes], has_lines: bool = True) -> Source:
        with naming_its_folder(self.path()), open(self.path(), "ab") as file:
            base = file.tell()
            file.writelines(blocks)
            return Source(name, self.path(), base, file.tell() - base, has_lines)


@contextmanager
def naming_its_folder(path: str) -> Iterator[None]:
    """An error in writing a temporary file says where that is, which the user never chose."""
    try:
        yield
    except OSError as error:
        if error.filename or not error.strerror:
            raise
        import tempfile

        movable = path.startswith(tempfile.gettempdir())
        advice = "make room there" + ", or set TMPDIR to another folder" * movable
        raise OSError(error.errno, f"{error.strerror}; {advice}", os.path.dirname(path)) from None


def open_source(
    item: str | IO[Any], spool: Spool, checksum: bool, path: str | None = None
) -> tuple[Source, Checksum | None]:
    """The input as a source, and on request the SHA-256 of its bytes as they were given.

    An item that is a name is opened at ``path``.
    """
    path = path or str(item)
    with ExitStack() as stack:
        if item == "-":
            name, stream = "standard input", sys.stdin.buffer
        elif isinstance(item, str):
            try:
                name, stream = item, stack.enter_context(open(path, "rb"))
            except OSError as error:
                raise InputError(f"{item}: {error.strerror}") from None
        else:
            name, stream = str(getattr(item, "name", "") or "the open file"), item
        raw = _Tap(stream, checksum)
        head = raw.peek_head()
        if isinstance(item, str) and _is_plain_file(path) and not _opener(name, head) and not _encoding(head):
            # The file of a running chain grows, so its size is fixed here, for the checksum too.
            source = Source(name, path, 0, os.fstat(stream.fileno()).st_size)
            return source, Checksum(raw.digest, source, len(head)) if raw.digest else None
        source = spool.add(name, _decoded(name, raw, head))
        return source, Checksum(raw.digest, None, 0) if raw.digest else None


def _is_plain_file(path: str) -> bool:
    # /dev/stdin can lead to a regular file, but not to the same one in another process.
    return path != "-" and not path.startswith(("/dev/", "/proc/")) and stat.S_ISREG(os.stat(path).st_mode)


class _Tap(io.RawIOBase):
    """A binary view of a text or binary stream, with a look ahead and a running checksum."""

    def __init__(self, stream: IO[Any], checksum: bool) -> None:
        self.stream, self.pending, self.digest = stream, b"", None
        if checksum:
            import hashlib

            self.digest = hashlib.sha256()

    def peek_head(self) -> bytes:
        while len(self.pending) < 8 and (more := self._next(8)):
            self.pending += more
        return self.pending

    def read(self, size: int = -1) -> bytes:
        if not self.pending:
            self.pending = self._next(size)
        data, self.pending = self.pending[:size], self.pending[size:]
        return data

    def _next(self, size: int) -> bytes:
        data = self.stream.read(size)
        data = data.encode("utf-8", "surrogateescape") if isinstance(data, str) else data
        if self.digest:
            self.digest.update(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def readable(self) -> bool:
        return True


def _opener(name: str, head: bytes) -> Callable[[Any], Any] | None:
    for magic, module in COMPRESSIONS:
        if head.startswith(magic):
            return __import__(module).open
    for magic, kind in ((b"PK\x03\x04", "zip"), (b"\x28\xb5\x2f\xfd", "Zstandard")):
        if head.startswith(magic):
            raise InputError(f"{name}: this is a {kind} archive; unpack it first (gzip, bzip2 and xz are read as is)")
    return None


def _encoding(head: bytes) -> str | None:
    """A wide encoding, by its mark or its zero bytes. The others are decoded name by name."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    zeros = [byte == 0 for byte in head[:4]]
    return "utf-16-le" if zeros == [False, True] * 2 else "utf-16-be" if zeros == [True, False] * 2 else None


def _decoded(name: str, raw: _Tap, head: bytes) -> Iterator[bytes]:
    import lzma

    opener = _opener(name, head)
    stream = io.BufferedReader(raw)
    try:
        stream = opener(stream) if opener else stream
        first = stream.read(BLOCK)
        blocks = chain([first], iter(lambda: stream.read(BLOCK), b""))
        if encoding := _encoding(first):
            yield from (text.encode() for text in codecs.iterdecode(blocks, encoding))
        else:
            yield from blocks
    except UnicodeError as error:
        raise InputError(f"{name}: the text is cut off or wrongly encoded ({error}); save it as UTF-8") from None
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        cause = "the compressed data are cut off or damaged" if opener else "it cannot be read"
        raise InputError(f"{name}: {cause} ({error}); fetch or write the file again") from None
