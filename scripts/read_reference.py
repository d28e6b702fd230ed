"""Take the user's own tree as the candidates to score."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import JobRun
from consensus.jobs.job import chunk_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with chunk_job(snakemake):
    run = JobRun(snakemake.params.settings, dict(snakemake.input.items()), snakemake.threads)
    run.read_reference(snakemake.output[0])
