"""Each subroutine of the paper against its definition."""

import random
from collections import Counter

import numpy as np
import pytest
from definitions import Census, clusters, compatible, fits, leaves, subtrees
from definitions import fits as fits_all
from random_trees import collapsed, names, random_set, random_tree, shuffled, variant

from consensus.algorithms.clusters import weights
from consensus.algorithms.clusters.compatible import day, merge_trees, one_way_compatible, tally
from consensus.algorithms.consensus._filter_clusters import heaviest_conflict
from consensus.algorithms.consensus._fitting import may_fit
from consensus.algorithms.consensus._maj_rule_plus import phase_1
from consensus.algorithms.consensus.filter_clusters import filter_clusters
from consensus.algorithms.consensus.frequency_difference import (
    forward_tree,
    frequency_difference,
    frequent_tree,
    rare_forward_tree,
)
from consensus.algorithms.consensus.greedy import greedy
from consensus.algorithms.consensus.maj_rule_plus import maj_rule_plus, merge_margins
from consensus.trees.arrays import Forest, Tree


def as_arrays(tree):
    order = leaves(tree)
    number = {name: i for i, name in enumerate(sorted(order))}
    spans = [(order.index(below[0]), len(below)) for below in map(leaves, subtrees(tree)) if len(below) < len(order)]
    start, size = np.array(spans, np.int32).reshape(-1, 2).T
    return Tree.from_intervals(np.array([number[name] for name in order], np.int32), start, start + size)[0]


def as_forest(trees):
    return Forest.of([as_arrays(tree) for tree in trees])


def as_sets(tree, taxa=None):
    """The clusters in their stored order, which must be postorder."""
    spans = list(zip(tree.start.tolist(), tree.stop.tolist(), strict=True))
    assert spans == sorted(set(spans), key=lambda span: (span[1], -span[0]))
    assert sorted(tree.leaves) == list(range(len(tree.leaves)))
    taxa = taxa or names(len(tree.leaves))
    return [frozenset(taxa[taxon] for taxon in tree.leaves[start:stop]) for start, stop in spans]


def pairs(seed, number=400):
    rng = random.Random(seed)
    for _ in range(number):
        taxa = names(rng.choice([rng.randint(2, 9), rng.randint(10, 60)]))
        a = random_tree(rng, taxa)
        b = variant(rng, a) if rng.random() < 0.6 else random_tree(rng, taxa)
        yield rng, *rng.sample([as_arrays(shuffled(rng, a)), as_arrays(shuffled(rng, b))], 2)


def sets(seed, number=200):
    rng = random.Random(seed)
    for _ in range(number):
        trees = random_set(rng, most_taxa=18)
        yield rng, trees, len(leaves(trees[0]))


def ones(trees):
    return np.ones(len(trees), np.int64)


def test_day():
    for _, a, b in pairs(1):
        index = {cluster: i for i, cluster in enumerate(as_sets(a))}
        assert day(a, b).tolist() == [index.get(cluster, -1) for cluster in as_sets(b)]


def test_one_way_compatible():
    for _, a, b in pairs(2):
        others = as_sets(b)
        assert one_way_compatible(a, b).tolist() == [fits(cluster, others) for cluster in as_sets(a)]


def test_merge_trees():
    rng = random.Random(3)
    for _ in range(400):
        base = random_tree(rng, names(rng.randint(2, 40)))
        a, b = (as_arrays(shuffled(rng, collapsed(rng, base, rng.random()))) for _ in range(2))
        merged, from_a, from_b = merge_trees(a, b)
        assert set(as_sets(merged)) == {*as_sets(a), *as_sets(b)}
        for source, origin in ((as_sets(a), from_a), (as_sets(b), from_b)):
            assert origin.tolist() == [source.index(c) if c in source else -1 for c in as_sets(merged)]


def test_heaviest_conflict_and_filter_clusters():
    for rng, a, b in pairs(4, 800):
        top = rng.choice([2, 5, 1000])
        weight_a, weight_b = (np.array([rng.randint(1, top) for _ in range(len(t))], np.int64) for t in (a, b))
        weighed = list(zip(as_sets(b), weight_b.tolist(), strict=True))
        heaviest = [max((w for x, w in weighed if not compatible(u, x)), default=0) for u in as_sets(a)]
        for patience in (0, 1, 10**6):  # centroid paths alone, after a walk that gives up, and the walk alone
            assert heaviest_conflict(a, b, weight_b, patience).tolist() == heaviest
        kept = [u for u, w, rival in zip(as_sets(a), weight_a, heaviest, strict=True) if w > rival]
        assert as_sets(filter_clusters(a, weight_a, b, weight_b)[0]) == kept


def test_filter_clusters_sees_a_rival_that_reaches_outside_a_side_tree():
    #      /\                 __|__
    #     /\ zefgh           /  |  \
    #   abc d              abz  c ... h
    a = as_arrays(((tuple("abc"), "d"), tuple("zefgh")))
    b = as_arrays((tuple("abz"), *"cdefgh"))
    kept, _ = filter_clusters(a, np.array([2, 3, 2]), b, np.array([2]))
    assert as_sets(kept, sorted("abcdefghz")) == [frozenset("abcd")]


@pytest.mark.parametrize("bits", [1, 2, 4, 64])
def test_weights_equal_all_pairs_day_passes_whatever_collides(bits, monkeypatch):
    monkeypatch.setattr(weights, "FINGERPRINT_BITS", bits)
    for rng, trees, n in sets(5):
        forest, size = as_forest(trees), rng.randint(1, len(trees))
        all_pairs = {}
        for tree in forest:
            found = day(tree, forest)
            all_pairs.update(zip(as_sets(tree), np.bincount(found[found >= 0]).tolist(), strict=True))
        chunks = [as_forest(trees[i : i + size]) for i in range(0, len(trees), size)]
        table = weights.merge_tables((weights.weigh(chunk, ones(chunk), None, n) for chunk in chunks), n)
        distinct = [cluster for witness in table.clusters for cluster in as_sets(witness)]
        assert len(distinct) == len(all_pairs)
        assert dict(zip(distinct, table.count.tolist(), strict=True)) == all_pairs == Census(trees, True).count


@pytest.mark.parametrize("bits", [3, 8, 12, 64])
def test_weights_of_clusters_large_enough_to_wait_for_a_pass(bits, monkeypatch):
    monkeypatch.setattr(weights, "FINGERPRINT_BITS", bits)
    rng = random.Random(bits)
    for shape in ("binary", "ladder", "polytomous", "balanced"):
        base = random_tree(rng, names(150), shape)
        trees = [variant(rng, base) for _ in range(20)]
        tallies = [weights.Tally(150), weights.Tally(150)]
        for tree in trees:
            rng.choice(tallies).add_trees(as_forest([tree]), ones([tree]), None)
        table = weights.merge_tables(tallies * 2, 150)
        distinct = [cluster for witness in table.clusters for cluster in as_sets(witness)]
        assert len(set(distinct)) == len(distinct)
        assert dict(zip(distinct, table.count.tolist(), strict=True)) == Census(trees, True).count


def test_may_fit_rules_out_just_the_clusters_in_conflict():
    ruled_out = 0
    for rng, trees, _ in sets(12):
        tree, forest = as_arrays(variant(rng, trees[0])), as_forest(trees)
        asked = day(tree, forest) < 0
        fits = np.array([fits_all(c, as_sets(tree)) for other in forest for c in as_sets(other)], bool)
        assert (may_fit(tree, forest, asked) >= asked & fits).all()
        ruled_out += (asked & ~may_fit(tree, forest, asked)).sum() - 0.9 * (asked & ~fits).sum()
    assert ruled_out > 0  # only a spent budget lets one through


def test_frequency_difference_with_the_frequent_clusters_first():
    rng = random.Random(13)
    for _ in range(60):
        n = rng.randint(4, 25)
        base = random_tree(rng, names(n))
        trees = [variant(rng, base) if rng.random() < 0.5 else random_tree(rng, names(n)) for _ in range(40)]
        table = weights.weigh(as_forest(trees), ones(trees), None, n)
        frequent = frequent_tree(table.clusters, table.count, len(trees), n)
        t, w = forward_tree([frequent, rare_forward_tree(frequent[0], table.clusters, table.count, len(trees))], n)
        census = Census(trees, True)
        assert census.consensus("frequency_difference") <= set(as_sets(t))
        assert w.tolist() == [census.count[cluster] for cluster in as_sets(t)]


def test_equal_fingerprints_are_ranked_by_their_taxa():
    forest = as_forest([(("b", "c"), "a", "d"), (("a", "d"), "b", "c"), (("a", "c"), "b", "d")])
    table = weights.Table(forest, np.zeros(3, np.uint64), ones(forest), None)
    assert weights.priorities(table).tolist() == [1, 2, 3]


def test_tally():
    for rng, trees, n in sets(6):
        tree_weights = [rng.randint(1, 4) for _ in trees]
        census, tree = Census(trees, True, tree_weights), as_arrays(variant(rng, trees[0]))
        found = tally(tree, as_forest(trees), np.array(tree_weights), n - 2)
        assert found.T.tolist() == [list(census.figures(cluster)[:2]) for cluster in as_sets(tree)]


def test_phase_1_follows_the_papers_figure():
    for _, trees, n in sets(7):
        counters = Counter()
        for tree in map(clusters, trees):
            for cluster in counters:
                counters[cluster] += 1 if cluster in tree else 0 if fits(cluster, tree) else -1
            counters = +counters
            counters.update(cluster for cluster in tree - set(counters) if fits(cluster, list(counters)))
        forests = [as_forest(trees[i : i + 3]) for i in range(0, len(trees), 3)]
        assert set(as_sets(Tree(*phase_1(forests, n, n - 2)))) == set(counters)


def test_maj_rule_plus_and_its_merge_by_margins():
    for rng, trees, n in sets(8, 400):
        census, size = Census(trees, True), rng.randint(1, 4)
        margins = {c: census.count[c] - census.conflict(c) for c in census.consensus("majority_plus")}
        tree, margin = maj_rule_plus(as_forest(trees), ones(trees), n, n - 2)
        assert dict(zip(as_sets(tree), margin.tolist(), strict=True)) == margins
        chunks = [as_forest(trees[i : i + size]) for i in range(0, len(trees), size)]
        tree, bound = merge_margins((maj_rule_plus(chunk, ones(chunk), n, n - 2) for chunk in chunks), n)
        bounds = dict(zip(as_sets(tree), bound.tolist(), strict=True))
        assert all(bounds[cluster] >= margin for cluster, margin in margins.items())


def test_frequency_difference_on_the_input_trees_themselves():
    for _, trees, n in sets(9):
        census, forest = Census(trees, True), as_forest(trees)
        weight = np.array([census.count[cluster] for tree in forest for cluster in as_sets(tree)], np.int64)
        assert set(as_sets(frequency_difference(forest, weight, n))) == census.consensus("frequency_difference")


@pytest.mark.parametrize("round_cost", [0, 1, 10**6])
def test_greedy_by_rounds_or_by_insertion(round_cost):
    for _, trees, n in sets(10):
        table = weights.weigh(as_forest(trees), ones(trees), None, n)
        tree = greedy(table.clusters, weights.priorities(table), n, n - 2, round_cost)
        assert set(as_sets(tree)) == Census(trees, True).consensus("greedy")
