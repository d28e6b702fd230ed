"""Our NeXML, as its schema and other programs see it."""

import io
import re
from xml.etree import ElementTree

import dendropy
import pytest
from Bio import Phylo
from random_trees import names

import consensus

SET = "((a:0.123456789,b:1e-9):3,c:1,(d:1,e):0.5);" * 2 + "((a:0.123456789,b:1e-9):3,d:1,(c:1,e):0.5);"
# The attributes that the schema gives each element, the required ones first.
ATTRIBUTES = {
    "nexml": ({"version"}, {"generator"}),
    "otus": ({"id"}, {"label"}),
    "otu": ({"id"}, {"label"}),
    "trees": ({"id", "otus"}, {"label"}),
    "tree": ({"id", "type"}, {"label"}),
    "node": ({"id"}, {"label", "otu", "root"}),
    "edge": ({"id", "source", "target"}, {"label", "length"}),
    "meta": ({"type", "property"}, {"datatype", "content"}),
}


def greedy(text, **options):
    return consensus.greedy(consensus.read_trees(io.StringIO(text), **options))


def test_the_rules_of_the_schema_hold_for_names_that_are_no_ids():
    taxa = ["7", "_7", "a b", "a/b", "a_b.2", "a:b", '<b>&"', "熊猫", "熊貓", "_n0", "__n1", "otus", "-x"]
    first, second, *others = (f"'{name}':1" for name in taxa)
    text = greedy(f"(({first},{second}):2,{','.join(others)});").to_nexml()
    root = ElementTree.fromstring(text)
    for element in root.iter():
        required, optional = ATTRIBUTES[element.tag.removeprefix("{http://www.nexml.org/2009}")]
        assert required <= {key.rpartition("}")[2] for key in element.attrib} <= required | optional
    ids = [element.get("id") for element in root.iterfind(".//*[@id]")]
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z_][\w.-]*", value, re.ASCII) for value in ids)
    assert set(re.findall(r' (?:otus?|source|target)="(.*?)"', text)) <= set(ids)
    assert [element.tag[-4:] for element in root.find(".//{*}tree")] == ["node"] * 15 + ["edge"] * 14
    tree = dendropy.Tree.get(data=text, schema="nexml")
    assert sorted(leaf.taxon.label for leaf in tree.leaf_nodes()) == sorted(taxa)


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_dendropy_and_biopython_read_supports_and_lengths_in_full(rooting):
    text = greedy(SET, rooting=rooting).to_nexml(support="proportion")
    tree = dendropy.Tree.get(data=text, schema="nexml")
    node = tree.find_node_with_taxon_label("d").parent_node
    assert (node.annotations.get_value("has_Support_Value"), node.label, node.edge.length) == (2 / 3, "0.666667", 0.5)
    assert [tree.find_node_with_taxon_label(name).edge.length for name in "ab"] == [0.123456789, 1e-9]
    other = Phylo.read(io.StringIO(text), "nexml")
    assert other.common_ancestor("d", "e").confidence == 2 / 3
    assert tree.is_rooted == other.rooted == (rooting == "rooted")


@pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
def test_we_read_back_the_root_the_lengths_and_the_supports(rooting):
    result = greedy(SET, rooting=rooting)
    assert greedy(result.to_nexml()).to_newick(support="none") == result.to_newick(support="none")
    assert [len(greedy(result.to_nexml(), min_support=limit).clusters) for limit in (66.66666, 66.66668)] == [2, 1]


def test_no_support_and_no_length_are_left_out():
    assert not re.search("meta|length", greedy(SET).to_nexml(support="none", lengths="none"))


def test_a_deep_tree():
    first, *others = names(3000)
    text = greedy("(" * len(others) + first + "".join(f",{name})" for name in others) + ";").to_nexml()
    assert text.count("<edge ") == 2 * 3000 - 3
