# Each gene is alignments/<gene>.fasta. One that is not there is simulated.
genes: [gene1, gene2, gene3, gene4]
model: JC
