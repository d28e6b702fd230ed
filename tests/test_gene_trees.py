"""The estimate, concordance and the table of trees, against their definitions."""

import random
from functools import reduce
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from definitions import clusters, leaves
from gene_definitions import (
    ROOT,
    agree_and_conflict,
    balanced_length,
    concordance,
    mean_edges,
    path_edges,
    regrafted,
    sides,
    species_of,
)
from random_trees import names, random_tree, rerooted, restricted, variant
from test_subroutines import as_arrays, as_sets

from consensus.algorithms.clusters.weights import ClusterCounts, weigh
from consensus.algorithms.species_tree import estimate
from consensus.algorithms.species_tree._joining import neighbour_joining
from consensus.algorithms.species_tree.minimum_evolution import minimum_evolution
from consensus.errors import InputError
from consensus.measures import concordance as concordance_measure
from consensus.measures import trees as trees_measure
from consensus.trees.arrays import Forest, Tree
from consensus.trees.context import ParsedPiece
from consensus.trees.evidence import SetInfo

ROOTINGS = pytest.mark.parametrize("rooted", [True, False])


def stored(tree, taxa, rooted):
    """The tree as the reader gives it."""
    arrays = as_arrays(tree) if isinstance(tree, tuple) else Tree.star(1)
    arrays = arrays.as_stored(rooted)[0]
    numbers = np.array([taxa.index(species_of(name)) for name in sorted(leaves(tree))], np.int32)
    return Tree(numbers[arrays.leaves], arrays.start, arrays.stop)


def parts(module, trees, taxa, rooted, weights=None, size=3, reference=None, complete=False):
    """A context, and the module's parts for it."""
    weights = weights or [1] * len(trees)
    reading = {"missing_taxa": "error" if complete else "keep"}
    info = SetInfo(taxa, rooted, "", False, len(trees), sum(weights), 1, 1, [{"path": "genes"}], [], reading, [], [])
    context = SimpleNamespace(info=info, tree=reference and stored(reference, taxa, rooted), threads=1, progress=print)
    forest, weights = Forest.of([stored(tree, taxa, rooted) for tree in trees]), np.array(weights)
    bounds = [(first, min(first + size, len(trees))) for first in range(0, len(trees), size)]
    if complete and module is concordance_measure:
        table = weigh(forest, weights, None, len(taxa))
        shares = ClusterCounts(table.clusters, table.count, None, None).shards(len(bounds))
        return context, iter([module.part(context, SimpleNamespace(shard=share)) for share in shares])
    chunks = [
        ParsedPiece(forest.between(a, b), weights[a:b], np.zeros(b - a, int), np.arange(a, b) + 1) for a, b in bounds
    ]
    for chunk in chunks:
        if any(len(set(tree.leaves)) < len(tree.leaves) for tree in chunk.trees):
            chunk.details["copies"] = chunk.trees
    return context, iter([module.part(context, SimpleNamespace(parsed=chunk)) for chunk in chunks])


def gene_sets(seed, rooted, number, complete=False, most=20):
    """A generator, taxa, a species tree, genes and their weights."""
    rng = random.Random(seed)
    for _ in range(number):
        taxa = names(rng.randint(3, rng.choice([8, most])))
        species = random_tree(rng, taxa, rng.choice(["binary", "binary", "ladder", None]))
        genes = [
            variant(rng, species) if rng.random() < 0.8 else random_tree(rng, taxa) for _ in range(rng.randint(1, 8))
        ]
        if not complete:
            genes = [restricted(gene, rng.sample(taxa, max(rng.randint(1, len(taxa)) for _ in "ab"))) for gene in genes]
        genes = [gene if rooted or isinstance(gene, str) else rerooted(rng, gene) for gene in genes]
        yield rng, taxa, species, genes, [rng.randint(1, 3) for _ in genes]


def as_matrix(distances, taxa):
    return np.array(
        [[0 if a == b else distances.get((min(a, b), max(a, b)), np.nan) for b in taxa] for a in taxa], float
    )


@ROOTINGS
@pytest.mark.parametrize("heaviest", [3, 1 << 35, 1 << 59])
def test_distances(rooted, heaviest):
    for rng, taxa, _, genes, _ in gene_sets(1, rooted, 40):
        weights = [rng.choice([1, rng.randint(1, heaviest)]) for _ in genes]
        context, found = parts(estimate, genes, taxa, rooted, weights, rng.randint(1, 8))
        if rng.random() < 0.5:
            found = iter([reduce(lambda a, b, context=context: estimate.add(context, a, b), found)])
        expected = as_matrix(mean_edges(genes, rooted, weights), [ROOT] * rooted + taxa)
        np.testing.assert_allclose(estimate.mean_distances(context.info, found), expected, rtol=1e-15 * (heaviest > 3))


@ROOTINGS
def test_the_builder_recovers_any_tree_from_its_own_distances(rooted):
    rng = random.Random(2)
    for _ in range(150):
        taxa = names(rng.randint(2, rng.choice([8, 70])))
        tree = random_tree(rng, taxa)
        found, _ = estimate.merge(*parts(estimate, [tree], taxa, rooted))
        assert set(as_sets(found)) == clusters(tree, rooted)
        assert rooted or found.leaves[0] == 0


def test_the_builder_recovers_a_deep_ladder():
    place = np.random.default_rng(3).permutation(1200)
    rung = place.clip(1, 1198)
    found = minimum_evolution(np.abs(rung[:, None] - rung) + 2.0 - 2 * np.eye(1200))
    assert len(found) == 1197
    for start, stop in zip(found.start, found.stop, strict=True):
        assert np.ptp(place[found.leaves[start:stop]]) == stop - start - 1


def test_no_move_of_a_subtree_shortens_the_tree():
    rng = random.Random(4)
    for _ in range(40):
        taxa = names(rng.randint(4, 11))
        distances = {pair: rng.random() for pair in combinations(taxa, 2)}
        below = {*as_sets(minimum_evolution(as_matrix(distances, taxa))), *(frozenset([name]) for name in taxa)}
        tree = below | {frozenset(taxa) - side for side in below}
        others = list(regrafted(tree))
        assert {len(other) for other in others} == {2 * (2 * len(taxa) - 3)}
        assert balanced_length(tree, distances) <= min(balanced_length(other, distances) for other in others) + 1e-9


def plain_joins(distances):
    left, joins = list(range(len(distances))), []
    while len(left) > 3:
        mean = distances[:, left].sum(axis=1) / (len(left) - 2)
        i, j = min(combinations(left, 2), key=lambda p, mean=mean: round(distances[p] - mean[p[0]] - mean[p[1]], 8))
        distances[i] = distances[:, i] = (distances[i] + distances[j] - distances[i, j]) / 2
        left.remove(j)
        joins.append([i, j])
    return joins


def test_neighbour_joining_skips_no_better_pair_and_breaks_ties_by_name():
    rng = random.Random(5)
    for _ in range(60):
        taxa = names(rng.randint(4, 30))
        exact = path_edges(sides(random_tree(rng, taxa), False))
        distances = as_matrix({pair: edges + rng.choice([0, 0, 1, 2]) for pair, edges in exact.items()}, taxa)
        children = neighbour_joining(distances, 1e-9).reshape(-1, 3)[len(taxa) : -1, 1:] // 3
        first, joins = list(range(len(taxa))), []
        for a, b in children:
            joins.append([first[a], first[b]])
            first.append(first[a])
        assert joins == plain_joins(distances)


@ROOTINGS
def test_pairs_that_never_meet_are_filled_in(rooted):
    rng = random.Random(6)
    for _ in range(30):
        taxa = names(rng.randint(12, 30))
        species = random_tree(rng, taxa, "binary")
        a, b = next(pair for pair, edges in path_edges(sides(species, False)).items() if edges > 5 - len(taxa) // 30)
        genes = [restricted(species, set(taxa) - {name}) for name in (a, b)]
        found, notes = estimate.merge(*parts(estimate, genes, taxa, rooted))
        assert set(as_sets(found)) == clusters(species, rooted)
        assert f"1 of the {len(taxa) * (len(taxa) - 1) // 2} pairs" in notes[1]


def test_taxa_that_meet_only_through_a_chain_of_trees():
    taxa = names(30)
    ladder = reduce(lambda tree, name: (tree, name), taxa)
    genes = [restricted(ladder, taxa[first : first + 6]) for first in range(25)]
    found, _ = estimate.merge(*parts(estimate, genes, taxa, False))
    assert set(as_sets(found)) == clusters(ladder, False)


@ROOTINGS
def test_groups_with_no_tree_in_common_are_named(rooted):
    genes = [("a", "b", "c"), ("x", "y"), ("c", "d")]
    with pytest.raises(InputError, match=r"genes: .* 2 groups .*: \('a', 'b', 'c', 'd'\); \('x', 'y'\)"):
        estimate.merge(*parts(estimate, genes, list("abcdxy"), rooted))


@ROOTINGS
@pytest.mark.parametrize("complete", [True, False])
def test_concordance(rooted, complete):
    for rng, taxa, species, genes, weights in gene_sets(7, rooted, 150, complete):
        context, found = parts(concordance_measure, genes, taxa, rooted, weights, rng.randint(1, 8), species, complete)
        findings = concordance_measure.merge(context, found)
        assert list(findings.columns) == ["decisive", "concordant", "discordant_1", "discordant_2"]
        expected = [
            concordance(side, species, genes, rooted, weights) or [np.nan] * 4 for side in as_sets(context.tree)
        ]
        np.testing.assert_equal(np.transpose(list(findings.columns.values())), np.reshape(expected, (-1, 4)))
        np.testing.assert_allclose(
            findings.supports["concordance"], [100 * row[1] / row[0] if row[0] else np.nan for row in expected]
        )


@ROOTINGS
def test_the_table_of_trees(rooted):
    for rng, taxa, species, genes, weights in gene_sets(8, rooted, 150):
        findings = trees_measure.merge(*parts(trees_measure, genes, taxa, rooted, weights, rng.randint(1, 8), species))
        table, reference = findings.tables["trees.tsv"], clusters(species, rooted)
        assert list(zip(table["number"], table["taxa"], table["agree"], table["conflict"], strict=True)) == [
            (i, len(leaves(gene)), *agree_and_conflict(gene, reference, rooted)) for i, gene in enumerate(genes, 1)
        ]
        assert findings.page["holders"] == [sum(name in leaves(gene) for gene in genes) for name in taxa]


@ROOTINGS
def test_small_trees_on_a_large_reference(rooted):
    rng, taxa = random.Random(9), names(500)
    species = random_tree(rng, taxa, "binary")
    genes = [random_tree(rng, rng.sample(taxa, rng.randint(4, 6)), "binary") for _ in range(20)]
    table = trees_measure.merge(*parts(trees_measure, genes, taxa, rooted, reference=species)).tables["trees.tsv"]
    reference = clusters(species, rooted)
    expected = [agree_and_conflict(gene, reference, rooted) for gene in genes]
    assert list(zip(table["agree"], table["conflict"], strict=True)) == expected
