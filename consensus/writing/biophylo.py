"""Results as Bio.Phylo trees, and as the XML formats that Biopython writes."""

import io
import math
from typing import Any
from xml.etree import ElementTree

from Bio import Phylo
from Bio.Phylo import BaseTree, PhyloXML

from consensus.errors import InputError
from consensus.summary.labelled import Labelled


def to_biopython(labelled: Labelled, name: str, support: str) -> Any:
    def given(value: float) -> float | None:
        return None if math.isnan(value) else value

    tree, leaf_length = labelled.tree, labelled.leaf_length.tolist()
    leaves = [BaseTree.Clade(given(leaf_length[taxon]), labelled.info.taxa[taxon]) for taxon in tree.leaves.tolist()]
    # The highest finished clade at each position, and where it stops.
    top = [(clade, position + 1) for position, clade in enumerate(leaves)]

    def children(start: int, stop: int) -> list[Any]:
        found = []
        while start < stop:
            clade, start = top[start]
            found.append(clade)
        return found

    values = (tree.start, tree.stop, labelled.length, labelled.support(support))
    for start, stop, length, value in zip(*(array.tolist() for array in values), strict=True):
        top[start] = BaseTree.Clade(given(length), clades=children(start, stop), confidence=given(value)), stop
    return BaseTree.Tree(BaseTree.Clade(clades=children(0, len(leaves))), labelled.info.rooted, name=name)


def to_xml(labelled: Labelled, name: str, support: str, form: str) -> str:
    tree, out = to_biopython(labelled, name, support), io.StringIO()
    try:
        if form == "phyloxml":
            tree = PhyloXML.Phylogeny.from_tree(tree)
            for clade in tree.find_clades(terminal=False):
                for confidence in clade.confidences:
                    confidence.type = support
        Phylo.write(tree, out, form)
    except RecursionError:
        raise InputError(f"the tree is nested too deeply for Biopython to write as {form}; use Newick") from None
    return _valid_nexml(out.getvalue()) if form == "nexml" else out.getvalue().rstrip() + "\n"


def _valid_nexml(text: str) -> str:
    """Add the labels and types that other programs need, and drop Biopython's length="None"."""
    root = ElementTree.fromstring(text)
    for otus in root.iterfind("{*}otus"):
        otus[:] = sorted(otus, key=lambda otu: otu.attrib["id"])
        for otu in otus:
            otu.set("label", otu.attrib["id"])
    for tree in root.iterfind(".//{*}tree"):
        tree.set("{http://www.w3.org/2001/XMLSchema-instance}type", "nex:FloatTree")
        tree[:] = sorted(tree, key=lambda element: element.tag.endswith("edge"))
        for element in tree:
            element.attrib.pop("label", None)
            if element.get("length") == "None":
                del element.attrib["length"]
    ElementTree.register_namespace("nex", "http://www.nexml.org/2009")
    root.set("xmlns:cdao", "http://purl.obolibrary.org/obo/cdao.owl#")
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"
