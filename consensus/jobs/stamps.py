"""A stamp says from what a dataset's files were made, where Snakemake has no record that says so.

There are two kinds. A batch writes one after a dataset's files, with the checksums of its inputs.
The scheduler writes one without inputs before jobs that declare their files; it vouches for the
files that are newer than itself. An empty stamp means that the dataset was begun and not finished.
"""

import fcntl
import hashlib
import json
import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from consensus.catalogue.products import input_files, result_files
from consensus.catalogue.schema import Options
from consensus.version import __version__


class Seen(NamedTuple):
    """An input as it was. The time only spares reading the file again."""

    size: int
    time: int
    sha256: str


class Stamp(NamedTuple):
    settings: str
    inputs: Sequence[Seen] | None = None
    after_batch: bool = False  # a batch wrote the older files, so Snakemake's records of them are false

    @property
    def digest(self) -> str:
        """The same for the same results."""
        return digest([self.settings, [seen.sha256 for seen in self.inputs or ()]])


def digest(settings: Any) -> str:
    text = json.dumps([__version__, settings], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def of_inputs(options: Options) -> Stamp:
    """The stamp for results that are made from the inputs as they are now."""
    return Stamp(digest(options), [_see(path) for path in input_files(options)])


class Stamps:
    """Those of one results folder."""

    def __init__(self, results: str) -> None:
        self.results, self._folder = results, f"{results}/.cache/.stamps"

    def read(self, name: str) -> Stamp | None:
        try:
            with open(self._path(name), "rb") as file:
                settings, inputs, after_batch = json.loads(file.read())
            return Stamp(settings, inputs and [Seen(*seen) for seen in inputs], after_batch)
        except (OSError, ValueError, TypeError):
            return None

    def write(self, name: str, stamp: Stamp | None) -> None:
        """In place, as the file is also the lock. One that is cut off reads as none."""
        os.makedirs(self._folder, exist_ok=True)
        with open(self._path(name), "w") as file:
            file.write(json.dumps(stamp) if stamp else "")

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            os.remove(self._path(name))

    def unfinished(self, name: str) -> bool:
        return os.path.exists(self._path(name)) and not os.path.getsize(self._path(name))

    @contextmanager
    def locked(self, name: str) -> Iterator[None]:
        """Holds other jobs off this dataset. The lock ends with its process, however that ends."""
        os.makedirs(self._folder, exist_ok=True)
        with open(self._path(name), "a") as file:
            with suppress(OSError):  # some cluster file systems have no locks; files are still replaced whole
                fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def whole(self, name: str, files: Iterable[str]) -> bool:
        try:
            return set(os.listdir(f"{self.results}/{name}")).issuperset(files)
        except OSError:
            return False

    def newer(self, name: str, path: str) -> bool:
        """Whether a file was written after the stamp."""
        return os.path.getmtime(path) >= os.path.getmtime(self._path(name))

    def current(self, name: str, options: Options) -> Stamp | None:
        """A dataset's stamp, if all its files are there and were made from these options and inputs."""
        stamp, files, inputs = self.read(name), result_files(options), input_files(options)
        if stamp is None or stamp.settings != digest(options) or not self.whole(name, files):
            return None
        if stamp.inputs is not None:
            return stamp if all(map(_unchanged, inputs, stamp.inputs)) else None
        oldest = min(os.path.getmtime(f"{self.results}/{name}/{file}") for file in files)
        sources = [self._path(name), *inputs]
        return stamp if all(os.path.isfile(path) and os.path.getmtime(path) <= oldest for path in sources) else None

    def _path(self, name: str) -> str:
        return f"{self._folder}/{name}"


def _see(path: str) -> Seen:
    status = os.stat(path)  # first, so that an edit during the reading shows later
    if not stat.S_ISREG(status.st_mode):
        return Seen(-1, -1, "")  # a pipe can be read only once, and so never counts as unchanged
    with open(path, "rb") as file:
        return Seen(status.st_size, status.st_mtime_ns, hashlib.file_digest(file, "sha256").hexdigest())


def _unchanged(path: str, seen: Seen) -> bool:
    try:
        status = os.stat(path)
        return status.st_size == seen.size and (status.st_mtime_ns == seen.time or _see(path).sha256 == seen.sha256)
    except FileNotFoundError:
        return True  # Snakemake reports it, or knows it as a temporary file of the host
    except OSError:
        return False
