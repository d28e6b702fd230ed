"""Write the table and the page that list all datasets."""

from os.path import dirname
from typing import TYPE_CHECKING

from consensus.jobs.job import job
from consensus.jobs.overall import write_overview
from consensus.jobs.stamps import Stamps

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake, "overview", Stamps(dirname(snakemake.output[0])), snakemake.input.sources):
    write_overview(snakemake.params.summaries, snakemake.output, snakemake.params.species)
