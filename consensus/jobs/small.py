"""The jobs that run small datasets whole: one, or a batch of them in one process."""

import gc
import os
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from consensus.catalogue.products import input_files, result_files
from consensus.catalogue.schema import Options
from consensus.errors import InputError, counted, listed
from consensus.jobs import batches, stamps
from consensus.jobs.log import Say, logged
from consensus.output.files import write_all

Settings = Mapping[str, Any]  # a dataset's, as a param
LOG = "small_set.log"
SECONDS_BETWEEN_COUNTS = 5


def small_set(name: str, settings: Settings, threads: int, folder: str, local_inputs: Sequence[str]) -> list[str]:
    """Write and stamp a dataset's folder, and return what there is to say about it."""
    # These load NumPy, which a job with nothing to do can spare.
    from consensus.output.folder import write_folder
    from consensus.pipeline.local import start

    options = settings["options"]
    paths = dict(zip(input_files(options), local_inputs, strict=False))  # the job may have a flag after them
    store = stamps.Stamps(os.path.dirname(folder))
    with store.making(name, settings, paths.values(), _outputs(folder, options)) as checksums:
        run = start(options["trees"], options, threads, reference=options["reference"], checksums=True, paths=paths)
        comparison = run.compare(name, options, unused=settings["unused"])
        write_folder(comparison, folder)
        checksums |= stamps.checksums_in(comparison.summary)
    return comparison.messages()


def batch(sets: Mapping[str, Settings], threads: int, manifest: str, logs: str, say: Say) -> None:
    """Make the datasets that are not current. A bad one fails the job, but only after all others are made."""
    gc.set_threshold(200_000)  # imports and datasets make many objects, and hardly any cycles
    store, done, failed = stamps.Stamps(batches.results_of(manifest)), {}, []
    last = time.monotonic()
    # A dataset that took its job down, as by running out of memory, must not hold up the others for ever.
    for count, name in enumerate(sorted(sets, key=store.unfinished), 1):
        try:
            done[name] = _made(name, sets[name], threads, store, logs)
        except SystemExit:  # it has said why
            failed.append(name)
        if time.monotonic() - last >= SECONDS_BETWEEN_COUNTS or count == len(sets):
            say([f"{count:,} of {counted(len(sets), 'dataset')} done"])
            last = time.monotonic()
    if failed:
        causes = "".join(f"\n{_last_line(f'{logs}/{name}/{LOG}')}" for name in failed)
        raise InputError(f"{listed(failed)} failed; the batch's other datasets have their results{causes}")
    write_all({manifest: batches.manifest({name: done[name] for name in sets})})


def member(name: str, settings: Settings, threads: int, folder: str, log: str) -> None:
    """One dataset of a batch, for a file that is asked for by its path. ``log`` lies beside the dataset's own."""
    logs = os.path.dirname(os.path.dirname(log))
    with logged(log, name, []) as say:
        try:
            _made(name, settings, threads, stamps.Stamps(os.path.dirname(folder)), logs)
        except SystemExit:
            raise InputError(f"see {logs}/{name}/{LOG}") from None
        say(["The results are current."])


def _made(name: str, settings: Settings, threads: int, store: stamps.Stamps, logs: str) -> stamps.Stamp:
    """Bring one dataset up to date, unless another job has. Its own log says how that went."""
    folder, options = store.prefix + name, settings["options"]
    outputs = _outputs(folder, options)
    with store.locked(name):
        if stamp := store.current(name, settings, outputs):
            return stamp
        with logged(f"{logs}/{name}/{LOG}", name, outputs) as say:
            try:
                say(small_set(name, settings, threads, folder, input_files(options)))
            except Exception:
                for path in outputs:  # as Snakemake does with a failed job's files
                    with suppress(OSError):
                        os.remove(path)
                raise
        stamp = store.read(name)
        assert stamp is not None
        return stamp


def _outputs(folder: str, options: Options) -> list[str]:
    return [f"{folder}/{file}" for file in result_files(options)]


def _last_line(path: str) -> str:
    with suppress(OSError, IndexError), open(path, encoding="utf-8") as log:
        return log.read().strip().splitlines()[-1]
    return f"{path} could not be written"
