"""The definitions, by brute force on sets. Nothing here uses the package.

A tree is a name or a tuple of trees. A cluster is a frozenset of names, and a split is
the cluster on the side without the first taxon in name order.
"""

import re
from collections import Counter
from fractions import Fraction
from functools import cache


def leaves(tree):
    return [tree] if isinstance(tree, str) else [name for child in tree for name in leaves(child)]


def subtrees(tree):
    if not isinstance(tree, str):
        yield tree
        for child in tree:
            yield from subtrees(child)


def normal(cluster, taxa, rooted):
    """The cluster as it is compared, or None if it is trivial."""
    cluster, taxa = frozenset(cluster), frozenset(taxa)
    if not rooted and min(taxa) in cluster:
        cluster = taxa - cluster
    return cluster if 2 <= len(cluster) <= len(taxa) - (1 if rooted else 2) else None


def clusters(tree, rooted=True):
    taxa = leaves(tree)
    return {normal(leaves(node), taxa, rooted) for node in subtrees(tree)} - {None}


def compatible(a, b):
    return a <= b or b <= a or not a & b


def fits(cluster, others):
    return all(compatible(cluster, other) for other in others)


def splitmix64(index):
    z = (index + 1) * 0x9E3779B97F4A7C15 % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


class Census:
    """K, Q and R of any cluster in a set, and the six consensus trees."""

    def __init__(self, trees, rooted, weights=None):
        self.taxa, self.rooted = sorted(leaves(trees[0])), rooted
        self.trees = [clusters(tree, rooted) for tree in trees]
        self.weights = weights or [1] * len(trees)
        self.total = sum(self.weights)
        self.count = Counter()
        for tree, weight in zip(self.trees, self.weights, strict=True):
            self.count.update(dict.fromkeys(tree, weight))
        self.precedence, self.figures = cache(self.precedence), cache(self.figures)

    def conflict(self, cluster):
        return sum(weight for tree, weight in zip(self.trees, self.weights, strict=True) if not fits(cluster, tree))

    def precedence(self, cluster):
        """The documented order of greedy's candidates, and of rivals."""
        fingerprint = sum(splitmix64(self.taxa.index(name)) for name in cluster) % 2**64
        return -self.count[cluster], len(cluster), fingerprint, sorted(cluster)

    def rival(self, cluster):
        return min((other for other in self.count if not compatible(cluster, other)), key=self.precedence, default=None)

    def figures(self, cluster):
        return self.count[cluster], self.conflict(cluster), self.count[self.rival(cluster)]

    def consensus(self, method, threshold=0.5):
        if method == "greedy":
            kept = set()
            for cluster in sorted(self.count, key=self.precedence):
                if fits(cluster, kept):
                    kept.add(cluster)
            return kept
        keeps = {
            "strict": lambda k, q, r: k == self.total,
            "majority": lambda k, q, r: k > Fraction(str(threshold)) * self.total,
            "loose": lambda k, q, r: q == 0,
            "majority_plus": lambda k, q, r: k > q,
            "frequency_difference": lambda k, q, r: k > r,
        }[method]
        return {cluster for cluster in self.count if keeps(*self.figures(cluster))}


def score(cluster, trees, rooted, weights=None):
    """Count, conflict and informative weight of a cluster among trees with any of the taxa."""
    count = conflict = informative = 0
    for tree, weight in zip(trees, weights or [1] * len(trees), strict=True):
        taxa = frozenset(leaves(tree))
        if restricted := normal(cluster & taxa, taxa, rooted):
            informative += weight
            count += weight * (restricted in clusters(tree, rooted))
            conflict += weight * (not fits(restricted, clusters(tree, rooted)))
    return count, conflict, informative


def edges(newick):
    """(taxa below, label, length) for each node of one plain Newick tree; the root is last."""
    found, open_nodes = [], [set()]
    for bracket, label, length in re.findall(r"([(),])((?:'(?:[^']|'')*'|[^(),:;'])*)(?::([^(),;]+))?", newick.strip()):
        label = label[1:-1].replace("''", "'") if label.startswith("'") else label
        if bracket == "(":
            open_nodes.append(set())
        below = open_nodes.pop() if bracket == ")" else {label} if label else None
        if below:
            found.append((frozenset(below), label if bracket == ")" else "", float(length) if length else None))
            open_nodes[-1] |= below
    return found


def labels(newick, rooted):
    """The numeric label, or None, of each non-trivial cluster of a Newick tree."""
    nodes = edges(newick)
    found = {normal(below, nodes[-1][0], rooted): float(label) if label else None for below, label, _ in nodes}
    found.pop(None)
    return found


def lengths(newick, rooted):
    """The length of each edge that has one, leaves included. Edges with the same split add up."""
    nodes, found = edges(newick), Counter()
    taxa = nodes[-1][0]
    for below, _, length in nodes:
        if length is not None and below != taxa:
            found[taxa - below if not rooted and min(taxa) in below else below] += length
    return dict(found)
