"""A stamp says what a job wrote, and from which settings and which contents of the user's files.

Results are current while all three are as the stamp says. Times alone never decide: a file's status only spares
reading it again. An empty stamp means that the job was begun and not finished.
"""

import fcntl
import hashlib
import json
import os
import stat
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from consensus.version import __version__

# Some file systems keep times so coarsely that a second change within this span leaves no trace.
TICK_NS = 2 * 10**9
CACHE = ".cache/"
_ENCODER = json.JSONEncoder(sort_keys=True, check_circular=False)


class Seen(NamedTuple):
    """A file as it was."""

    size: int
    status: str
    sha256: str


UNKNOWN = Seen(-1, "", "")  # equals no file: a pipe, or an input that changed while it was read


class Stamp(NamedTuple):
    settings: str
    inputs: dict[str, Seen]
    outputs: dict[str, Seen]  # by their paths within the results folder

    @property
    def digest(self) -> str:
        """The same for the same results."""
        return hashlib.sha256("".join([seen.sha256 for seen in self.outputs.values()]).encode()).hexdigest()[:32]


def digest(settings: Any) -> str:
    text = _ENCODER.encode([__version__, settings])
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def status(path: str) -> str | None:
    """What changes whenever a file does. None if it is missing."""
    try:
        return _status(os.stat(path))
    except OSError:
        return None


def settled_status(path: str) -> str:
    """The same, if any change from now on is sure to alter it, and else one that no file has."""
    with suppress(OSError):
        if (found := os.stat(path)).st_ctime_ns < time.time_ns() - TICK_NS:
            return _status(found)
    return ""


class Stamps:
    """Those of one results folder. A small dataset's key is its name, and any other job's comes from its output."""

    def __init__(self, results: str) -> None:
        self.prefix = os.path.join(os.path.normpath(results), "").removeprefix("./")
        self._folder = f"{self.prefix}.cache/.stamps"
        self._seen: dict[str, Seen] = {}

    def key(self, output: str) -> str:
        return "." + hashlib.sha256(os.fsencode(self._within(output))).hexdigest()[:32]

    def results(self, outputs: Iterable[str]) -> list[str]:
        """Those that are no intermediate files, which carry checksums of their own."""
        return [path for path in outputs if not self._within(path).startswith(CACHE)]

    def current(self, key: str, settings: Any, outputs: Sequence[str], refresh: bool = False) -> Stamp | None:
        """The stamp, if it holds for these settings and outputs. ``refresh`` notes new statuses of same contents."""
        stamp = self.read(key)
        if stamp is None or stamp.settings != digest(settings):
            return None
        paths = [self.prefix + path for path in stamp.outputs]
        if paths != outputs and paths != list(map(os.path.normpath, self.results(outputs))):  # the first is quicker
            return None
        if self._are_untouched((*stamp.inputs, *paths), (*stamp.inputs.values(), *stamp.outputs.values())):
            return stamp
        try:
            now = Stamp(
                stamp.settings,
                {path: self._input(path, seen) for path, seen in stamp.inputs.items()},
                dict(zip(stamp.outputs, map(self._same, paths, stamp.outputs.values()), strict=True)),
            )
        except (OSError, _ChangedError):
            return None
        if refresh and now != stamp:
            with suppress(OSError):
                self.write(key, now)
        return now

    @contextmanager
    def making(
        self, key: str, settings: Any, inputs: Iterable[str], outputs: Sequence[str], after: Iterable[str] = ()
    ) -> Iterator[dict[str, str]]:
        """Stamps what the block writes. The block may add the checksums of inputs as it read them.

        The job also rests on all from which the intermediate files ``after`` were made.
        """
        cached = (path for path in after if self._within(path).startswith(CACHE))
        earlier = filter(None, (self.read(self.key(path)) for path in cached))
        seen = {path: one for stamp in earlier for path, one in stamp.inputs.items()}
        before, began = {path: status(path) for path in inputs if path not in seen}, time.time_ns()
        as_read: dict[str, str] = {}
        self.write(key, None)
        yield as_read
        for path, then in before.items():
            seen[path] = UNKNOWN
            with suppress(OSError):
                one = self._as_input(path, self.look(path, as_read.get(path)), began)
                seen[path] = one if status(path) == then else UNKNOWN
        written = {self._within(path): self.look(path) for path in self.results(outputs)}
        self.write(key, Stamp(digest(settings), seen, written))

    def look(self, path: str, sha256: str | None = None) -> Seen:
        """A file as it is. It is read only if nothing says what it holds."""
        found = os.stat(path)  # first, so that an edit during the reading shows later
        if not stat.S_ISREG(found.st_mode):
            return UNKNOWN
        known = self._seen.get(path)
        if sha256 is None and known and known.status == _status(found):
            return known
        if sha256 is None:
            with open(path, "rb", buffering=0) as file:
                small = found.st_size < 1 << 18  # file_digest's buffer alone is larger
                sha256 = (hashlib.sha256(file.read()) if small else hashlib.file_digest(file, "sha256")).hexdigest()
        return Seen(found.st_size, _status(found), sha256)

    def last_seen(self, path: str) -> Seen:
        """The same, without another look at a file that was just found as stamped."""
        return self._seen.get(path) or self.look(path)

    def read(self, key: str) -> Stamp | None:
        try:
            with open(self._path(key), "rb", buffering=0) as file:
                settings, *files = json.loads(file.read())
            return Stamp(settings, *(dict(zip(some, map(Seen._make, some.values()), strict=True)) for some in files))
        except (OSError, ValueError, TypeError, AttributeError):
            return None

    def write(self, key: str, stamp: Stamp | None) -> None:
        """In place, as the file is also the lock. One that is cut off reads as none."""
        os.makedirs(self._folder, exist_ok=True)
        with open(self._path(key), "w") as file:
            file.write(json.dumps(stamp) if stamp else "")

    def remove(self, key: str) -> None:
        with suppress(FileNotFoundError):
            os.remove(self._path(key))

    def unfinished(self, key: str) -> bool:
        return os.path.exists(self._path(key)) and not os.path.getsize(self._path(key))

    @contextmanager
    def locked(self, key: str) -> Iterator[None]:
        """Holds other jobs off this dataset. The lock ends with its process, however that ends."""
        os.makedirs(self._folder, exist_ok=True)
        with open(self._path(key), "a") as file:
            with suppress(OSError):  # some cluster file systems have no locks; files are still replaced whole
                fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _are_untouched(self, paths: Sequence[str], then: Sequence[Seen]) -> bool:
        """The usual case, which a large study meets for a hundred thousand files."""
        with suppress(OSError):
            if list(map(_status, map(os.stat, paths))) == [seen.status for seen in then]:
                self._seen.update(zip(paths, then, strict=True))
                return True
        return False

    def _same(self, path: str, then: Seen) -> Seen:
        found = os.stat(path)
        if found.st_size != then.size:
            raise _ChangedError
        now = self._seen[path] = then if _status(found) == then.status else self.look(path)
        if now.sha256 != then.sha256:
            raise _ChangedError
        return now

    def _input(self, path: str, then: Seen) -> Seen:
        began = time.time_ns()
        try:
            now = self._same(path, then)
        except FileNotFoundError:
            return then  # Snakemake reports it, or knows it as a temporary file of the host
        return now if now is then else self._as_input(path, now, began)

    @staticmethod
    def _as_input(path: str, seen: Seen, began: int) -> Seen:
        """The status of a file that had only just been written vouches for nothing."""
        return seen if os.stat(path).st_ctime_ns < began - TICK_NS else seen._replace(status="")

    def _within(self, path: str) -> str:
        return os.path.normpath(path).removeprefix(self.prefix)

    def _path(self, key: str) -> str:
        return f"{self._folder}/{key}"


def checksums_in(summary: Mapping[str, Any]) -> dict[str, str]:
    """Those that a dataset's summary.json states."""
    sources = [*summary["inputs"], *(part for part in summary.values() if isinstance(part, dict))]
    return {source["path"]: source["sha256"] for source in sources if source.get("sha256")}


class _ChangedError(Exception):
    pass


def _status(found: os.stat_result) -> str:
    return f"{found.st_size} {found.st_mtime_ns} {found.st_ctime_ns} {found.st_ino}"
