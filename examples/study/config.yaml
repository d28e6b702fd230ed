# 40 simulated genes of primates, with 100 bootstrap trees each. examples/gallery/make_inputs.py wrote them.
datasets: examples/study/{name}.nwk.gz
methods: [majority, frequency_difference]
species_tree_from: frequency_difference
pathvars: {results: out/study, logs: out/study_logs}
