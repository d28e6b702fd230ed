"""Compute one chunk's part of some passes."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import JobRun
from consensus.jobs.job import chunk_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with chunk_job(snakemake):
    run = JobRun(snakemake.params.settings, dict(snakemake.input.items()), snakemake.threads)
    out = snakemake.output
    run.run_chunk(snakemake.params.passes, int(snakemake.wildcards.chunk), out.parts, out.get("trees"))
