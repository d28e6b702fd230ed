"""An array with an entry per tree, whose memory does not grow with the number of trees."""

import io
import os
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, Any

import numpy as np

from consensus.reading.files.sources import naming_its_folder
from consensus.trees.arrays import Array

BATCH = 1 << 17


class LongArray:
    """It grows at its end, and moves to a temporary file once it is longer than a batch.

    >>> numbers = LongArray(np.int64, [np.arange(3), np.arange(2)])
    >>> len(numbers), numbers.between(1, 4).tolist()
    (5, [1, 2, 0])
    """

    def __init__(self, dtype: Any, parts: Iterable[Array] = ()) -> None:
        self._dtype, self._length = np.dtype(dtype), 0
        self._file: IO[bytes] = io.BytesIO()
        self._position = threading.Lock()
        for part in parts:
            self.extend(part)

    def __len__(self) -> int:
        return self._length

    def extend(self, part: Array) -> None:
        data = part.astype(self._dtype, copy=False).tobytes()
        if self._length + len(part) <= BATCH:
            self._append(data)
        else:
            import tempfile

            with naming_its_folder(os.path.join(tempfile.gettempdir(), "")):
                if self._length <= BATCH:
                    data = self.between(0, self._length).tobytes() + data
                    self._file = tempfile.TemporaryFile()  # noqa: SIM115  (closed with its owner)
                    weakref.finalize(self, _discard, self._file)
                self._append(data)
        self._length += len(part)

    def _append(self, data: bytes) -> None:
        self._file.seek(0, os.SEEK_END)
        self._file.write(data)
        self._file.flush()

    def between(self, begin: int, end: int) -> Array:
        """A copy of these entries. Several threads may ask at once."""
        with self._position:
            self._file.seek(begin * self._dtype.itemsize)
            return np.frombuffer(bytearray(self._file.read((end - begin) * self._dtype.itemsize)), self._dtype)

    def batches(self, begin: int = 0, end: int | None = None) -> Iterator[Array]:
        end = self._length if end is None else end
        step = max(BATCH // 8, 1)  # each is copied a few times on its way
        return (self.between(start, min(start + step, end)) for start in range(begin, end, step))


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # on a full disk, closing repeats the write that was already reported
        file.close()
