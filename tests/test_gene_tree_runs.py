"""Gene trees from their files to the results, and beside IQ-TREE and ASTRAL."""

import csv
import random
import subprocess
from contextlib import nullcontext

import pytest
from definitions import clusters, edges, labels, leaves, normal
from gene_definitions import agree_and_conflict, concordance
from random_trees import names, random_tree, rerooted, restricted, shuffled, stream, text, variant
from running import results, run

import consensus

ROOTINGS = pytest.mark.parametrize("rooting", ["rooted", "unrooted"])
COLUMNS = ("decisive", "concordant", "discordant_1", "discordant_2")


def rows(path):
    return list(csv.DictReader((line for line in path.read_text().splitlines() if line[0] != "#"), delimiter="\t"))


def simulated(rng, n, k, missing, shape="binary"):
    taxa = names(n)
    species = random_tree(rng, taxa, shape)
    genes = [restricted(variant(rng, species), rng.sample(taxa, n - rng.randint(0, missing))) for _ in range(k)]
    return taxa, species, genes


def concordance_rows(folder, taxa, rooted):
    return {
        normal(row["taxa"].split(","), taxa, rooted): tuple(float(row[c]) for c in COLUMNS) if row["decisive"] else None
        for row in rows(folder / "reference.tsv")
    }


@ROOTINGS
@pytest.mark.parametrize("missing", [0, 5])
@pytest.mark.filterwarnings("ignore:.*three children at its root")
def test_the_tables(here, rooting, missing):
    rng, rooted = random.Random(1), rooting == "rooted"
    for _ in range(12):
        taxa, species, genes = simulated(rng, rng.randint(8, 16), 7, missing, rng.choice(["binary", "polytomous"]))
        weights = [rng.choice([0.5, 1, 3]) for _ in genes]
        options = {"rooting": rooting, "missing_taxa": "keep" if missing else "error", "chunk_size": rng.randint(1, 7)}
        options |= {"support": "concordance", "measures": ["trees"], "report": False}
        inputs = stream(genes if rooted else [rerooted(rng, gene) for gene in genes], weights), stream([species])
        with pytest.warns(consensus.InputWarning, match="reference alone") if not missing else nullcontext():
            consensus.score_reference(*inputs, "out", **options)
        expected = {side: concordance(side, species, genes, rooted, weights) for side in clusters(species, rooted)}
        assert concordance_rows(here / "out", taxa, rooted) == expected
        shares = {side: 100 * row[1] / row[0] if row and row[0] else None for side, row in expected.items()}
        assert labels((here / "out/reference.nwk").read_text(), rooted) == pytest.approx(shares, abs=1e-4)
        found = [tuple(int(row[c]) for c in ("taxa", "agree", "conflict")) for row in rows(here / "out/trees.tsv")]
        assert found == [(len(leaves(gene)), *agree_and_conflict(gene, expected, rooted)) for gene in genes]


def test_trees_are_named_and_compared_with_the_most_resolved_consensus(cli, here):
    (here / "a.nwk").write_text("skipped (a,b,c,d,e);\ncox1 ((a,b),c,(d,e));\nrbcL ((a,b),c,d,e);\n")
    (here / "b.nwk").write_text("(a,b,c,d,e);\n((a,c),b,(d,e));\n")
    assert cli("compare", "a.nwk", "b.nwk", "--burnin", 1, "--measures", "trees", "-o", "out")[0] == 0
    assert (here / "out/trees.tsv").read_text().splitlines() == [
        "file\tnumber\tname\ttaxa\tagree\tconflict",
        "a.nwk\t2\tcox1\t5\t2\t0",
        "a.nwk\t3\trbcL\t5\t1\t0",
        "b.nwk\t2\t\t5\t1\t1",
    ]


@ROOTINGS
def test_the_estimate_is_the_same_for_any_order_chunks_and_repeats(rooting):
    rng = random.Random(2)
    for _ in range(25):
        _, _, genes = simulated(rng, rng.randint(9, 20), rng.randint(2, 6), 4)
        weights = [rng.randint(1, 3) for _ in genes]
        repeats = [shuffled(rng, gene) for gene, weight in zip(genes, weights, strict=True) for _ in range(weight)]
        rng.shuffle(repeats)
        options = {"rooting": rooting, "missing_taxa": "keep"}
        weighted = consensus.score_reference(stream(genes, weights), threads=1, **options)
        repeated = consensus.score_reference(stream(repeats), threads=2, chunk_size=rng.randint(1, 4), **options)
        assert weighted.to_newick() == repeated.to_newick()


def test_the_workflow_sums_over_chunks(cli, here):
    _, species, genes = simulated(random.Random(3), 14, 40, 3)
    (here / "genes.nwk").write_text(text(genes))
    run(trees="genes.nwk", missing_taxa="keep", chunk_size=15, report=False)
    status, _, messages = cli("compare", "genes.nwk", "--missing-taxa", "keep", "--no-report", "-o", "out")
    assert (status, "an estimate" in messages) == (0, True)
    assert results("results/genes") == results("out")
    assert set(labels((here / "out/reference.nwk").read_text(), False)) == clusters(species, False)


def assert_same_as_iqtree(here, iqtree, genes, species):
    subprocess.run([iqtree, "-t", species, "--gcf", genes, "--prefix", "x", "--quiet"], check=True)
    consensus.score_reference(genes, species, "out", missing_taxa="keep", report=False)
    numbered = (here / "x.cf.branch").read_text()
    figures = {int(row["ID"]): row for row in rows(here / "x.cf.stat")}
    expected = {}
    for side, number in labels(numbered, False).items():
        decisive, concordant, *others = (int(figures[number][key]) for key in ("gN", "gCF_N", "gDF1_N", "gDF2_N"))
        expected[side] = (decisive, concordant, max(others), min(others))
    assert concordance_rows(here / "out", edges(numbered)[-1][0], False) == expected
    return len(expected)


def without_root(tree):
    """IQ-TREE takes a tree with a two-child root as rooted."""
    first, *others = sorted(tree, key=lambda child: isinstance(child, str))
    return (*first, *others) if len(others) == 1 else tree


def test_concordance_is_iqtrees(here, program):
    _, species, genes = simulated(random.Random(4), 25, 60, 10)
    (here / "genes.nwk").write_text(text([without_root(gene) for gene in genes]))
    (here / "species.nwk").write_text(text([without_root(species)]))
    assert assert_same_as_iqtree(here, program("iqtree2"), "genes.nwk", "species.nwk") == 22


def test_concordance_is_iqtrees_on_1kp(here, program, shared):
    files = shared / "data/1KP-genetrees.tre", shared / "data/1KP-astral.tre"
    assert assert_same_as_iqtree(here, program("iqtree2"), *files) == 100


def test_the_estimate_is_near_astrals_on_1kp(here, shared):
    consensus.score_reference(shared / "data/1KP-genetrees.tre", None, "out", missing_taxa="keep", min_support=10)
    paths = shared / "data/1KP-astral.tre", here / "out/reference.nwk", here / "out/reference.collapsed.nwk"
    astral, whole, collapsed = (set(labels(path.read_text(), False)) for path in paths)
    assert len(whole & astral) >= 92
    assert len(collapsed) > 50
    assert collapsed <= astral
