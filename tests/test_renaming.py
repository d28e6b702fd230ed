"""taxon_map, taxon_pattern and exclude, and what is said of unequal taxa."""

import io
import itertools
import random
import re
from statistics import mean

import pytest
from definitions import leaves
from random_trees import names, random_tree, renamed, rerooted

import consensus
from consensus.catalogue.options import resolve
from consensus.reading.files.index import Index
from consensus.reading.files.sources import Spool
from consensus.reading.split import split
from consensus.reading.taxa import taxon_set

BEFORE_BAR = {"taxon_pattern": "^([^|]+)"}


@pytest.fixture
def parse(tmp_path):
    def parse(text, reference=None, **options):
        spool = Spool(lambda: str(tmp_path / "spool"))
        reference = reference and Index(io.StringIO(reference), spool)
        plan, chunks = split(Index(io.StringIO(text), spool), resolve(options), lambda *_: 1, reference)
        return plan.info, plan.reader(["lengths"]).read(chunks.records(0))

    return parse


def newick(text, **options):
    trees = consensus.read_trees(io.StringIO(text), **{"rooting": "rooted"} | options)
    return consensus.greedy(trees).to_newick(support="count")


def with_lengths(rng, tree, edges):
    """`edges` gets (leaves below, length)."""
    edges.append((frozenset(leaves(tree)), length := rng.randint(1, 9)))
    return (
        tree if isinstance(tree, str) else f"({','.join(with_lengths(rng, c, edges) for c in tree)})"
    ) + f":{length}"


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("seed", range(100))
def test_merging_by_its_definition(seed, rooted, parse):
    rng = random.Random(seed)
    taxa = names(rng.randint(4, 7))
    copies = {taxon: [f"{taxon}|{i}" for i in range(rng.choice([1, 1, 2, 3, 4]))] for taxon in taxa}
    tree = renamed(random_tree(rng, taxa), {taxon: random_tree(rng, own) for taxon, own in copies.items()})
    if rng.random() < 0.5:
        a, b = rng.sample(leaves(tree), 2)
        tree = renamed(tree, {a: b, b: a})
    tree, edges = rerooted(rng, tree), []
    text = with_lengths(rng, tree, edges) + f";({','.join(taxa)});"
    (everything, _), *edges = edges
    excluded = rng.sample(taxa, rng.randrange(2))
    rooting = "rooted" if rooted else "unrooted"
    info, parsed = parse(text, rooting=rooting, missing_taxa="keep", exclude=excluded or None, **BEFORE_BAR)

    sides = {side for below, _ in edges for side in ([below] if rooted else [below, everything - below])}
    kept = {taxon for taxon in taxa if frozenset(copies[taxon]) in sides} - set(excluded)
    if not kept:
        assert len(parsed.trees) == 1
        return
    first = parsed.trees[0]
    found = [info.taxa[taxon] for taxon in first.leaves]
    assert sorted(found) == sorted(kept)

    # Two taxa are as far apart as their leaves are on average. That fixes every split with its length.
    def distance(edges, a, b):
        return sum(length for below, length in edges if (a in below) != (b in below))

    ours = [({name}, length) for name, length in zip(found, parsed.leaf_length, strict=False)]
    ours += [(found[i:j], length) for i, j, length in zip(first.start, first.stop, parsed.length, strict=False)]
    for a, b in itertools.combinations(kept, 2):
        expected = mean(distance(edges, x, y) for x in copies[a] for y in copies[b])
        assert distance(ours, a, b) == pytest.approx(expected)


PATTERNS = [
    *("^([^|]+)", "^(.+)_", "^(.+?)_", r"@(\w+)$", r"^([A-F][a-m]*)\d", r"(?i)([b-k]+)", r"(\D+)\d{2}", "^(..)"),
    *(r"\b(\S+) ", "(x)|q", "_([^_]*)", r"(\w)\1", r"([\x41-\x43]+)", "(é.)", r"([+-9]+)"),
]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_a_pattern_cuts_as_python_would(pattern, parse):
    rng = random.Random(pattern)
    typed = ["".join(rng.choices("ABGabcdklmnqxz01289__|@.-é字 '", k=rng.randint(1, 12))) for _ in range(400)]
    labels = [name if re.fullmatch("[^' ]+", name) else "'" + name.replace("'", "''") + "'" for name in typed]
    info, parsed = parse(
        "".join(f"({x},~);" for x in labels), taxon_pattern=pattern, missing_taxa="keep", rooting="rooted"
    )
    expected = [(match[1] if (match := re.search(pattern, name)) else None) or name for name in typed]
    found = [info.taxa[tree.leaves[0]] for tree in parsed.trees]
    assert [name.replace(" ", "_") for name in found] == [name.replace(" ", "_") for name in expected]


def test_labels_that_never_come_again_are_forgotten(parse):
    taxa = names(50)
    text = "".join("(" + ",".join(f"{taxon}|{gene}" for taxon in taxa) + ");" for gene in range(300))
    info, parsed = parse(text, rooting="rooted", **BEFORE_BAR)
    assert (info.taxa, parsed.trees.leaves.tolist()) == (taxa, [*range(50)] * 300)


def test_a_map_beside_a_pattern(here):
    (here / "map").write_text("leaf,taxon\nx 1,x\nx2,x\nodd|7,y\n")
    text = "(((x_1|a,x2|a),odd|7),z|a);(((x2|b)Genus,y),z);"
    assert newick(text, taxon_map="map", **BEFORE_BAR) == "((x,y)2,z);"
    assert newick("((x2,y),z);", taxon_map="map") == "((x,y)1,z);"


@pytest.mark.filterwarnings("ignore:3 leaf names were not changed")
def test_leaves_that_form_no_clade():
    text = "(((a|1,a|2),b),(c,d));\n(((a|1,b),a|2),(c,d));"
    with pytest.raises(consensus.InputError, match=r"tree 2, line 2: the leaves 'a\|1', 'a\|2' become the taxon 'a'"):
        newick(text, **BEFORE_BAR)
    assert newick(text, missing_taxa="drop", **BEFORE_BAR) == "((a,b)1,(c,d)1);"
    assert newick(text, missing_taxa="prune", **BEFORE_BAR) == newick(text, exclude="a", **BEFORE_BAR) == "(b,(c,d)2);"
    notes = " ".join(consensus.read_trees(io.StringIO(text), missing_taxa="drop", **BEFORE_BAR).notes)
    assert "In 1 case, the leaves of one taxon formed no clade" in notes
    assert "Merged the leaves of one taxon into one tip in 1 case" in notes


@pytest.mark.parametrize("mode", ["error", "drop", "prune"])
def test_exclude(mode):
    text = "(((a:1,x:1):1,b:1),(c,'d,e'));(((a:2,b:1),(c,'d,e')),('y z',w));"
    for exclude in ("x, y_z,w", ["w", "x", "y z"]):
        assert newick(text, exclude=exclude, missing_taxa=mode) == "((a:2,b:1)2,(c,'d,e')2);"
    assert newick(text, exclude=["d,e", "x,y z,w"], missing_taxa=mode) == "((a:2,b:1)2,c);"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exclude": "ant,Bee"}, r"exclude names 'Bee', which is in no tree \(did you mean 'bee'\?\)"),
        ({"exclude": "ant,bee,cat"}, "only the taxon 'dog' is left after exclude"),
        ({"taxon_pattern": "(.*)@"}, "taxon_pattern .* matches no leaf; the leaves have names such as 'ant'"),
        ({"taxon_map": "map"}, "taxon_map 'map' matches no leaf.* first column"),
    ],
)
def test_options_that_meet_no_name(options, message, here):
    (here / "map").write_text("insect ant\n")
    with pytest.raises(consensus.InputError, match=message):
        newick("((ant,bee),cat,dog);" * 2, **options)


@pytest.mark.parametrize("mode", ["error", "keep"])
@pytest.mark.parametrize(
    "reference",
    ["((A_a,A_b),C_c,(D_d,X_x));", "((A_a_1,A_b_1),C_c_7,(D_d_1,X_x_1));", "(A_a_1,(A_b,(C_c,D_d)),A_a_2);"],
)
def test_a_reference_has_taxa_or_leaves(reference, mode):
    genes = io.StringIO("((A_a_1,A_b_1),C_c_1,(D_d_1,X_x_1));((A_a_2,C_c_2),A_b_2,D_d_2);")
    options = {"taxon_pattern": "^(.+)_", "exclude": "X_x", "missing_taxa": mode}
    (branch,) = consensus.score_reference(genes, io.StringIO(reference), **options).clusters
    assert (set(branch.taxa) in ({"A_a", "A_b"}, {"C_c", "D_d"}), branch.count) == (True, 1)


def test_an_accent_matches_however_it_is_composed(here):
    (here / "map").write_text("Mu\u0308ller,a\nb,B\n")
    assert newick("((M\xfcller,b),c,d);", taxon_map="map") == "((B,a)1,c,d);"
    assert newick("((M\xfc,b),c,d);((Mu\u0308,b),c,d);") == "((M\xfc,b)2,c,d);"
    assert newick("((M\xfc,b),c,d);", exclude="Mu\u0308") == "(b,c,d);"


def test_an_outgroup_that_was_cut_is_named_as_such():
    trees = consensus.read_trees(io.StringIO("((a,b),c,d,out_1);"), exclude="out_1")
    with pytest.raises(consensus.InputError, match="'out 1' is not among the taxa, as exclude, rogues 'prune' or"):
        consensus.majority(trees, outgroup="out 1")


def test_a_taxon_of_the_reference_alone_may_be_excluded():
    result = consensus.score_reference(io.StringIO("((a,b),c,d);"), io.StringIO("(((a,b),c,d),out);"), exclude="out")
    assert [cluster.count for cluster in result.clusters] == [1]


def test_keep_without_a_reference_takes_every_taxon(parse, monkeypatch):
    text = "(a,b,c);(x,y);((c|1,d),(c|2,e),f);((g|1,a),(g|2,b),c);"
    info, parsed = parse(text, missing_taxa="keep", exclude="x,y", **BEFORE_BAR)
    assert (info.taxa, info.pruned, info.trees) == ([*"abcdefg"], [*"xy"], 3)  # the estimate reads both leaves of g
    assert [len(tree.leaves) for tree in parsed.trees] == [3, 3, 3]
    assert "Left out the trees with no taxon left: tree 2." in info.notes
    monkeypatch.setattr(taxon_set, "MAX_ESTIMATE_TAXA", 2)
    with pytest.raises(consensus.InputError, match="more than 2 taxa, the limit for an estimate"):
        parse(text + "(never, read", missing_taxa="keep")


def test_the_error_for_unequal_taxa_says_what_would_be_left():
    text = "(never, read;" + "(a,b,c,d,e);" * 2 + "(a,b,c,d);(a,b,c,e);"
    left = "'drop' would leave 2 of 4 trees, 'prune' would leave 3 of 5 taxa, and 'keep' .* needs no reference"
    with pytest.raises(consensus.InputError, match=f"tree 4, .*{left}"):
        newick(text, burnin=1, chunk_size=1, threads=2)
    with pytest.raises(consensus.InputError, match=r"tree 4, .*'drop' keeps the complete trees"):
        newick(text + "(cut, off", burnin=1)


@pytest.mark.parametrize("mode", ["error", "drop", "prune", "keep"])
def test_names_per_gene_suggest_a_pattern(mode, parse):
    with pytest.raises(
        consensus.InputError, match=re.escape("taxon_pattern to the part that is the taxon, such as '^([^@]+)'")
    ):
        parse("(a@1,b@1,c@1,d@1);(a@2,b@2,c@2,d@2);", missing_taxa=mode)
