"""What surrounds a job that declares its files: its log and its stamp."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os.path import dirname
from typing import Any, NamedTuple

from consensus.jobs.log import Say, logged
from consensus.jobs.stamps import Stamps

STAMPED = ("settings", "passes")  # the params that say what a job makes


class Job(NamedTuple):
    say: Say
    checksums: dict[str, str]  # of the inputs that the job has hashed anyway


def stamped(params: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in params.items() if name in STAMPED}


@contextmanager
def chunk_job(snakemake: Any) -> Iterator[Job]:
    """For a job of a chunked set, from its script's ``snakemake`` object."""
    plan = snakemake.input.get("plan") or snakemake.output.plan
    stamps = Stamps(dirname(dirname(dirname(plan))))
    with job(snakemake, snakemake.wildcards.name, stamps, stamps.results(snakemake.input)) as running:
        yield running


@contextmanager
def job(snakemake: Any, name: str, stamps: Stamps, inputs: Iterable[str]) -> Iterator[Job]:
    outputs, settings = list(snakemake.output), stamped(snakemake.params)
    with (
        logged(snakemake.log[0], name, outputs) as say,
        stamps.making(stamps.key(outputs[0]), settings, inputs, outputs, after=snakemake.input) as checksums,
    ):
        yield Job(say, checksums)
