"""Trees as NeXML 0.9, in the form that its schema asks for."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from consensus.output.text.trees import numbers, support_digits
from consensus.summary.labelled import Labelled
from consensus.trees.nodes import children, preorder
from consensus.version import __version__

_NAMESPACES = {
    "xmlns": "http://www.nexml.org/2009",
    "xmlns:nex": "http://www.nexml.org/2009",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xmlns:xsd": "http://www.w3.org/2001/XMLSchema#",
    "xmlns:cdao": "http://purl.obolibrary.org/obo/cdao.owl#",
}
_SUPPORT = {"xsi:type": "nex:LiteralMeta", "property": "cdao:has_Support_Value", "datatype": "xsd:double"}
# The letters that every edition of XML allows in an id, as far as Latin-1 goes.
_LETTERS = "A-Za-z_À-ÖØ-öø-ÿ"


def nexml_text(labelled: Labelled, name: str, support: str) -> str:
    taxa, below = labelled.info.taxa, children(labelled.tree)
    n, top, order = len(taxa), len(below) - 1, preorder(below)
    otu_ids = _ids(taxa)
    own = "_" * max(len(text) - len(text.lstrip("_")) for text in otu_ids) + "_"  # no taxon's id starts so

    document = Element("nex:nexml", _NAMESPACES, version="0.9", generator=f"phylo-consensus {__version__}")
    otus = SubElement(document, "otus", id=f"{own}otus")
    for otu_id, taxon in zip(otu_ids, taxa, strict=True):
        SubElement(otus, "otu", id=otu_id, label=taxon)
    trees = SubElement(document, "trees", id=f"{own}trees", otus=f"{own}otus")
    tree = SubElement(trees, "tree", {"xsi:type": "nex:FloatTree"}, id=f"{own}tree", label=name)

    values = labelled.support(support)
    labels, in_full = numbers(values, support_digits(support)), numbers(values, 0)
    for node in order:
        element = SubElement(tree, "node", id=f"{own}n{node}")
        if node < n:
            element.attrib |= {"label": taxa[node], "otu": otu_ids[node]}
        elif node == top:
            element.attrib |= {"root": "true"} if labelled.rooted else {}
        elif value := in_full[node - n]:
            element.set("label", labels[node - n])
            # DendroPy reads the attribute, and Biopython the text.
            SubElement(element, "meta", _SUPPORT, content=value).text = value

    lengths = numbers(np.concatenate([labelled.leaf_length, labelled.length]), labelled.digits)
    parent = {child: node for node in order for child in below[node]}
    for node in order[1:]:
        edge = SubElement(tree, "edge", id=f"{own}e{node}", source=f"{own}n{parent[node]}", target=f"{own}n{node}")
        edge.attrib |= {"length": lengths[node]} if lengths[node] else {}
    indent(document)
    return tostring(document, encoding="unicode") + "\n"


def _ids(names: list[str]) -> list[str]:
    """Valid and distinct ids that are as like the names as can be, since Biopython shows them as the names.

    >>> _ids(["Homo sapiens", "Homo_sapiens", "7", "a/b"])
    ['Homo_sapiens.2', 'Homo_sapiens', '_7', 'a_b']
    """
    plain = [re.sub(f"^(?![{_LETTERS}])|[^{_LETTERS}0-9.-]", "_", name) for name in names]
    taken = {name for name, text in zip(names, plain, strict=True) if name == text}
    ids, uses = [], dict.fromkeys(plain, 1)
    for name, text in zip(names, plain, strict=True):
        chosen = text
        while name != text and chosen in taken:
            uses[text] += 1
            chosen = f"{text}.{uses[text]}"
        taken.add(chosen)
        ids.append(chosen)
    return ids
