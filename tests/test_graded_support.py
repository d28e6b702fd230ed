"""Transfer support and internode certainty, against their definitions and RAxML."""

import io
import random
import re
import subprocess

import pytest
from definitions import Census, clusters, labels, leaves, normal
from random_trees import SHAPES, names, random_set, random_tree, rerooted, shuffled, stream, text, variant
from test_tables import rows
from unstable import ROOTINGS, certainty, random_weights, transfer_support, wandering_set

import consensus
from consensus.catalogue.methods import NESTING


def scored(trees, reference, column, weights=None, **options):
    result = consensus.score_reference(stream(trees, weights), stream([reference]), support=column, **options)
    taxa, rooted = leaves(reference), options.get("rooting") == "rooted"
    return {normal(cluster.taxa, taxa, rooted): getattr(cluster, column) for cluster in result.clusters}


def test_one_misplaced_taxon_costs_a_deep_branch_little():
    #   a ─┬─┬─┬─┬─┬─┬─ h       b ─┬─┬─┬─┬─┬─┬─ a
    #      b c d e f g             c d e f g h
    reference, moved = "((((((a,b),c),d),e),f),g,h);", "((((((b,c),d),e),f),g),h,a);"
    result = consensus.score_reference(io.StringIO(moved), io.StringIO(reference), support="transfer")
    expected = {"cdefgh": 0, "defgh": 1 / 2, "efgh": 2 / 3, "fgh": 1 / 2, "gh": 0}
    assert labels(result.to_newick(), False) == pytest.approx({frozenset(k): v for k, v in expected.items()}, abs=1e-4)


@ROOTINGS
@pytest.mark.filterwarnings("ignore:.*three children at its root")
def test_transfer_support_of_a_reference(rooting):
    rng = random.Random(1)
    for _ in range(80):
        trees = wandering_set(rng, 25, 4) if rng.random() < 0.4 else random_set(rng, 25, 4)
        reference = rng.choice([variant(rng, trees[0]), random_tree(rng, leaves(trees[0]))])
        weights, rooted = random_weights(rng, len(trees)), rooting == "rooted"
        expected = {c: float(transfer_support(c, trees, rooted, weights)) for c in clusters(reference, rooted)}
        assert scored(trees, reference, "transfer", weights, rooting=rooting, chunk_size=rng.randint(1, 4)) == expected


@ROOTINGS
@pytest.mark.parametrize("shape", ["binary", "polytomous", "ladder", "balanced"])
def test_transfer_support_between_large_trees_of_any_shapes(rooting, shape):
    rng, rooted = random.Random(2), rooting == "rooted"
    reference = random_tree(rng, names(70), shape)
    trees = [variant(rng, reference), *(random_tree(rng, names(70), other) for other in SHAPES)]
    expected = {c: float(transfer_support(c, trees, rooted, [1] * len(trees))) for c in clusters(reference, rooted)}
    assert scored(trees, reference, "transfer", rooting=rooting) == expected


def test_order_chunks_and_threads_change_no_transfer_support():
    rng = random.Random(3)
    reference = random_tree(rng, names(60), "binary")
    trees, weights = [variant(rng, reference) for _ in range(30)], [rng.randint(1, 2**55) for _ in range(30)]
    expected = scored(trees, reference, "transfer", weights)
    for size in (1, 4, 11):
        order = rng.sample(range(30), 30)
        mixed = [shuffled(rng, rerooted(rng, trees[i])) for i in order]
        options = {"chunk_size": size, "threads": 1 + size % 2}
        assert scored(mixed, reference, "transfer", [weights[i] for i in order], **options) == expected


@ROOTINGS
@pytest.mark.parametrize("support", ["transfer", "certainty"])
def test_columns_and_labels_of_every_method(rooting, support, cli, here):
    rng, rooted = random.Random(4), rooting == "rooted"
    for _ in range(10):
        trees = wandering_set(rng)
        weights = random_weights(rng, len(trees))
        census = Census(trees, rooted, weights)
        expected = {
            cluster: float(transfer_support(cluster, trees, rooted, weights))
            if support == "transfer"
            else certainty(*census.figures(cluster)[::2])
            for cluster in census.consensus("greedy")
        }
        (here / "in.nwk").write_text(text(trees, weights))
        flags = ["in.nwk", "--rooting", rooting, "--support", support, "--chunk-size", 3]
        flags += [] if rooted else ["--outgroup", rng.choice(census.taxa)]
        assert cli("compare", *flags, "-o", "out", "--no-report")[0] == 0
        table = rows(here / "out/clusters.tsv")
        column = {normal(row["taxa"].split(","), census.taxa, rooted): float(row[support]) for row in table}
        assert column == pytest.approx(expected, abs=1e-5)
        for method in NESTING:
            written = labels((here / f"out/{method}.nwk").read_text(), rooted)
            assert written == pytest.approx({c: expected[c] for c in census.consensus(method)}, abs=1e-4)
        method = rng.choice(NESTING)
        assert cli("build", *flags, "-m", method)[1] == (here / f"out/{method}.nwk").read_text()


@ROOTINGS
@pytest.mark.filterwarnings("ignore:.*three children at its root")
def test_certainty_of_a_reference(rooting):
    rng, rooted, seen = random.Random(5), rooting == "rooted", set()
    for _ in range(40):
        trees = wandering_set(rng)
        reference, weights = variant(rng, trees[0]), random_weights(rng, len(trees))
        census = Census(trees, rooted, weights)
        for cluster, value in scored(trees, reference, "certainty", weights, rooting=rooting).items():
            count, _, rival_count = census.figures(cluster)
            assert value == (pytest.approx(certainty(count, rival_count), abs=1e-12) if count + rival_count else None)
            seen.add(value)
    assert {-1, 0, 1} < seen


def test_a_branch_that_no_tree_holds_or_contradicts_has_no_certainty():
    assert scored([tuple("abcd")], (("a", "b"), "c", "d"), "certainty") == {frozenset("cd"): None}


def test_certainty_equals_raxmls_on_mammal_genes(shared, here, program):
    genes = shared / "data/song_mammals.424.gene.tre"
    best = consensus.greedy(consensus.read_trees(genes)).to_newick(support="none")
    (here / "best.nwk").write_text(best)
    command = [program("raxmlHPC"), "-m", "GTRCAT", "-f", "i", "-t", "best.nwk", "-z", genes, "-n", "x"]
    subprocess.run(command, check=True, capture_output=True)
    theirs = re.sub(r":[^,()\[]+\[([^,]+),[^]]+]", r"\1", (here / "RAxML_IC_Score_BranchLabels.x").read_text())
    ours = labels(consensus.score_reference(genes, "best.nwk", support="certainty").to_newick(), False)
    assert len(ours) == 34
    assert ours == pytest.approx(labels(theirs, False), abs=0.00051)


@pytest.mark.parametrize(
    "flags", ["--support transfer", "--measures transfer", "--support certainty", "--rogues find", "--rogues prune"]
)
def test_trees_that_may_lack_taxa_are_refused(flags, cli, here):
    (here / "in.nwk").write_text("((a,b),c,(d,e)); ((a,b),c,d);")
    (here / "best.nwk").write_text("((a,b),c,(d,e));")
    common = "compare", "in.nwk", "--reference", "best.nwk", "--missing-taxa", "keep", "-o", "out"
    status, _, messages = cli(*common, *flags.split())
    assert status != 0
    assert "keep" in messages
    assert any(word in messages for word in ("transfer", "certainty", "rogues"))
