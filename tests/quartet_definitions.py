"""Quartet scores and branch figures, by listing every quartet. Nothing here uses the package."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import comb, prod

from definitions import leaves
from gene_definitions import path_edges, sides, species_of


def quartet(a, b, c, d):
    return frozenset({frozenset({a, b}), frozenset({c, d})})


def quartets(tree):
    """Those that the tree resolves, by species. A pairing shows where its two paths are the shortest."""
    edges, found = path_edges(sides(tree, False)), Counter()
    for a, b, c, d in combinations(sorted(leaves(tree)), 4):
        if len(set(map(species_of, (a, b, c, d)))) == 4:
            lengths = {four: edges[four[:2]] + edges[four[2:]] for four in ((a, b, c, d), (a, c, b, d), (a, d, b, c))}
            if len(set(lengths.values())) > 1:
                found[quartet(*map(species_of, min(lengths, key=lengths.get)))] += 1
    return found


def all_quartets(genes, weights):
    found = Counter()
    for gene, weight in zip(genes, weights, strict=True):
        found.update({key: weight * count for key, count in quartets(gene).items()})
    return found


def showing(counts, *four):
    return sum(counts[quartet(*choice)] for choice in product(*four))


def score(tree, counts):
    return sum(counts[key] for key in quartets(tree))


def pairings(four):
    a, b, c, d = four
    return (a, b, c, d), (a, c, b, d), (a, d, b, c)


def frequencies(four, genes, gene_quartets, weights):
    """The three f, in the order of `pairings`."""
    f = [Fraction(0)] * 3
    for gene, counts, weight in zip(genes, gene_quartets, weights, strict=True):
        if choices := prod(sum(species_of(leaf) in subtree for leaf in leaves(gene)) for subtree in four):
            f = [f[i] + Fraction(weight * showing(counts, *each), choices) for i, each in enumerate(pairings(four))]
    return f


def local_posterior(f):
    """For whole numbers, where the integral is a binomial sum."""
    m = sum(f)
    h = [Fraction(2**x * sum(comb(m + 1, j) * 2 ** (m + 1 - j) for j in range(x + 1)), comb(m, x)) for x in f]
    return h[0] / sum(h)


def binary_trees(taxa):
    """Every unrooted one."""

    def inserted(tree, leaf):
        yield tree, leaf
        if isinstance(tree, tuple):
            yield from ((left, tree[1]) for left in inserted(tree[0], leaf))
            yield from ((tree[0], right) for right in inserted(tree[1], leaf))

    trees = [taxa[1]]
    for leaf in taxa[2:]:
        trees = [larger for tree in trees for larger in inserted(tree, leaf)]
    return [(taxa[0], *tree) for tree in trees]
