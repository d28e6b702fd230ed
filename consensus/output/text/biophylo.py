"""Results as Bio.Phylo trees, and as XML."""

import io
import math
from typing import Any

from consensus.errors import InputError
from consensus.output.text.nexml import nexml_text
from consensus.summary.labelled import Labelled
from consensus.trees.nodes import children


def to_biopython(labelled: Labelled, name: str, support: str) -> Any:
    from Bio.Phylo import BaseTree

    def given(value: float) -> float | None:
        return None if math.isnan(value) else value

    taxa = labelled.info.taxa
    lengths = map(given, labelled.leaf_length.tolist())
    clades = [BaseTree.Clade(length, taxon) for length, taxon in zip(lengths, taxa, strict=True)]
    values = ([*array.tolist(), math.nan] for array in (labelled.length, labelled.support(support)))
    for below, length, value in zip(children(labelled.tree)[len(taxa) :], *values, strict=True):
        clades.append(BaseTree.Clade(given(length), clades=[clades[i] for i in below], confidence=given(value)))
    return BaseTree.Tree(clades[-1], labelled.rooted, name=name)


def to_xml(labelled: Labelled, name: str, support: str, form: str) -> str:
    return (nexml_text if form == "nexml" else _phyloxml_text)(labelled, name, labelled.shown_support(support))


def _phyloxml_text(labelled: Labelled, name: str, support: str) -> str:
    from Bio import Phylo
    from Bio.Phylo import PhyloXML

    out = io.StringIO()
    try:
        tree = PhyloXML.Phylogeny.from_tree(to_biopython(labelled, name, support))
        for clade in tree.find_clades(terminal=False):
            for confidence in clade.confidences:
                confidence.type = support
        Phylo.write(tree, out, "phyloxml")
    except RecursionError:
        raise InputError("the tree is nested too deeply for Biopython to write as phyloxml; use Newick") from None
    return out.getvalue().rstrip() + "\n"
