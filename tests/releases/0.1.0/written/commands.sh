# Every command and flag of 0.1.0.
set -e
mkdir out
phylo-consensus build boot.nwk >out/default.nwk
phylo-consensus build - -q -m majority --threshold 0.6 --support difference --threads 1 <boot.nwk >out/piped.nwk
phylo-consensus build run.t --method greedy --burnin 0.25 --no-tree-weights --lengths none -o out/greedy.nex
phylo-consensus build run.t --quiet --format nexus --rooting unrooted --outgroup Gallus --output out/forced.nex
phylo-consensus build boot.nwk --min-support 50 --min-length 0.1 --chunk-size 3 -m majority_plus -o out/plus.nwk
phylo-consensus compare genes.nwk --missing-taxa drop --methods loose,majority -m greedy --no-report -o out/compared >out/table.txt
phylo-consensus support boot.nwk --reference best.nwk --support count --report true -o out/scored
phylo-consensus support genes.nwk --reference best.nwk --missing-taxa keep --report false -o out/kept
