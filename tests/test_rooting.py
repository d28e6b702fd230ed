"""Roots on an outgroup and at the midpoint."""

import io
import random
import warnings

import dendropy
import pytest
from Bio import Phylo
from definitions import edges, labels, leaves, lengths, normal, subtrees
from random_trees import names, newick, random_tree, rerooted, variant

import consensus


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **options), " ".join(str(warning.message) for warning in caught)


def maker(rng, kind):
    """A random tree, and what makes a result with its splits: a consensus, or a reference written from any node."""
    tree = random_tree(rng, names(rng.randint(3, 14)))
    trees = [tree] * 6 + [variant(rng, tree) for _ in range(5)]
    *lines, own = (newick(rerooted(rng, x), lambda: f":{rng.uniform(0.01, 1):.4f}") + ";" for x in [*trees, tree])
    if kind == "consensus":
        found = consensus.read_trees(io.StringIO("".join(lines)), measures="transfer")
        return tree, lambda **options: consensus.majority(found, **options)
    return tree, lambda **options: consensus.score_reference(
        io.StringIO("".join(lines)), io.StringIO(own), measures="transfer", **options
    )


def top_edges(text):
    """(taxa, label, length) of the root's children."""
    found, rest = [], set(edges(text)[-1][0])
    for edge in reversed(edges(text)[:-1]):
        if edge[0] <= rest:
            found.insert(0, edge)
            rest -= edge[0]
    return found


def by_split(result, form):
    """What another program reads: whether there is a root, and each split's length and everything said of it."""
    text = getattr(result, f"to_{form}")()
    if form == "phyloxml":
        tree = Phylo.read(io.StringIO(text), form)
        rooted = tree.rooted
        nodes = [({x.name for x in c.get_terminals()}, c.branch_length, c.confidence) for c in tree.find_clades()]
    else:
        tree = dendropy.Tree.get(data=text, schema=form)
        rooted = tree.is_rooted
        nodes = [
            ({x.taxon.label for x in n.leaf_iter()}, n.edge.length, (n.label, n.annotations.values_as_dict()))
            for n in tree
        ]
    taxa, total, said = nodes[0][0], {}, {}
    for below, length, values in nodes[1:]:
        side = frozenset(taxa - below if min(taxa) in below else below)
        total[side] = total.get(side, 0) + length
        if normal(side, taxa, False):
            assert said.setdefault(side, values) == values
    return rooted, total, said


def assert_same_splits(plain, rooted):
    for form in ("newick", "nexus", "nexml", "phyloxml"):
        (_, before, said_before), (has_root, after, said_after) = by_split(plain, form), by_split(rooted, form)
        assert has_root or form == "newick"
        assert after == pytest.approx(before, rel=1e-8)
        assert said_after == said_before
    assert len(rooted.clusters) == len(plain.clusters)


@pytest.mark.parametrize("kind", ["consensus", "reference"])
@pytest.mark.parametrize("seed", range(20))
def test_a_root_on_the_outgroup_halves_its_edge_and_moves_no_figure(seed, kind):
    rng = random.Random(seed)
    tree, make = maker(rng, kind)
    side = set(leaves(rng.choice([*list(subtrees(tree))[1:], rng.choice(leaves(tree))])))
    outgroup = side if rng.random() < 0.5 else set(leaves(tree)) - side
    rooted, said = quietly(make, outgroup=sorted(outgroup), root_on="outgroup")
    first, second = top_edges(rooted.to_newick())
    assert (first[0], first[1:], said) == (outgroup, second[1:], "")
    assert_same_splits(make(), rooted)


@pytest.mark.parametrize("kind", ["consensus", "reference"])
@pytest.mark.parametrize("seed", range(20))
def test_the_midpoint_equals_dendropys_and_moves_no_figure(seed, kind):
    _, make = maker(random.Random(seed), kind)
    plain, rooted = make(), make(root_on="midpoint")
    theirs = dendropy.Tree.get(data=plain.to_newick(support="none"), schema="newick", rooting="force-unrooted")
    theirs.deroot()
    theirs.reroot_at_midpoint()
    expected = lengths(theirs.as_string("newick", suppress_rooting=True), True)
    assert lengths(rooted.to_newick(), True) == pytest.approx(expected, abs=1e-8)
    assert_same_splits(plain, rooted)


@pytest.mark.parametrize("seed", range(20))
def test_a_midpoint_among_ties_does_not_depend_on_how_the_tree_was_written(seed):
    rng, found = random.Random(seed), []
    text = newick(random_tree(rng, names(9)), lambda: f":{rng.choice([0, 0, 0.1, 0.2, 0.3])}") + ";"
    for leaf in rng.sample(names(9), 4):
        turned = scored(text, outgroup=leaf, root_on="outgroup").to_newick(support="none")
        found.append(lengths(scored(turned, root_on="midpoint").to_newick(), True))
    assert all(other == pytest.approx(found[0], abs=1e-12) for other in found)


def scored(text, **options):
    return consensus.score_reference(io.StringIO(text), io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "outgroup", "expected"),
    [
        ("((a,b),c,(d,e));", "d,e", "((d,e)100,((a,b)100,c)100);"),
        ("((a,b),c,(d,e));", "c", "(c,((d,e)100,(a,b)100));"),
        ("(a:2,b:2,c:4,d:2);", "c", "(c:2,(d:2,a:2,b:2):2);"),
        ("(a:2,b:2,c:4,d:2);", "a,b,d", "((d:2,a:2,b:2):2,c:2);"),
        ("((a:1,b:1):1,(c:1,d:1):3);", "a,b", "((a:1,b:1)100:2,(c:1,d:1)100:2);"),
        ("(a:1,(b:1,(c:1,d:1):3));", "b", "(b:0.5,((c:1,d:1)100:3,a:1):0.5);"),
        ("(a:1,b:3);", "b", "(b:2,a:2);"),
        ("(a:1,b:3);", None, "(a:2,b:2);"),
        ("(a:1,b:1,c:1,d:1);", None, "(a:1,b:1,c:1,d:1);"),  # at a node: no clade is made up
        ("(a:1,b:1,(c:3,d:3):1);", None, "(c:3,d:3,(a:1,b:1)100:1);"),
        ("(a:1,b:1,c:1,d:5);", None, "((a:1,b:1,c:1):2,d:3);"),
    ],
)
def test_small_cases(text, outgroup, expected):
    assert scored(text, outgroup=outgroup, root_on="outgroup" if outgroup else "midpoint").to_newick() == expected


@pytest.mark.parametrize("outgroup", ["b,c", "b,d", "c,d"])
def test_an_outgroup_that_forms_no_split_gives_a_root_on_its_first_taxon(outgroup):
    text, options = "((a,b),c,d,(e,f));", {"outgroup": outgroup, "root_on": "outgroup"}
    for result, said in (quietly(scored, text, **options), quietly(consensus.strict, io.StringIO(text), **options)):
        assert [taxa for taxa, *_ in top_edges(result.to_newick())] == [{outgroup[0]}, set("abcdef") - {outgroup[0]}]
        assert labels(result.to_newick(), False).keys() == labels(text, False).keys()
        assert f"the root is on the branch of {outgroup[0]!r} alone" in said


@pytest.mark.parametrize("options", [{"root_on": "midpoint"}, {"root_on": "outgroup", "outgroup": "d"}])
def test_a_rooted_set_keeps_its_root(options):
    result, said = quietly(consensus.strict, io.StringIO("[&R] (a:1,(b:1,(c:1,d:9):1):1);"), **options)
    assert result.to_newick() == "(a:1,(b:1,(c:1,d:9)100:1)100:1);"
    assert "root_on is not used" in said


@pytest.mark.parametrize("text", ["((a,b),c,d);", "((a:0,b:0):0,c:0,d:0);"])
def test_the_midpoint_needs_lengths(text):
    with pytest.raises(consensus.InputError, match="'midpoint' needs branch lengths"):
        scored(text, root_on="midpoint")


def test_missing_and_negative_lengths_count_as_zero_and_are_written_as_they_were():
    result, said = quietly(scored, "((a,b:-1):1,c:1,d:5);", root_on="midpoint")
    assert result.to_newick() == "(((a,b:-1)100:1,c:1):2,d:3);"
    assert "count as 0" in said


def test_every_tree_of_a_folder_has_the_root_and_the_tables_list_its_split_once(cli, here):
    (here / "set.nwk").write_text("((a:1,b:1):4,c:1,(d:1,e:1):1);\n" * 2 + "((a:1,b:1):4,d:1,(c:1,e:1):1);\n")
    (here / "best.nwk").write_text("(e:1,d:1,(c:1,(a:1,b:1):4):1);\n")
    flags = ["--reference", "best.nwk", "--outgroup", "a,b", "--root-on", "outgroup"]
    assert cli("compare", "set.nwk", *flags, "-o", "out")[0] == 0
    for name in ("strict", "greedy", "reference", "reference.collapsed"):
        halves = [(frozenset("ab"), "100", 2), (frozenset("cde"), "100", 2)]
        assert top_edges((here / f"out/{name}.nwk").read_text()) == halves
    assert all("[&R]" in path.read_text() for path in here.glob("out/*.nex"))
    assert len((here / "out/reference.tsv").read_text().splitlines()) == 3
