# The config keys that 0.2.0 added.
batch_size: 2
methods: [majority, hipstr]
datasets:
  boot: {trees: boot.nwk, chunk_size: 8, rogues: prune, rogue_gain: 0, support: transfer, root_on: midpoint, figures: [svg]}
  dated: {trees: "run?.trees", methods: mcc, burnin: 25%, lengths: median_height, measures: [agreement]}
  genes: {trees: named.nwk, missing_taxa: keep, taxon_map: map.txt, exclude: [Bos]}
  field: {trees: two_supports.nwk, min_support: 30, support_field: 2, report: false}
