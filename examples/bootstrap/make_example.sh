#!/bin/sh
# Makes example.nwk: 500 bootstrap trees by IQ-TREE 2.0.7 from a simulated alignment of 40 taxa.
# With seed 3, all six methods give different trees.
# --polytomy collapses edges of length zero. On binary trees, majority (+) would equal majority.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 "$here/../simulate.py" --seed 3 "$work/example.fasta"
iqtree2 -s "$work/example.fasta" -m JC -bo 500 --fast --polytomy --seed 1 -T 1 --quiet --prefix "$work/example"
cp "$work/example.boottrees" "$here/example.nwk"
