"""Write the table and the page that list all datasets."""

from typing import TYPE_CHECKING

from consensus.jobs.log import logged
from consensus.jobs.overall import write_overview

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], "overview", snakemake.output):
    write_overview(snakemake.params.summaries, snakemake.output)
