"""The measure `quartets`, the search and its tables, against lists of every quartet."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
import quartet_definitions as plain
from definitions import clusters, leaves
from gene_definitions import ROOT, four_subtrees, mean_edges, pairing_weights
from random_trees import names, random_tree, renamed, restricted, variant
from test_gene_trees import ROOTINGS, as_matrix, gene_sets, parts, stored

from consensus.algorithms.species_tree import climb, estimate, search
from consensus.algorithms.species_tree._quartet_table import VECTOR_PATHS, QuartetTable
from consensus.algorithms.species_tree.scores import Counter, fused, weight_layers
from consensus.measures import concordance, quartets
from consensus.measures.quartets.branch import figures
from consensus.trees.arrays import Forest, Tree
from consensus.trees.nodes import children


def with_individuals(rng, gene):
    """Some species get up to three leaves, which need not stay together."""
    if isinstance(gene, str) or rng.random() < 0.3:
        return gene
    several = {leaf: tuple(f"{leaf}.{i}" for i in range(rng.randint(2, 3))) for leaf in rng.sample(leaves(gene), 2)}
    gene = renamed(gene, several)
    return variant(rng, variant(rng, gene))


def sets(seed, rooted, number, most=10, heaviest=3):
    for rng, taxa, species, genes, _ in gene_sets(seed, rooted, number, most=most):
        genes = [with_individuals(rng, gene) for gene in genes] if rng.random() < 0.6 else genes
        yield rng, taxa, species, genes, [rng.randint(1, heaviest) for _ in genes]


def clusters_of(tree, taxa):
    return [frozenset(taxa[i] for i in tree.leaves[a:b]) for a, b in zip(tree.start, tree.stop, strict=True)]


def nested(tree, taxa):
    nodes = list(taxa)
    for below in children(tree)[len(taxa) :]:
        nodes.append(tuple(nodes[child] for child in below))
    return nodes[-1]


def assert_second_pairing(clades, v, taxa, four, counts):
    """The clade is a half with one of the other two subtrees, and a tie goes to the half with the first name."""
    a, b, c, d = clades.stretches[v]
    clade = {taxa[i] for i in (*clades.leaves[a:b], *clades.leaves[c:d])}
    (half,), (other,) = ([i for i in pair if four[i] <= clade] for pair in ((0, 1), (2, 3)))
    assert clade == four[half] | four[other]
    shown, rival = counts[1:] if half + 2 == other else counts[:0:-1]
    assert shown > rival or (shown == rival and min(four[half]) < min(four[1 - half]))


@ROOTINGS
@pytest.mark.parametrize("heaviest", [3, 10**17])
def test_the_measure(rooted, heaviest):
    branches = 0
    for _, taxa, species, genes, weights in sets(1, rooted, 60, heaviest=heaviest):
        context, found = parts(quartets, genes, taxa, rooted, weights, reference=species)
        found, each = quartets.merge(context, found), list(map(plain.quartets, genes))
        counts = plain.all_quartets(genes, weights)
        score = plain.score(species, counts)
        assert found.summary["quartets"] == {"score": score, "normalised": score / counts.total() if counts else None}
        for v, cluster in enumerate(clusters_of(context.tree, taxa)):
            four, row = four_subtrees(cluster, species, False), {name: x[v] for name, x in found.columns.items()}
            f = plain.frequencies(four, genes, each, weights) if four else [0]
            if not any(f):
                assert np.isnan(list(row.values())).all() and not found.clades["q2_taxa"].stretches[v].any()
                continue
            m, branches = sum(f), branches + 1
            expected = [m, f[0] / m, max(f[1:]) / m, min(f[1:]) / m, max(0, -math.log(1.5 * (1 - f[0] / (m + 1))))]
            shown = [row[name] for name in ("quartet_genes", "q1", "q2", "q3", "coalescent_length")]
            assert shown == pytest.approx(list(map(float, expected)), rel=1e-12, abs=1e-12)
            assert_second_pairing(found.clades["q2_taxa"], v, taxa, four, f)
    assert branches > 80


def test_the_posterior_and_the_polytomy_test():
    rng = random.Random(2)
    for _ in range(200):
        size = rng.choice([3, 30, 300])
        f = [rng.choice([0, 1, 1, 1]) * rng.randint(size // rng.choice([1, 2, 9]) * 9 // 10, size) for _ in range(3)]
        if m := sum(f):
            assert figures(f)["local_posterior"] == pytest.approx(float(plain.local_posterior(f)), rel=1e-10, abs=0)
            chi_squared = 3 * sum(x * x for x in f) / m - m
            assert figures(f)["polytomy_p"] == pytest.approx(math.exp(-chi_squared / 2), rel=1e-10, abs=0)


def test_the_posterior_of_fractions_and_of_huge_counts():
    t = np.linspace(1 / 3, 1, 200_001)
    for f in ([2.5, 1.25, 0.1], [0.01, 0.3, 0.2], [40.5, 38.2, 11.1]):
        h = [(2**x * t**x * (1 - t) ** (sum(f) - x))[1::2].sum() for x in f]
        assert figures(f)["local_posterior"] == pytest.approx(h[0] / sum(h), rel=1e-5)
    # In the limit, h is exp(z² / 2) times the normal distribution at z.
    z, third = (1, 0.5, -1.5), 1e10
    h = [math.exp(x * x / 2) * math.erfc(-x / math.sqrt(2)) for x in z]
    f = [third + x * math.sqrt(third * 2 / 3) for x in z]
    assert figures(f)["local_posterior"] == pytest.approx(h[0] / sum(h), rel=1e-4)


@ROOTINGS
@pytest.mark.parametrize("complete", [True, False])
def test_the_first_discordant_clade(rooted, complete):
    for _, taxa, species, genes, weights in gene_sets(3, rooted, 40, complete):
        context, found = parts(concordance, genes, taxa, rooted, weights, reference=species, complete=complete)
        clades = concordance.merge(context, found).clades["discordant_1_taxa"]
        for v, cluster in enumerate(clusters_of(context.tree, taxa)):
            four = four_subtrees(cluster, species, rooted)
            decisive, held = pairing_weights(four, genes, rooted, weights) if four else (0, None)
            if decisive and any(held[1:]):
                assert_second_pairing(clades, v, taxa, four, held)
            else:
                assert not clades.stretches[v].any()


@ROOTINGS
@pytest.mark.parametrize("heaviest", [3, 10**17])
def test_distances_are_means_over_individuals(rooted, heaviest):
    for _, taxa, _, genes, weights in sets(4, rooted, 40, heaviest=heaviest):
        context, found = parts(estimate, genes, taxa, rooted, weights, size=2)
        expected = as_matrix(mean_edges(genes, rooted, weights), [ROOT] * rooted + taxa)
        np.testing.assert_allclose(estimate.mean_distances(context.info, found), expected, rtol=1e-14)


@pytest.mark.parametrize("heaviest", [3, 10**17])
def test_tables_on_every_vector_path(heaviest):
    for rng, taxa, _, genes, weights in sets(5, False, 40, most=14, heaviest=heaviest):
        m, counts = rng.randint(4, 13), plain.all_quartets(genes, weights)
        groups = np.array([rng.randrange(m) for _ in taxa], np.int32)
        forest = Forest.of([stored(gene, taxa, False) for gene in genes] * 150)  # more nodes than one batch takes
        layers = weight_layers(forest, np.array(weights * 150))
        tables = [QuartetTable(forest, layers, groups, m, path) for path in VECTOR_PATHS]
        for _ in range(10):
            where = [rng.randrange(5) for _ in range(m)]
            bits = [sum(1 << group for group in range(m) if where[group] == i) for i in range(4)]
            four = [[name for name, group in zip(taxa, groups, strict=True) if where[group] == i] for i in range(4)]
            assert {table.showing(*bits) for table in tables} == {150 * plain.showing(counts, *four)}


def searched(genes, taxa, weights, start, threads=1):
    forest = Forest.of([stored(gene, taxa, False) for gene in genes])
    return nested(search.search(stored(start, taxa, False), forest, np.array(weights), 6, threads, print), taxa)


@pytest.mark.parametrize("n", [4, 5, 6, 7, pytest.param(8, marks=pytest.mark.slow)])
def test_the_search_finds_the_best_of_all_trees(n):
    rng, taxa = random.Random(n), names(n)
    keys = [plain.quartet(*each) for four in combinations(taxa, 4) for each in plain.pairings(four)]
    shows = np.array([[key in own for key in keys] for own in map(plain.quartets, plain.binary_trees(taxa))])
    for _ in range(25):
        genes = [restricted(random_tree(rng, taxa), rng.sample(taxa, rng.randint(4, n))) for _ in range(9)]
        genes, weights = [with_individuals(rng, gene) for gene in genes], [rng.randint(1, 3) for _ in genes]
        counts = plain.all_quartets(genes, weights)
        found = searched(genes, taxa, weights, random_tree(rng, taxa))
        assert len(plain.quartets(found)) == math.comb(n, 4)
        assert plain.score(found, counts) == (shows @ [counts[key] for key in keys]).max()


@pytest.fixture
def small_windows(monkeypatch):
    """So that a set which can be checked quartet by quartet takes the path of a large one."""
    monkeypatch.setattr(search, "WHOLE", 0)
    monkeypatch.setattr(climb, "NARROW", 5)
    monkeypatch.setattr(climb, "WIDE", 7)


def test_no_interchange_improves_a_tree_that_was_searched_in_windows(small_windows):
    rng, taxa = random.Random(6), names(13)
    for _ in range(6):
        genes = [with_individuals(rng, restricted(random_tree(rng, taxa), rng.sample(taxa, 9))) for _ in range(6)]
        weights, start = [rng.choice([1, 2, 10**17]) for _ in genes], random_tree(rng, taxa)
        found, counts = searched(genes, taxa, weights, start), plain.all_quartets(genes, weights)
        assert found == searched(genes[::-1], taxa, weights[::-1], start, threads=3)
        assert len(clusters(found, False)) == len(taxa) - 3
        for cluster in clusters(found, False):
            own, *others = (plain.showing(counts, *x) for x in plain.pairings(four_subtrees(cluster, found, False)))
            assert own >= max(others)


def test_a_fused_tree_has_the_score_that_it_claims_and_is_above_both_parents():
    rng, taxa, above = random.Random(7), names(12), 0
    genes = [random_tree(rng, taxa) for _ in range(5)]
    counter = Counter(Forest.of([stored(gene, taxa, False) for gene in genes]), np.arange(1, 6), map, 2)
    counts = plain.all_quartets(genes, range(1, 6))
    for _ in range(20):
        trees = [tuple(random_tree(rng, taxa[i : i + 4], "binary") for i in (0, 4, 8)) for _ in "ab"]
        a, b = (counter.scored(stored(tree, taxa, False)) for tree in trees)
        both = fused(a, b)
        assert both.score == plain.score(nested(both.tree, taxa), counts) >= max(a.score, b.score)
        assert list(both.terms) == list(counter.scored(both.tree).terms)
        above += both.score > max(a.score, b.score)
    assert above > 5


def test_the_largest_gene_overflows_nothing():
    size, weight = 16383, 10**9 + 7  # leaves per species
    gene = Tree(np.repeat(np.arange(4, dtype=np.int32), size), *np.array([[2 * size], [4 * size]], np.int32))
    forest, weights = Forest.of([gene] * 9), np.full(9, weight)
    for path in VECTOR_PATHS:
        table = QuartetTable(forest, weight_layers(forest, weights), np.arange(4, dtype=np.int32), 4, path)
        assert (table.showing(1, 2, 4, 8), table.showing(1, 4, 2, 8)) == (9 * weight * size**4, 0)
