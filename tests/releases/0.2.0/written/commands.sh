# The flags and values that 0.2.0 added.
set -e
mkdir out
phylo-consensus build run1.trees run2.trees --burnin 25% -m mcc --lengths median_height -o out/mcc.nex
phylo-consensus build run1.trees -m hipstr --lengths ancestor_height -o out/hipstr.nwk
phylo-consensus build boot.nwk --lengths median --support transfer --root-on midpoint --exclude Bos >out/midpoint.nwk
phylo-consensus build two_supports.nwk --min-support 30 --support-field 2 --support certainty >out/field.nwk
phylo-consensus build named.nwk --taxon-map map.txt --missing-taxa keep >out/estimate.nwk
phylo-consensus build boot.nwk --outgroup Gallus --root-on outgroup --format svg >out/figure.svg
phylo-consensus compare run1.trees run2.trees -m majority,mcc --lengths mean_height --measures agreement,annotations,heights --figures pdf,png -o out/dated >out/table.txt
phylo-consensus compare boot.nwk --rogues find --rogue-gain 0 --measures trees,transfer -m majority --no-report -o out/rogues
phylo-consensus support named.nwk --reference best.nwk --taxon-pattern '^([^|]+)' --missing-taxa keep --support concordance -o out/genes
