"""Write the page that lists all datasets."""

from typing import TYPE_CHECKING

from consensus.jobs.log import logged
from consensus.report.overview import overview_page
from consensus.writing.files import write_all

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0], "overview", snakemake.output):
    write_all({snakemake.output[0]: overview_page(snakemake.input)})
