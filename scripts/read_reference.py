"""Read the user's tree as the candidates to score."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    jobs.read_reference(snakemake.output[0])
