"""Our results beside those of RAxML, IQ-TREE, MrBayes, DendroPy and Biopython."""

import io
import random
import re
import subprocess
import sys
from pathlib import Path

import dendropy
import pytest
from Bio import Phylo
from Bio.Nexus.Nexus import safename
from definitions import edges, labels, lengths, normal
from other_programs import assert_same_as_mrbayes
from random_trees import names, newick, random_tree, renamed, text
from running import CHECKOUT

import consensus

AWKWARD = ["Homo_sapiens", "H. erectus (ref)", "O'Neil", "x-1/2020|EU", "a:b;c,d", "[x]", "Müller", "=1+1", "<b>&", "7"]


def call(*command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def binary_set(seed, k=100, n=25):
    """Unrooted binary trees around one tree, so that RAxML takes them and percentages are counts."""
    rng, taxa = random.Random(seed), names(n)
    inner, other = sorted(random_tree(rng, taxa, "binary"), key=lambda child: isinstance(child, str))
    base = (*inner, other)
    trees = [
        renamed(base, dict(zip(moved := rng.sample(taxa, 3), rng.sample(moved, 3), strict=True))) for _ in range(k)
    ]
    Path("set.nwk").write_text(text(trees))
    return trees


def simulate(taxa=10):
    call(sys.executable, CHECKOUT / "examples/simulate.py", "genes.fasta", "--taxa", str(taxa), "--sites", "200")


def raxml_majority(path):
    return labels(re.sub(r":1\.0\[(\d+)\]", r"\1", Path(path).read_text()), False)


def our_majority(path, **options):
    return consensus.majority(consensus.read_trees(path, **options))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_majority_equals_raxmls_and_dendropys(seed, here, program):
    binary_set(seed)
    ours = labels(our_majority("set.nwk").to_newick(support="count"), False)
    assert len(ours) > 10
    call(program("raxmlHPC"), "-m", "GTRCAT", "-J", "MR", "-z", "set.nwk", "-n", "x")
    assert ours == raxml_majority("RAxML_MajorityRuleConsensusTree.x")
    tree = dendropy.TreeList.get(path="set.nwk", schema="newick", rooting="force-unrooted").consensus(min_freq=0.505)
    theirs = {
        normal([leaf.taxon.label for leaf in node.leaf_iter()], names(25), False): round(100 * node.support)
        for node in tree.internal_nodes()
    }
    theirs.pop(None)
    assert ours == theirs


def test_a_split_at_exactly_half_is_out_although_dendropys_default_keeps_it():
    data = "((a,b),c,d);(a,b,c,d);"
    assert len(dendropy.TreeList.get(data=data, schema="newick").consensus().internal_nodes()) == 2
    assert our_majority(io.StringIO(data)).clusters == ()


@pytest.mark.slow
def test_a_raxml_bootstrap(here, program):
    simulate()
    raxml = [program("raxmlHPC"), "-m", "GTRCAT"]
    call(*raxml, "-s", "genes.fasta", "-x", "1", "-p", "1", "-#", "20", "-n", "boot")
    call(*raxml, "-J", "MR", "-z", "RAxML_bootstrap.boot", "-n", "x")
    ours = labels(our_majority("RAxML_bootstrap.boot").to_newick(), False)
    assert ours == raxml_majority("RAxML_MajorityRuleConsensusTree.x") != {}


@pytest.mark.slow
def test_an_iqtree_bootstrap(here, program):
    simulate()
    iqtree = [program("iqtree2"), "--quiet"]
    call(*iqtree, "-s", "genes.fasta", "-m", "JC", "-B", "1000", "--wbtl", "--seed", "1", "-T", "1", "--prefix", "b")
    call(*iqtree, "-con", "-t", "b.ufboot", "-minsup", "0.5", "--prefix", "c")
    ours, theirs = our_majority("b.ufboot").to_newick(), (here / "c.contree").read_text()
    assert labels(ours, False) == pytest.approx(labels(theirs, False), abs=0.51)  # IQ-TREE rounds
    assert len(labels(ours, False)) > 2


@pytest.mark.slow
def test_a_mrbayes_run_with_its_mean_lengths(here, program):
    simulate()
    rows = [entry.split() for entry in (here / "genes.fasta").read_text().split(">")[1:]]
    matrix = "".join(f"{name} {sequence}\n" for name, sequence in rows)
    (here / "m.nex").write_text(
        f"#NEXUS\nbegin data; dimensions ntax=10 nchar=200; format datatype=dna; matrix\n{matrix};end;\n"
        "begin mrbayes; set autoclose=yes nowarn=yes seed=1 swapseed=1; mcmc ngen=10000 samplefreq=50 nchains=1;\n"
        "sumt burninfrac=0.25 conformat=simple; quit; end;\n"
    )
    call(program("mb"), "m.nex")
    result = our_majority("m.nex.run*.t", burnin=0.25)
    ours, _ = assert_same_as_mrbayes(result, "m.nex.con.tre", decimals=3)
    # The tree has median lengths. The means are in the table of branch statistics.
    taxa = [name for name, _ in rows]
    patterns = dict(re.findall(r"^(\d+)\s+([.*]+)$", (here / "m.nex.parts").read_text(), re.M))
    means = {}
    for number, mean in re.findall(r"^length\[(\d+)\]\s+(\S+)", (here / "m.nex.vstat").read_text(), re.M):
        side = frozenset(name for name, mark in zip(taxa, patterns[number], strict=True) if mark == "*")
        means[frozenset(taxa) - side if min(taxa) in side else side] = float(mean)
    assert len(ours) > 12
    assert ours == pytest.approx({edge: means[edge] for edge in ours}, rel=1e-5)


@pytest.mark.slow
def test_supports_of_a_reference_equal_raxmls_and_iqtrees(here, program):
    (here / "best.nwk").write_text(newick(binary_set(5)[0], lambda: ":0.1") + ";\n")
    ours = consensus.score_reference("set.nwk", "best.nwk").to_newick()
    call(program("raxmlHPC"), "-m", "GTRCAT", "-f", "b", "-t", "best.nwk", "-z", "set.nwk", "-n", "x")
    call(program("iqtree2"), "--quiet", "-sup", "best.nwk", "-t", "set.nwk", "--prefix", "y")
    assert len(labels(ours, False)) == 22
    for path in ("RAxML_bipartitions.x", "y.suptree"):
        assert labels(ours, False) == labels((here / path).read_text(), False)
    assert lengths(ours, False) == lengths((here / "best.nwk").read_text(), False)


def awkward_result(taxa):
    a, b, *rest = ("'" + name.replace("'", "''") + "':1" for name in taxa)
    return consensus.strict(consensus.read_trees(io.StringIO(f"(({a},{b}):2,{','.join(rest)});"), rooting="rooted"))


@pytest.mark.parametrize("form", ["newick", "nexus", "phyloxml", "nexml"])
def test_awkward_names_are_read_back(form, here):
    (here / "out").write_text(getattr(awkward_result(AWKWARD), f"to_{form}")(), "utf-8")
    again = consensus.strict(consensus.read_trees("out", rooting="rooted"))
    assert again.to_newick() == awkward_result(AWKWARD).to_newick()
    if form != "phyloxml":
        options = {} if form == "nexml" else {"preserve_underscores": True}
        tree = dendropy.Tree.get(path="out", schema=form, **options)
        assert sorted(leaf.taxon.label for leaf in tree.leaf_nodes()) == sorted(AWKWARD)
    found = [leaf.name for leaf in Phylo.read("out", form).get_terminals()]
    if form == "nexus":  # Biopython puts a name with punctuation back into NEXUS quotes
        assert sorted(found) == sorted(map(safename, AWKWARD))
    elif form == "nexml":  # Biopython shows a taxon's id, which is its name wherever XML allows that
        assert len(set(found)) == len(AWKWARD) and {"Homo_sapiens", "Müller", "O_Neil"} <= set(found)
    else:
        assert sorted(found) == sorted(AWKWARD)


@pytest.mark.slow
def test_iqtree_reads_our_names(here, program):
    # IQ-TREE 2.0 reads no apostrophe and no letter outside ASCII.
    taxa = [name for name in AWKWARD if name.isascii() and "'" not in name]
    (here / "out").write_text(awkward_result(taxa).to_newick() + "\n")
    call(program("iqtree2"), "--quiet", "-con", "-t", "out", "--prefix", "c")
    found = edges((here / "c.contree").read_text())[-1][0]
    # IQ-TREE replaces what is not a letter, a digit or one of _ - . / | by an underscore.
    assert {name.strip("_") for name in found} == {re.sub(r"[^\w./|-]", "_", name).strip("_") for name in taxa}
