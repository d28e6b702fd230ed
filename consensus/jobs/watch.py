"""The scheduler's side of the stamps: it forces the jobs whose files Snakemake would wrongly take for current.

Snakemake judges by its records in .snakemake, which can be deleted, and has none of a batch's files.
A Snakefile has no documented way to force a job, or to learn what kind of run this is, so all that
reaches into the ``workflow`` object for that is here. The methods are for input functions, which run
while the graph of jobs is built.
"""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import Any

from consensus.catalogue.bundle import snakefile
from consensus.jobs import stamps
from consensus.jobs.batches import manifest
from consensus.jobs.datasets import Dataset
from consensus.jobs.stamps import Stamp
from consensus.output.files import write_all


def has_storage(workflow: Any) -> bool:
    return workflow.storage_settings.default_storage_provider is not None


def uses_conda(workflow: Any) -> bool:
    return any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)


def runs_alone(workflow: Any) -> bool:
    """Whether the main Snakefile is the workflow's own, or the one at a checkout's root, and not a host's."""
    own = os.path.realpath(snakefile())
    root = os.path.join(os.path.dirname(os.path.dirname(own)), "Snakefile")
    return os.path.realpath(workflow.main_snakefile) in (own, root)


class Watch:
    def __init__(self, workflow: Any, results: str, as_file: Callable[[str], Any]) -> None:
        self._workflow, self._stamps, self._as_file = workflow, stamps.Stamps(results), as_file
        self._seen: set[str] = set()

    @property
    def runs_jobs(self) -> bool:
        """False in a dry run, for --report and the like, and where a cluster job loads the workflow."""
        workflow = self._workflow
        return workflow.is_main_process and workflow.executor_plugin is not None and not workflow.dryrun

    def dataset(self, dataset: Dataset, *cached: str) -> None:
        """For a dataset whose jobs declare their files. ``cached`` are those from which the results are made."""
        if not self._first(dataset.name):
            return
        stamp = self._stamps.read(dataset.name)
        if stamp and stamp.inputs is not None and self._stamps.current(dataset.name, dataset.options):
            return  # a batch made it, just as it is wanted
        self._declared(dataset.name, dataset.options, [*cached, *self._paths(dataset)])

    def overall(self, file: str, settings: Any) -> None:
        """For a file that joins the datasets."""
        if self._first(f".{file}"):
            self._declared(f".{file}", settings, [f"{self._stamps.results}/{file}"])

    def batch(self, path: str, members: Sequence[Dataset], rules: Collection[Any]) -> None:
        """For a batch with the manifest ``path``. Forcing one of ``rules`` makes its datasets again."""
        if not self._first(path):
            return
        forced = self._forced([path], rules)
        found = {dataset.name: self._batched(dataset, forced) for dataset in members}
        current = {name: stamp for name, stamp in found.items() if stamp}
        if len(current) < len(found):
            self._force([path])
            if self.runs_jobs and not self._touches:
                # Snakemake passes over a job that lacks an input, forced or not, as long as its output exists.
                with suppress(OSError):
                    os.remove(path)
        elif _text(path) != manifest(current):
            self._force([path])
            if self._touches:
                write_all({path: manifest(current)})

    def member(self, dataset: Dataset, rules: Collection[Any]) -> None:
        """For a dataset of a batch, when one of its files is asked for by its path."""
        paths = self._paths(dataset)
        if self._first(dataset.name) and not self._batched(dataset, self._forced(paths, rules)):
            self._force(paths)

    def _batched(self, dataset: Dataset, forced: bool) -> Stamp | None:
        name, store = dataset.name, self._stamps
        if forced and not self._touches:
            if self.runs_jobs:  # a job on a cluster cannot tell that it was forced
                store.remove(name)
            return None
        stamp = store.current(name, dataset.options)
        if self._touches and not (stamp and stamp.inputs) and store.whole(name, dataset.files):
            with suppress(FileNotFoundError):  # Snakemake reports a missing input
                stamp = stamps.of_inputs(dataset.options)
                store.write(name, stamp)
        return stamp

    def _declared(self, name: str, settings: Any, paths: Iterable[str]) -> None:
        store, wanted = self._stamps, stamps.digest(settings)
        stamp = store.read(name)
        by_batch = store.unfinished(name) or (stamp is not None and stamp.inputs is not None)
        same = stamp is not None and stamp.settings == wanted and not by_batch
        false_records = by_batch or (stamp is not None and same and stamp.after_batch)
        if any(trigger.name == "PARAMS" for trigger in self._workflow.rerun_triggers):
            self._force(
                path
                for path in filter(os.path.exists, paths)
                if not (same and store.newer(name, path)) and (false_records or not self._recorded(path))
            )
        if self.runs_jobs and not same:
            with suppress(OSError):  # a job will say why the folder cannot be written
                store.write(name, Stamp(wanted, after_batch=by_batch))

    def _first(self, key: str) -> bool:
        """Whether to look now: once, in the scheduler, and only at local files."""
        first = key not in self._seen and self._workflow.is_main_process and not has_storage(self._workflow)
        self._seen.add(key)
        return first

    def _paths(self, dataset: Dataset) -> list[str]:
        return [f"{self._stamps.results}/{dataset.name}/{file}" for file in dataset.files]

    @property
    def _touches(self) -> bool:
        return self.runs_jobs and self._workflow.touch

    def _forced(self, paths: Iterable[str], rules: Collection[Any]) -> bool:
        """Whether the user forces these files."""
        dag = self._workflow.dag
        return not dag.forcefiles.isdisjoint(paths) or not dag.forcerules.isdisjoint(rules)

    def _recorded(self, path: str) -> bool:
        return bool(self._workflow.persistence.metadata(self._as_file(path)))

    def _force(self, paths: Iterable[str]) -> None:
        self._workflow.dag.forcefiles.update(paths)


def _text(path: str) -> str | None:
    with suppress(OSError, ValueError), open(path, encoding="utf-8") as file:
        return file.read()
    return None
