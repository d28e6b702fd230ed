# Snakemake merges your config into this one, so it sets nothing but the example's trees.
# config/README.md lists the options.
trees: examples/bootstrap/example.nwk
