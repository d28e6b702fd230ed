"""Transfer support, rogue taxa and certainty by brute force, and sets in which taxa wander."""

from collections import Counter
from fractions import Fraction
from math import log2

import pytest
from definitions import clusters, leaves, normal, subtrees
from random_trees import collapsed, names, random_tree, restricted, shuffled, variant

ROOTINGS = pytest.mark.parametrize("rooting", ["rooted", "unrooted"])


def transfer_support(cluster, trees, rooted, weights):
    taxa = leaves(trees[0])
    n = len(taxa) + rooted

    def distance(tree):
        sides = [set(leaves(node)) for node in [*subtrees(tree), *taxa]]
        return min(min(len(cluster ^ side), n - len(cluster ^ side)) for side in sides)

    mean = Fraction(sum(weight * distance(tree) for tree, weight in zip(trees, weights, strict=True)), sum(weights))
    return 1 - mean / (min(len(cluster), n - len(cluster)) - 1)


def majority_supports(trees, taxa, rooted, weights):
    """K / k of each majority split, once the trees are cut down to these taxa."""
    count = Counter()
    for tree, weight in zip(trees, weights, strict=True):
        left = {normal(cluster & taxa, taxa, rooted) for cluster in clusters(tree, rooted)} - {None}
        count.update(dict.fromkeys(left, weight))
    return [Fraction(held, sum(weights)) for held in count.values() if 2 * held > sum(weights)]


def rogue_search(trees, rooted, weights, least_gain):
    """Rows of taxon, gain and support sum."""
    taxa, rows = frozenset(leaves(trees[0])), []
    while len(taxa) > 2:
        before = sum(majority_supports(trees, taxa, rooted, weights))
        after = {taxon: sum(majority_supports(trees, taxa - {taxon}, rooted, weights)) for taxon in sorted(taxa)}
        best = max(after, key=after.get)
        if after[best] - before <= least_gain:
            break
        rows.append((best, float(after[best] - before), float(after[best])))
        taxa -= {best}
    return rows


def certainty(count, rival_count):
    shares = [part / (count + rival_count) for part in (count, rival_count) if part]
    return (1 + sum(p * log2(p) for p in shares)) * (-1 if rival_count > count else 1)


def grafted(rng, tree, taxon):
    """The tree with one more leaf, beside any of its nodes."""
    target = rng.choice([*subtrees(tree), *leaves(tree)])

    def rebuilt(node):
        if node == target:
            return (node, taxon)
        return node if isinstance(node, str) else tuple(map(rebuilt, node))

    return rebuilt(tree)


def wandering_set(rng, most_taxa=13, most_trees=10):
    taxa = names(rng.randint(6, most_taxa))
    base = random_tree(rng, taxa, rng.choice(["binary", "ladder", "balanced"]))
    rogues, trees = rng.sample(taxa, rng.randint(1, 4)), []
    for _ in range(rng.randint(2, most_trees)):
        moving = [taxon for taxon in rogues if rng.random() < 0.7]
        tree = restricted(base, set(taxa) - set(moving))
        for taxon in moving:
            tree = grafted(rng, tree, taxon)
        trees.append(variant(rng, tree) if rng.random() < 0.2 else shuffled(rng, collapsed(rng, tree, 0.05)))
    return trees


def random_weights(rng, k):
    """Equal, small, or so large that no sum of products fits in 64 bits."""
    most = rng.choice([1, 4, 2**60 // k])
    return [rng.randint(1, most) for _ in range(k)]
