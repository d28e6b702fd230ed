# Every config key of 0.1.0.
pathvars: {logs: journal}
methods: [majority, frequency_difference]
rooting: auto
tree_weights: true
support: proportion
lengths: mean
datasets:
  boot: {trees: boot.nwk, chunk_size: 8, outgroup: [Gallus], threshold: 0.6, reference: best.nwk, min_support: 35, min_length: 0.02}
  run: {trees: [run.t], burnin: 1, report: false}
  genes: {trees: genes.nwk, missing_taxa: keep, reference: best.nwk}
