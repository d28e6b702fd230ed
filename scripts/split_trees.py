"""Index a set's trees and plan its chunks."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import split
from consensus.jobs.job import chunk_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with chunk_job(snakemake) as job:
    params, files, out = snakemake.params, dict(snakemake.input.items()), snakemake.output
    slots, threads = snakemake.resources.chunks, snakemake.threads
    job.checksums.update(split(params.settings, params.limited, files, out.plan, out.text, slots, threads))
