"""The figures of a posterior sample, by brute force. Nothing here uses the package.

A clade is a frozenset of names. A weight is that many repeats of its tree.
"""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import dendropy
from definitions import leaves, normal, subtrees


def clade(tree):
    return frozenset(leaves(tree))


def clades(tree):
    """Those of all nodes: the root first, and the tips last."""
    return [*map(clade, subtrees(tree)), *map(clade, leaves(tree))]


@dataclass
class Drawn:
    """A tree with a length and some annotations by clade."""

    shape: tuple
    length: dict
    notes: dict

    @classmethod
    def at_random(cls, rng, shape):
        # Eighths add without rounding, and often make equally short intervals.
        length = {c: rng.choice([0, *range(1, 20)]) / 8 for c in clades(shape)} | {clade(shape): 0}
        notes = {
            c: {"rate": rng.randint(-5, 30) / 16, "host": rng.choice(["bat", "cat", "fruit bat"])}
            | ({"place": [rng.randint(0, 9) / 2, rng.randint(0, 9) / 4]} if rng.random() < 0.7 else {})
            for c in length
        }
        return cls(shape, length, notes)

    def height(self, of):
        """That of the most recent common ancestor of these taxa."""
        ancestor = min((c for c in self.length if of <= c), key=len)
        return max(self._depth(clade(name)) for name in leaves(self.shape)) - self._depth(ancestor)

    def _depth(self, node):
        return sum(length for c, length in self.length.items() if node <= c)

    def newick(self, node=None):
        node = node or self.shape
        text = node if isinstance(node, str) else "(" + ",".join(map(self.newick, node)) + ")"
        notes = self.notes[clade(node)]
        place = ",place={{{},{}}}".format(*notes["place"]) if "place" in notes else ""
        return f'{text}[&host="{notes["host"]}"{place}]:[&rate={notes["rate"]}]{self.length[clade(node)]}'


def repeated(trees, weights):
    return [tree for tree, weight in zip(trees, weights, strict=True) for _ in range(weight)]


def hpd(values):
    values, size = sorted(values), math.floor(Fraction(95, 100) * len(values) + Fraction(1, 2))
    return list(min(zip(values, values[size - 1 :], strict=False), key=lambda ends: ends[1] - ends[0]))


def numeric(key, values):
    if not values:
        return {}
    return {
        key: statistics.fmean(values),
        f"{key}_median": statistics.median(values),
        f"{key}_95%_HPD": hpd(values),
        f"{key}_range": [min(values), max(values)],
    }


def discrete(key, values):
    if not values:
        return {}
    states = sorted(set(values), key=lambda state: (-values.count(state), state))
    shares = [values.count(state) / len(values) for state in states]
    sets = (states, shares) if len(states) > 1 else (states[0], shares[0])
    return {key: states[0], f"{key}.prob": shares[0], f"{key}.set": sets[0], f"{key}.set.prob": sets[1]}


def annotations(trees, node):
    """Every key of one node."""
    holders = [tree for tree in trees if node in tree.length]
    notes = [tree.notes[node] for tree in holders]
    zero = sum(tree.length[node] == 0 for tree in holders) if len(node) == 1 else 0
    return {
        "posterior": len(holders) / len(trees),
        **({"sampled_ancestor": zero / len(trees)} if zero else {}),
        **numeric("height", [tree.height(node) for tree in holders]),
        **numeric("length", [tree.length[node] for tree in holders]),
        **numeric("rate", [note["rate"] for note in notes]),
        **numeric("place1", [note["place"][0] for note in notes if "place" in note]),
        **numeric("place2", [note["place"][1] for note in notes if "place" in note]),
        **discrete("host", [note["host"] for note in notes]),
    }


def height(trees, node, rule):
    holders = [tree for tree in trees if node in tree.length and rule != "ancestor_height"] or trees
    return (statistics.median if rule == "median_height" else statistics.fmean)([x.height(node) for x in holders])


def credibility(census, clusters):
    return math.prod(Fraction(census.count[cluster], census.total) for cluster in clusters)


def divisions(census):
    """For each clade, the sets of clusters that are its children in some tree."""
    root, found = frozenset(census.taxa), {}
    for tree in census.trees:
        for parent in (root, *tree):
            inside = [c for c in tree if c < parent]
            found.setdefault(parent, set()).add(frozenset(c for c in inside if not any(c < d for d in inside)))
    return found


def hipstr_candidates(census):
    """Every tree, as a set of clusters, in which each clade divides as it did in some input tree."""
    seen = divisions(census)

    def under(parent):
        return [
            frozenset(children.union(*rest)) for children in seen[parent] for rest in product(*map(under, children))
        ]

    return under(frozenset(census.taxa))


def hipstr(census):
    """The best of those. A tie between divisions goes to the first by the sorted names of their clusters."""
    seen = divisions(census)

    def under(parent):
        ordered = sorted(seen[parent], key=lambda children: sorted(map(sorted, children)))
        trees = [children.union(*map(under, children)) for children in ordered]
        return max(trees, key=lambda tree: credibility(census, tree))

    return under(frozenset(census.taxa))


def ccd0_candidates(census, rooted):
    """Every binary tree, as a set of clusters, that is made of observed clades."""
    clades = {*census.count, *(frozenset([taxon]) for taxon in census.taxa)}

    def under(parent):
        if len(parent) == 1:
            return [frozenset()]
        halves = [(a, parent - a) for a in clades if a < parent and min(parent) in a and parent - a in clades]
        return [
            left | right | {half for half in pair if len(half) > 1}
            for pair in halves
            for left, right in product(*map(under, pair))
        ]

    return under(frozenset(census.taxa) - (set() if rooted else {min(census.taxa)}))


def agreement(runs):
    """The three figures, from a Census per run."""
    seen = set().union(*(run.count for run in runs))
    rows = [[Fraction(run.count[cluster], run.total) for run in runs] for cluster in seen]
    deviations = [statistics.stdev(row) for row in rows if max(row) >= Fraction(1, 10)]
    asdsf = statistics.fmean(deviations) if deviations else None
    maxdiff = max((float(max(row) - min(row)) for row in rows), default=None)
    return {"asdsf": asdsf, "msdsf": max(deviations, default=None), "maxdiff": maxdiff}


def edge_lengths(tree, rooted):
    """A Drawn tree's lengths by edge. Unrooted, the two at a root are one."""
    taxa, lengths = clade(tree.shape), Counter()
    for node, length in tree.length.items():
        if node != taxa:
            lengths[edge(node, taxa, rooted)] += length
    return lengths


def edge(node, taxa, rooted):
    return node if rooted else normal(node, taxa, rooted) or min(node, taxa - node, key=len)


def read_back(path):
    """By clade, each node's annotations and its length, as DendroPy reads a NEXUS file."""
    tree = dendropy.Tree.get(path=path, schema="nexus", preserve_underscores=True, extract_comment_metadata=True)
    nodes = {frozenset(leaf.taxon.label for leaf in node.leaf_iter()): node for node in tree}
    notes = {c: {a.name: _value(a.value) for a in node.annotations} for c, node in nodes.items()}
    return notes, {c: node.edge.length for c, node in nodes.items() if node.parent_node}


def _value(text):
    if isinstance(text, list):
        return list(map(_value, text))
    try:
        return float(text.strip('"'))
    except ValueError:
        return text.strip('"')
