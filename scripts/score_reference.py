"""Write the reference tree with its supports."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    comparison = jobs.compare(snakemake.wildcards.name, dict(snakemake.input.items()))
    jobs.write(snakemake.output[0], comparison.reference_files())
