"""All that reaches into Snakemake beyond its documented interface.

A Snakefile has no documented way to force a job, or to learn what kind of run this is. Each answer here has a safe
default, and ``faults`` names those that Snakemake no longer gives. Jobs are then steered by documented means alone.
"""

import inspect
import io
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from types import CodeType
from typing import Any, TypeVar

from consensus.catalogue.bundle import snakefile, workflow_file
from consensus.jobs.warm import Starter

T = TypeVar("T")
# The workflow's methods behind --delete-all-output and --report, however the flags were spelt.
DELETE, REPORT = "delete_output", "create_report"
# Of the arguments with which Snakemake runs a script: those that ours use, and those that ask for more than a process.
JOB = ("input", "output", "params", "wildcards", "threads", "resources", "log")
SURROUNDINGS = ("conda_env", "container_img", "env_modules", "bench_record", "shadow_dir")
STARTER = Starter()


class Engine:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        w = self._workflow = workflow
        self.faults: list[str] = []
        self._starts_warm = False
        ask = self._ask
        self.embedded: bool = ask(lambda: w.modifier.base_snakefile is not None, True)
        self.runs_alone: bool = ask(lambda: _is_our_own(w.main_snakefile), False)
        self.has_storage: bool = ask(lambda: w.storage_settings.default_storage_provider is not None, False)
        self.uses_conda: bool = ask(
            lambda: any(method.name == "CONDA" for method in w.deployment_settings.deployment_method), True
        )
        self.schedules: bool = ask(lambda: bool(w.is_main_process), True)  # a job on a cluster loads the workflow too
        self.given_cores: int | None = ask(lambda: w.resource_settings.cores, None)
        self.config_files: list[Any] = ask(lambda: list(w.configfiles), [])
        self.config_arguments: list[str] = ask(lambda: list(w.config_settings.config_args or ()), [])
        # What stands before a result's path, as the rules spell it.
        self.prefix: str = ask(self._tidy_prefix, (config.get("pathvars") or {}).get("results", "results") + "/")
        self.results = os.path.normpath(self.prefix)
        ask(self._check_later_answers, None)
        if self.runs_alone and isinstance(sys.stderr, io.TextIOWrapper):
            # Snakemake writes a message and its line end apart, and then flushes. No job may get between the two.
            sys.stderr.reconfigure(line_buffering=False, write_through=False)

    def name_default_target(self, rule: str) -> None:
        """Where the rule kept its name, and nothing came before it."""
        with suppress(AttributeError):
            if self._workflow.default_target is None and self._workflow.is_rule(rule):
                self._workflow.default_target = rule

    def start_jobs_warm(self, names: dict[str, Any]) -> None:
        """``names`` are the Snakefile's globals, among which each rule finds the function that runs its script."""
        cold = names.get("script")
        if cold is None or self.faults or not self.schedules:  # a job on a cluster is its process's only one
            return
        signature = inspect.signature(cold)
        if not {"path", "basedir", *JOB, *SURROUNDINGS} <= set(signature.parameters):
            return

        def script(*arguments: Any, **keywords: Any) -> None:
            given, status = signature.bind(*arguments, **keywords).arguments, None
            path = os.path.realpath(os.path.join(str(given["basedir"]), str(given["path"])))
            ours = os.path.dirname(path) == os.path.realpath(workflow_file("..", "scripts"))
            if ours and not any(map(given.get, SURROUNDINGS)):
                status = STARTER.run(path, {name: given[name] for name in JOB})
            if status is None:
                cold(*arguments, **keywords)
            elif status:
                raise subprocess.CalledProcessError(status, os.path.basename(path))

        names["script"], self._starts_warm = script, True

    def expect_jobs(self) -> None:
        if self._starts_warm and self.runs_jobs and not self.touches:
            with suppress(OSError):
                STARTER.prepare()

    @staticmethod
    def stop_waiting() -> None:
        """When all is done. The scheduler's timers for the next round of jobs would keep the process for a second."""
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()

    # What follows is known only once the graph of jobs is built, and so is for input and resource functions.

    @property
    def runs_jobs(self) -> bool:
        """False in a dry run, and for --report and the like."""
        return self._ask(lambda: self._workflow.executor_plugin is not None and not self._workflow.dryrun, True)

    @property
    def touches(self) -> bool:
        return self.runs_jobs and self._ask(lambda: self._workflow.touch, False)

    @property
    def on_cluster(self) -> bool:
        return self._ask(lambda: self._workflow.remote_exec or self._workflow.non_local_exec, False)

    @property
    def cores(self) -> int:
        return self._ask(lambda: self._workflow.cores, 1)

    def is_in(self, command: str) -> bool:
        """Whether this graph is built for DELETE or REPORT."""
        code, frame = getattr(type(self._workflow), command).__code__, sys._getframe()
        while frame.f_back and frame.f_code is not code:
            frame = frame.f_back
        return frame.f_code is code

    def forced(self, paths: Iterable[str], proxies: Collection[Any]) -> bool:
        """Whether the user forces one of these files, or one of these members of ``rules``."""
        dag = self._workflow.dag
        return not dag.forcefiles.isdisjoint(paths) or not dag.forcerules.isdisjoint(proxy.rule for proxy in proxies)

    def force(self, paths: Iterable[str]) -> None:
        self._workflow.dag.forcefiles.update(paths)

    def _tidy_prefix(self) -> str:
        """Snakemake tidies the paths that a user asks for, so the rules' must be as tidy. A host keeps its spelling."""
        pathvars = self._workflow.pathvars
        folder, apply = pathvars.apply("<results>"), pathvars.apply
        if not self.embedded and not self.has_storage:
            pathvars.items["results"] = os.path.normpath(folder) if os.path.isabs(folder) else os.path.relpath(folder)
            if pathvars.items["results"] == ".":
                pathvars.apply = lambda path: apply(path).removeprefix("./")
        return pathvars.apply("<results>/")

    def _check_later_answers(self) -> None:
        for name in ("dag", "executor_plugin", "dryrun", "touch", "remote_exec", "non_local_exec", "cores"):
            getattr(type(self._workflow), name)
        for command in (DELETE, REPORT):
            self.is_in(command)
        # No graph exists yet, so its code must show that it keeps these sets, and heeds them.
        graph = sys.modules["snakemake.dag"].DAG
        for method in (graph.__init__, graph.update_needrun):
            if unused := {"forcefiles", "forcerules"} - set(_names(method.__code__)):
                raise AttributeError(f"{method.__qualname__} does not use {min(unused)}")

    def _ask(self, question: Callable[[], T], default: T) -> T:
        try:
            return question()
        except (AttributeError, TypeError, KeyError) as error:
            self.faults.append(str(error))
            return default


def _is_our_own(main_snakefile: str) -> bool:
    """Whether it is the workflow's, or the one at a checkout's root, and not a host's."""
    own = os.path.realpath(snakefile())
    return os.path.realpath(main_snakefile) in (own, os.path.join(os.path.dirname(os.path.dirname(own)), "Snakefile"))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)
