"""Scoring a reference tree, on complete sets and on trees that lack taxa."""

import csv
import io
import json
import random

import pytest
from definitions import Census, clusters, edges, labels, leaves, normal, score
from random_trees import names, newick, random_set, random_tree, rerooted, restricted, stream, variant

import consensus
from consensus.catalogue.methods import NESTING

ROOTINGS = pytest.mark.parametrize("rooting", ["rooted", "unrooted"])


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


@ROOTINGS
@pytest.mark.filterwarnings("ignore:.*three children at its root")
def test_trees_with_any_subset_of_the_taxa(rooting):
    rng, rooted = random.Random(1), rooting == "rooted"
    for _ in range(300):
        taxa = names(rng.randint(3, rng.choice([8, 30])))
        reference = random_tree(rng, taxa)
        full = [
            variant(rng, reference) if rng.random() < 0.8 else random_tree(rng, taxa) for _ in range(rng.randint(1, 8))
        ]
        trees = [restricted(tree, rng.sample(taxa, rng.randint(2, len(taxa)))) for tree in full]
        trees = trees if rooted else [rerooted(rng, tree) for tree in trees]
        weights = [rng.randint(1, 3) for _ in trees]
        options = {"rooting": rooting, "missing_taxa": "keep", "chunk_size": rng.randint(1, 8), "threads": 1}
        result = consensus.score_reference(stream(trees, weights), stream([reference]), **options)
        expected = {cluster: score(cluster, trees, rooted, weights) for cluster in clusters(reference, rooted)}
        assert len(result.clusters) == len(expected)
        assert {normal(c.taxa, taxa, rooted): (c.count, c.conflict, c.informative) for c in result.clusters} == expected
        shares = {
            cluster: 100 * k / informative if informative else None for cluster, (k, _, informative) in expected.items()
        }
        assert labels(result.to_newick(), rooted) == pytest.approx(shares, abs=1e-4)


@ROOTINGS
@pytest.mark.filterwarnings("ignore:.*three children at its root")
def test_the_files_for_a_complete_set(rooting, here):
    rng, rooted = random.Random(2), rooting == "rooted"
    for _ in range(60):
        trees = random_set(rng)
        census, reference = Census(trees, rooted), variant(rng, trees[0])
        written = newick(reference, lambda: f":{rng.random()!r}"[:14]) + ";"
        consensus.score_reference(
            stream(trees), io.StringIO(written), "out", rooting=rooting, chunk_size=3, report=False
        )
        table = {normal(row["taxa"].split(","), census.taxa, rooted): row for row in rows(here / "out/reference.tsv")}
        assert set(table) == clusters(reference, rooted)
        for cluster, row in table.items():
            assert tuple(int(row[key]) for key in ("count", "conflict", "rival_count")) == census.figures(cluster)
            assert normal(row["rival_taxa"].split(","), census.taxa, rooted) == census.rival(cluster)
            assert [row[m] == "true" for m in NESTING] == [cluster in census.consensus(m) for m in NESTING]
            assert int(row["informative"]) == len(trees)
        # The same nodes in the same order, with the same lengths.
        scored = edges((here / "out/reference.nwk").read_text())
        assert [(below, length) for below, _, length in scored] == [
            (below, length) for below, _, length in edges(written)
        ]
        collapsed = labels((here / "out/reference.collapsed.nwk").read_text(), rooted)
        assert set(collapsed) == {cluster for cluster in table if census.count[cluster] > census.conflict(cluster)}
        pair = rows(here / "out/comparison.tsv")[-1]
        assert (pair["method_b"], int(pair["rf_distance"])) == (
            "reference",
            len(set(table) ^ census.consensus("greedy")),
        )
        assert leaves(reference) == [name for below, _, _ in scored if len(below) == 1 for name in below]


def test_support_honours_burnin_and_collapsing_and_builds_no_consensus(cli, here):
    (here / "genes.nwk").write_text("((a,c)99,b,d);((a,b)99,c,d);((a,c)5,b,d,e);((a,d)99,b,e);(a,b,c);")
    (here / "species.nwk").write_text("((a:1,b:2):3,c:4,(d:5,e:6):7);")
    arguments = ["genes.nwk", "--reference", "species.nwk", "-o", "out", "--burnin", 1, "--min-support", 10]
    assert cli("support", *arguments, "--missing-taxa", "keep")[0] == 0
    assert (here / "out/reference.tsv").read_text().splitlines() == [
        "taxa\tsize\tcount\tconflict\tinformative\tdecisive\tconcordant\tdiscordant_1\tdiscordant_2\tdiscordant_1_taxa",
        "a,b\t2\t1\t1\t3\t2\t1\t0\t0\t",
        "d,e\t2\t0\t1\t2\t1\t0\t0\t0\t",
    ]
    assert (here / "out/reference.nwk").read_text() == "((a:1,b:2)33.3333:3,c:4,(d:5,e:6)0:7);\n"
    assert json.loads((here / "out/summary.json").read_text())["methods"] == {}
    assert "No consensus was built" in (here / "out/report.html").read_text()
    assert not (here / "out/majority.nwk").exists()


@pytest.mark.parametrize(
    ("trees", "reference", "missing_taxa", "message"),
    [
        ("(a,b,c);(a,b,x);", "(a,b,c,d);", "keep", "tree 2, line 1: the tree has 'x', which the reference .* lacks"),
        ("(a,b,c,x);", "(a,b,c);", "error", "lacks 'x'"),
        ("(a,b,c);", "(a,b,c,d);", "error", "has 'd'.*'keep'"),
    ],
)
def test_taxa_that_do_not_match(trees, reference, missing_taxa, message):
    with pytest.raises(consensus.InputError, match=message):
        consensus.score_reference(io.StringIO(trees), io.StringIO(reference), missing_taxa=missing_taxa)


def test_keep_builds_no_consensus():
    with pytest.raises(consensus.InputError, match="use score_reference"):
        consensus.read_trees(io.StringIO("(a,b,c);"), missing_taxa="keep")
