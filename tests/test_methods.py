"""The six methods, from text to result, against their definitions."""

import io
import random
from fractions import Fraction
from itertools import pairwise
from statistics import fmean

import pytest
from definitions import Census, edges, labels, lengths, normal
from random_trees import names, newick, random_set, random_tree, rerooted, shuffled, stream, variant

import consensus
from consensus.algorithms.clusters import weights as weighing
from consensus.catalogue.methods import NESTING
from consensus.pipeline import local

ROOTINGS = pytest.mark.parametrize("rooting", ["rooted", "unrooted"])


def check(trees, census, threshold=0.5, outgroup=None):
    for method in NESTING:
        options = {"threshold": threshold} if method == "majority" else {}
        result = getattr(consensus, method)(trees, outgroup=outgroup, **options)
        expected = census.consensus(method, threshold)
        assert len(result.clusters) == len(expected), method
        for row in result.clusters:
            cluster = normal(row.taxa, census.taxa, census.rooted)
            assert cluster in expected, method
            figures = [float(value) for value in census.figures(cluster)]
            assert [row.count, row.conflict, row.rival_count] == pytest.approx(figures, rel=1e-15)
            assert normal(row.rival_taxa, census.taxa, census.rooted) == census.rival(cluster)
        counts = {cluster: float(census.count[cluster]) for cluster in expected}
        assert labels(result.to_newick(support="count"), census.rooted) == pytest.approx(counts)


@ROOTINGS
@pytest.mark.parametrize("seed", range(3))
def test_methods_meet_their_definitions(rooting, seed):
    rng = random.Random(seed)
    for _ in range(100):
        trees = random_set(rng, most_taxa=rng.choice([7, 14, 30]))
        read = consensus.read_trees(
            stream(trees), rooting=rooting, chunk_size=rng.randint(1, 13), threads=rng.randint(1, 2)
        )
        check(read, Census(trees, rooting == "rooted"), rng.choice([0.5, 0.6, 0.75]))


@ROOTINGS
def test_weighted_trees(rooting):
    rng = random.Random(10)
    for _ in range(100):
        trees = random_set(rng)
        weights = [Fraction(rng.randint(1, 3), rng.choice([1, 1, 3, 10])) for _ in trees]
        read = consensus.read_trees(stream(trees, weights), rooting=rooting, chunk_size=rng.randint(1, 13), threads=1)
        check(read, Census(trees, rooting == "rooted", weights))


@ROOTINGS
def test_fingerprints_cut_to_two_bits(rooting, monkeypatch):
    monkeypatch.setattr(weighing, "FINGERPRINT_BITS", 2)
    rng = random.Random(11)
    for _ in range(60):
        trees = random_set(rng)
        check(consensus.read_trees(stream(trees), rooting=rooting, chunk_size=3), Census(trees, rooting == "rooted"))


@ROOTINGS
def test_build_which_skips_unneeded_figures_gives_the_same_tree(rooting, cli, here):
    rng = random.Random(12)
    for _ in range(20):
        (here / "in.nwk").write_text(stream(random_set(rng)).read())
        trees, support = consensus.read_trees("in.nwk", rooting=rooting), rng.choice(["count", "difference"])
        for method in NESTING:
            out = cli("build", "in.nwk", "-m", method, "--rooting", rooting, "--support", support, "--chunk-size", 3)[1]
            assert out == getattr(consensus, method)(trees).to_newick(support=support) + "\n"


@ROOTINGS
def test_the_text_does_not_depend_on_any_order_chunk_size_or_threads(rooting):
    rng = random.Random(13)
    for _ in range(40):
        trees, texts = random_set(rng), set()
        for _ in range(3):
            trees = [shuffled(rng, tree if rooting == "rooted" else rerooted(rng, tree)) for tree in trees]
            rng.shuffle(trees)
            read = consensus.read_trees(
                stream(trees), rooting=rooting, chunk_size=rng.randint(1, 13), threads=rng.randint(1, 3)
            )
            texts.add(tuple(getattr(consensus, method)(read).to_nexus() for method in NESTING))
        assert len(texts) == 1


@ROOTINGS
def test_mean_lengths(rooting):
    rng, rooted = random.Random(14), rooting == "rooted"
    for _ in range(80):
        trees = random_set(rng)
        if len(Census(trees, rooted).taxa) < 3:
            continue
        lines = [newick(tree, lambda: f":{rng.uniform(-0.1, 2):.5g}") + ";" for tree in trees]
        read = consensus.read_trees(io.StringIO("".join(lines)), rooting=rooting, chunk_size=rng.randint(1, 13))
        found, inputs = lengths(consensus.greedy(read).to_newick(), rooted), [lengths(line, rooted) for line in lines]
        assert len(found) == len(read.taxa) + len(consensus.greedy(read).clusters)
        assert found == pytest.approx({edge: fmean(tree[edge] for tree in inputs if edge in tree) for edge in found})


@pytest.mark.filterwarnings("ignore:The outgroup forms no split")
def test_an_outgroup_moves_no_support_or_length():
    rng = random.Random(15)
    for _ in range(80):
        base = random_tree(rng, names(rng.randint(4, 14)), "binary")
        trees = [variant(rng, base) for _ in range(4)]
        census = Census(trees, rooted=False)
        text = "".join(newick(tree, lambda: f":{rng.random():.3f}") + ";" for tree in trees)
        read = consensus.read_trees(io.StringIO(text))
        splits = sorted(map(sorted, census.consensus("greedy")))
        side = set(rng.choice([*splits, rng.sample(census.taxa, 1), rng.sample(census.taxa, 2)]))
        outgroup = rng.choice([side, set(census.taxa) - side])
        check(read, census, outgroup=outgroup)
        drawn = consensus.greedy(read, outgroup=outgroup).to_newick()
        assert lengths(drawn, False) == lengths(consensus.greedy(read).to_newick(), False)
        if sorted(side) in splits or len(outgroup) == 1:
            nodes = [below for below, _, _ in edges(drawn)]
            assert nodes[0] <= outgroup
            assert [below for below in nodes if below >= outgroup] == [outgroup, set(census.taxa)]


def test_an_outgroup_that_forms_no_split_is_a_warning():
    trees = consensus.read_trees(io.StringIO("((a,b),(c,d),e);"))
    with pytest.warns(consensus.InputWarning, match="forms no split"):
        assert consensus.strict(trees, outgroup="c,e").to_newick(support="none") == "(c,((a,b),e),d);"


def test_the_methods_nest_and_can_all_differ():
    text = "((a,b),(c,d,e),f,(g,h)); ((a,b),(c,d),e,f,(g,h)); ((a,b),(c,d),(e,f),g,h);"
    text += "((a,b),((c,e),d),f,(g,h)); ((a,b),c,(d,f),e,g,h); (((a,b),f),c,d,e,(g,h));"
    trees = consensus.read_trees(io.StringIO(text), rooting="rooted")
    found = {method: {row.taxa for row in getattr(consensus, method)(trees).clusters} for method in NESTING}
    assert found["strict"] < found["majority"] <= found["majority_plus"] < found["frequency_difference"]
    assert all(found[a] <= found[b] for a, b in pairwise(["loose", "majority_plus", "frequency_difference", "greedy"]))


def test_chunks_that_wait_on_disk(monkeypatch):
    monkeypatch.setattr(local, "MEMORY_BYTES", 1)
    rng = random.Random(16)
    base = random_tree(rng, names(12), "binary")
    trees = [variant(rng, base) for _ in range(9)]
    check(consensus.read_trees(stream(trees), chunk_size=2), Census(trees, rooted=False))


@ROOTINGS
@pytest.mark.parametrize("method", ["majority_plus", "frequency_difference", "greedy"])
def test_three_ladders_of_100000_leaves(method, rooting):
    # Each ladder has one pair of leaves swapped. It alone lacks the rungs between the two.
    n, swaps, lines = 100_000, [(10, 30_000), (40_000, 40_001), (50_000, 99_000)], []
    for i, j in swaps:
        order = [f"t{i:05}" for i in range(n)]
        order[i], order[j] = order[j], order[i]
        lines.append("(" * (n - 1) + order[0] + "".join(f",{name})" for name in order[1:]) + ";")
    result = getattr(consensus, method)(consensus.read_trees(io.StringIO("".join(lines)), rooting=rooting))
    # A rung holds the first `size` leaves; unrooted, it is named by the others.
    found = {row.size if rooting == "rooted" else n - row.size: row.count for row in result.clusters}
    sizes = range(2, n if rooting == "rooted" else n - 1)
    assert found == {size: 3 - any(i < size <= j for i, j in swaps) for size in sizes}
    assert result.to_newick().count("(") == len(found) + 1
