"""Build Frequency_Difference's forward tree for one share of the clusters."""

from typing import TYPE_CHECKING

from consensus.jobs.chunked import Jobs
from consensus.jobs.log import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], snakemake.wildcards.name, snakemake.output):
    jobs = Jobs(snakemake.params.settings, snakemake.input.plan)
    jobs.nominate_frequency_difference(int(snakemake.wildcards.chunk), snakemake.input.weights, snakemake.output[0])
