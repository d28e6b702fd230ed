"""All that exists only for Snakemake: datasets, batches, sizes, intermediate files and logs."""
