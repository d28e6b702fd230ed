"""Intermediate files: dataclasses of plain arrays in a zip, without pickle.

Each member has a CRC, and each file a stamp that says which run and job it belongs to.
The format is a cache and may change with any version.
"""

import json
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from itertools import chain
from typing import Any

import numpy as np

from consensus.algorithms.weights import Table, Weights
from consensus.errors import unusable
from consensus.pipeline.stages import Chunk, Nominees, Weighed
from consensus.reading.index import RECORD, Texts
from consensus.reading.names import Dialect
from consensus.reading.sources import Source
from consensus.reading.split import Plan
from consensus.trees.arrays import Forest, Tree
from consensus.trees.evidence import Evidence, Reference, SetInfo
from consensus.writing.files import replacing

_STORABLE = (
    Chunk,
    Dialect,
    Evidence,
    Forest,
    Nominees,
    Plan,
    Reference,
    SetInfo,
    Source,
    Table,
    Texts,
    Tree,
    Weighed,
    Weights,
)
_CLASSES = {cls.__name__: cls for cls in _STORABLE}


def save(path: str, stamp: str, items: Mapping[str, Any], streamed: Iterable[tuple[str, Any]] = ()) -> None:
    """``streamed`` gives more keys and items, which need not all be in memory at once."""
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:

        def encode(value: Any) -> Any:
            if isinstance(value, np.ndarray):
                name = f"arrays/{len(archive.filelist)}"
                with archive.open(name, "w", force_zip64=True) as member:
                    member.write(np.ascontiguousarray(value).reshape(-1).view(np.uint8).data)
                return {"\0array": [name, "record" if value.dtype == RECORD else value.dtype.str, value.shape]}
            if is_dataclass(value):
                return {"\0class": type(value).__name__} | {f.name: getattr(value, f.name) for f in fields(value)}
            raise TypeError(f"cannot store {type(value).__name__}")

        archive.writestr("stamp", stamp)
        for key, item in chain(items.items(), streamed):
            archive.writestr(key, json.dumps(item, default=encode))


def load(path: str, stamp: str | None, *keys: str) -> list[Any]:
    """The items under these keys. With a stamp, only from a file that bears it."""
    try:
        with zipfile.ZipFile(path) as archive:

            def decode(value: dict[str, Any]) -> Any:
                if "\0array" in value:
                    name, kind, shape = value["\0array"]
                    return np.frombuffer(archive.read(name), RECORD if kind == "record" else kind).reshape(shape)
                return _CLASSES[value.pop("\0class")](**value) if "\0class" in value else value

            if stamp is None or archive.read("stamp").decode() == stamp:
                return [json.loads(archive.read(key), object_hook=decode) for key in keys]
        problem = "belongs to another run, version or job"
    except (FileNotFoundError, PermissionError, MemoryError):
        raise
    except Exception:  # zipfile alone answers damage with half a dozen kinds
        problem = "is damaged"
    raise unusable(path, problem)
