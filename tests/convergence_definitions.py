"""Distances and the effective sample size, word for word from their definitions, and sets to try them on."""

import math
from itertools import accumulate, combinations, takewhile

from definitions import clusters
from random_trees import names, newick, random_tree, variant


def distances(trees, rooted):
    sets = [clusters(tree, rooted) for tree in trees]
    return [[len(a ^ b) for b in sets] for a in sets]


def effective_size(matrix):
    trees = len(matrix)

    def variance(window):
        return sum(matrix[a][b] ** 2 for a, b in combinations(window, 2)) / (len(window) * (len(window) - 1))

    def correlation(lag):
        first, last = variance(range(trees - lag)), variance(range(lag, trees))
        if not (lag and first and last):
            return 1
        mean = sum(matrix[t][t + lag] ** 2 for t in range(trees - lag)) / (trees - lag)
        return (first + last - mean) / (2 * math.sqrt(first * last))

    if trees < 7 or not any(map(any, matrix)):
        return None
    sums = (correlation(lag - 1) + correlation(lag) for lag in range(1, trees - 5, 2))
    divisor = 2 * sum(accumulate(takewhile(lambda value: value >= 0, sums), min)) - 1
    return trees / divisor if divisor > 0 else trees


def chain(rng, length, taxa=9, stays=0.7, base=None):
    """Trees around one tree, each of which is the one before with that probability."""
    base = base or random_tree(rng, names(taxa), "binary")
    trees = [variant(rng, base)]
    while len(trees) < length:
        trees.append(trees[-1] if rng.random() < stays else variant(rng, base))
    return trees


def as_sample(trees):
    """With the names that BEAST gives."""
    lines = "".join(f"tree STATE_{i} = {newick(tree)};\n" for i, tree in enumerate(trees))
    return f"#NEXUS\nbegin trees;\n{lines}end;\n"
