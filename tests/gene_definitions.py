"""Distances, balanced length and concordance, by brute force. Nothing here uses the package.

A rooted tree counts as an unrooted one with the leaf ROOT. A leaf "t001.2" is an individual of the species "t001".
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

from definitions import clusters, fits, leaves, normal, subtrees

ROOT = ""


def species_of(leaf):
    return leaf.partition(".")[0]


def sides(tree, rooted):
    """Both sides of every edge, those of the leaves included."""
    taxa = frozenset(leaves(tree)) | ({ROOT} if rooted else set())
    below = {frozenset(leaves(node)) for node in (*subtrees(tree), *leaves(tree))} - {taxa}
    return below | {taxa - side for side in below}


def path_edges(all_sides):
    """The number of edges between each two leaves."""
    pairs = combinations(sorted(frozenset().union(*all_sides)), 2)
    return {(a, b): sum(a in side and b not in side for side in all_sides) for a, b in pairs}


def mean_edges(trees, rooted, weights):
    edges, seen = Counter(), Counter()
    for tree, weight in zip(trees, weights, strict=True):
        paths = defaultdict(list)
        for (a, b), distance in path_edges(sides(tree, rooted)).items():
            if species_of(a) != species_of(b):
                paths[species_of(a), species_of(b)].append(distance)
        for pair, distances in paths.items():
            edges[pair] += weight * Fraction(sum(distances), len(distances))
            seen[pair] += weight
    return {pair: Fraction(edges[pair], seen[pair]) for pair in seen}


def balanced_length(all_sides, distances):
    return sum(distances[pair] * 2.0 ** (1 - edges) for pair, edges in path_edges(all_sides).items())


def regrafted(all_sides):
    """Every tree that one move of a subtree makes of a binary tree."""
    taxa = frozenset().union(*all_sides)
    for moved in all_sides:
        inside = {side for side in all_sides if side <= moved}
        rest = {side - moved for side in all_sides} - {frozenset(), taxa - moved}
        for target in rest:
            # Every edge, by its side that points away from the target edge.
            kept = inside | {side for side in rest if side <= target or not side & target}
            yield kept | {taxa - side for side in kept}


def four_subtrees(cluster, reference, rooted):
    """The cluster's two, then the others; None beside a polytomy."""
    known = sides(reference, rooted)
    four = []
    for end in (cluster, frozenset().union(*known) - cluster):
        inside = [side for side in known if side < end]
        children = [side for side in inside if not any(side < other for other in inside)]
        if len(children) != 2:
            return None
        four += children
    return four


def pairing_weights(four, trees, rooted, weights):
    """Of the decisive trees, and of those that pair the first subtree with each other one."""
    decisive, held = 0, [0, 0, 0]
    for tree, weight in zip(trees, weights, strict=True):
        own, taxa = sides(tree, rooted), {*leaves(tree), ROOT}
        if all(subtree & taxa for subtree in four):
            decisive += weight
            for i in range(3):
                held[i] += weight * ((four[0] | four[i + 1]) & taxa in own)
    return decisive, held


def concordance(cluster, reference, trees, rooted, weights):
    """Decisive, concordant and the two discordant weights; None beside a polytomy."""
    if four := four_subtrees(cluster, reference, rooted):
        decisive, held = pairing_weights(four, trees, rooted, weights)
        return decisive, held[0], max(held[1:]), min(held[1:])
    return None


def agree_and_conflict(tree, reference_clusters, rooted):
    taxa = frozenset(leaves(tree))
    cut = {normal(cluster & taxa, taxa, rooted) for cluster in reference_clusters} - {None}
    own = clusters(tree, rooted)
    return len(own & cut), sum(not fits(cluster, cut) for cluster in own)
