"""Jobs that start warm. Most take less time than loading Python and NumPy does.

One server process loads the package, and forks for each script. So a job is still a process of its own, which may
crash, run out of memory or be interrupted. The scheduler itself cannot fork safely, as it has threads.
"""

import atexit
import gc
import json
import os
import runpy
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from types import SimpleNamespace
from typing import Any

# What nearly every run's jobs import.
LOADED = (
    *("jobs.chunked", "jobs.job", "jobs.overall", "jobs.small", "output.folder", "output.report.pages"),
    *("measures.counts", "pipeline.passes.weights", "pipeline.passes.frequent", "pipeline.passes.majority_plus"),
)


class Starter:
    """The scheduler's side. The server ends with the scheduler."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._line: socket.socket | None = None

    def prepare(self) -> socket.socket:
        """May be called ahead of the first job, so that the server loads while the scheduler plans."""
        with self._lock:
            self._line = self._line or self._start()
            return self._line

    def run(self, script: str, job: Mapping[str, Any]) -> int | None:
        """The exit status of a script whose ``snakemake`` object has these attributes. None if the server is gone."""
        ours, theirs = socket.socketpair()
        with suppress(OSError, ValueError), ours, theirs:
            with self._lock:
                socket.send_fds(self.prepare(), [b"."], [theirs.fileno()])
            theirs.close()
            ours.sendall(json.dumps([script, {name: _plain(value) for name, value in job.items()}]).encode())
            ours.shutdown(socket.SHUT_WR)
            return int(ours.recv(16))
        return None

    @staticmethod
    def _start() -> socket.socket:
        ours, theirs = socket.socketpair()
        with theirs:
            server = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # a fork would lose its threads
            )
        atexit.register(server.wait)
        atexit.register(ours.close)
        return ours


class _Named(list[Any]):
    """As Snakemake's lists are to a script: some items, or runs of them, have names."""

    def __init__(self, items: list[Any], named: dict[str, Any]) -> None:
        super().__init__(items)
        self.get, self.items = named.get, named.items
        vars(self).update(named)


def _plain(value: Any) -> Any:
    return {"items": list(value), "named": dict(value.items())} if hasattr(value, "items") else value


def _serve(line: socket.socket) -> socket.socket | None:
    """Returns in each fork, with its job's line, and in the server when the scheduler has ended."""
    running: dict[int, socket.socket] = {}

    def report(*_: object) -> None:
        with suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                with suppress(OSError), running.pop(ended[0]) as job:
                    job.sendall(str(os.waitstatus_to_exitcode(ended[1])).encode())

    signal.signal(signal.SIGCHLD, report)
    interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    while received := socket.recv_fds(line, 1, 1)[1]:
        job = socket.socket(fileno=received[0])
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGCHLD])  # until the fork is noted
        if pid := os.fork():
            running[pid] = job
        else:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            signal.signal(signal.SIGINT, interrupt)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGCHLD])
        if not pid:
            for other in (line, *running.values()):
                other.close()
            return job
    return None


def _main() -> None:
    status = 1

    @atexit.register  # first, and so run last. Taking the modules apart would be a third of a short job
    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status)

    gc.disable()
    for module in LOADED:
        import_module(f"consensus.{module}")
    gc.freeze()  # a fork's collector then leaves the shared pages alone
    gc.enable()
    if job := _serve(socket.socket(fileno=int(sys.argv[1]))):
        with job, job.makefile("rb") as file:
            script, given = json.load(file)
        fields = {name: _Named(**value) if isinstance(value, dict) else value for name, value in given.items()}
        if folder := fields["resources"].get("tmpdir"):
            os.environ["TMPDIR"] = folder
        runpy.run_path(script, {"snakemake": SimpleNamespace(**fields)}, "__main__")
    status = 0


if __name__ == "__main__":
    _main()
