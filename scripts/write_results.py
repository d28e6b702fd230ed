"""Write some files of a chunked set's results folder."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import JobRun
from consensus.jobs.job import chunk_job
from consensus.output.folder import write_files

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with chunk_job(snakemake) as job:
    run = JobRun(snakemake.params.settings, dict(snakemake.input.items()), snakemake.threads)
    comparison = run.compare(snakemake.wildcards.name, run.options, snakemake.params.get("measures", ()), run.unused)
    of_figures = write_files(comparison, list(snakemake.output))
    summary = snakemake.output[0].endswith("summary.json")
    job.say(comparison.messages() if summary else [f"warning: {warning}" for warning in of_figures])
