"""Intermediate files: the package's dataclasses of plain arrays in a zip, without pickle.

Each member has a CRC, and each file a stamp that says which run and job it belongs to.
The format is a cache and may change with any version.
"""

import json
import threading
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

import numpy as np

from consensus.errors import unusable
from consensus.output.files import replacing


@contextmanager
def saving(path: str, stamp: str) -> Iterator[Callable[[str, Any], None]]:
    """Yields a function that stores an item under a key. Several threads may call it."""
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        lock = threading.Lock()

        def encode(value: Any) -> Any:
            if isinstance(value, np.ndarray):
                name, stored = f"arrays/{len(archive.filelist)}", _narrowed(value)
                with archive.open(name, "w", force_zip64=True) as member:
                    member.write(np.ascontiguousarray(stored).reshape(-1).view(np.uint8).data)
                kind = value.dtype.descr if value.dtype.names else value.dtype.str
                return {"\0array": [name, kind, value.shape, stored is not value]}
            if is_dataclass(value):
                name = f"{type(value).__module__.removeprefix('consensus.')} {type(value).__name__}"
                return {"\0class": name} | {f.name: getattr(value, f.name) for f in fields(value) if f.init}
            if isinstance(value, np.generic):
                return value.item()
            raise TypeError(f"cannot store {type(value).__name__}")

        def put(key: str, item: Any) -> None:
            with lock:
                archive.writestr(key, json.dumps(item, default=encode))

        archive.writestr("stamp", stamp)
        yield put


def save(path: str, stamp: str, items: Mapping[str, Any]) -> None:
    with saving(path, stamp) as put:
        for key, item in items.items():
            put(key, item)


class Stored:
    """An open file, whose items are read on demand. With a stamp, it must bear that one."""

    def __init__(self, path: str, stamp: str | None) -> None:
        self._path = path
        with self._checked():
            self._archive = zipfile.ZipFile(path)
            found = self._archive.read("stamp").decode()
        if stamp not in (None, found):
            raise unusable(path, "belongs to another run, version or job")
        self.keys = dict.fromkeys(self._archive.namelist())

    def __getitem__(self, key: str) -> Any:
        with self._checked():
            return json.loads(self._archive.read(key), object_hook=self._decode)

    def _decode(self, value: dict[str, Any]) -> Any:
        if "\0array" in value:
            name, kind, shape, narrowed = value["\0array"]
            kind = np.dtype(kind if isinstance(kind, str) else list(map(tuple, kind)))
            array = np.frombuffer(self._archive.read(name), np.uint16 if narrowed else kind)
            return array.astype(kind, copy=False).reshape(shape)
        if "\0class" not in value:
            return value
        module, name = value.pop("\0class").split()
        record: Any = getattr(import_module(f"consensus.{module}"), name)
        if not (isinstance(record, type) and is_dataclass(record)):
            raise TypeError(name)
        return record(**value)

    @contextmanager
    def _checked(self) -> Iterator[None]:
        try:
            yield
        except (FileNotFoundError, PermissionError, MemoryError):
            raise
        except Exception:  # zipfile alone answers damage with half a dozen kinds
            raise unusable(self._path, "is damaged") from None


def load(path: str, stamp: str | None, *keys: str) -> list[Any]:
    stored = Stored(path, stamp)
    return [stored[key] for key in keys]


def _narrowed(array: Any) -> Any:
    """Taxa and positions mostly fit 16 bits, which halves what is summed, written and read."""
    if array.dtype == np.int32 and array.size > 1024 and array.view(np.uint32).max() < 1 << 16:
        return array.astype(np.uint16)
    return array
