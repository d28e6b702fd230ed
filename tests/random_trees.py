"""Seeded trees and sets in the awkward shapes, as nested tuples."""

import io

from definitions import leaves

SHAPES = ("binary", "polytomous", "star", "ladder", "balanced")


def names(n):
    return [f"t{i:03}" for i in range(n)]


def random_tree(rng, taxa, shape=None):
    shape, nodes = shape or rng.choice(SHAPES), rng.sample(taxa, len(taxa))
    if shape == "star":
        return tuple(nodes)
    while len(nodes) > 1:
        if shape in ("binary", "polytomous"):
            rng.shuffle(nodes)
        width = rng.randint(2, 5) if shape == "polytomous" else 2
        joined, nodes = tuple(nodes[:width]), nodes[width:]
        nodes.insert(0 if shape == "ladder" else len(nodes), joined)
    return nodes[0]


def collapsed(rng, tree, share):
    if isinstance(tree, str):
        return tree
    children = [collapsed(rng, child, share) for child in tree]
    return tuple(x for c in children for x in (c if isinstance(c, tuple) and rng.random() < share else [c]))


def renamed(tree, new):
    return new.get(tree, tree) if isinstance(tree, str) else tuple(renamed(child, new) for child in tree)


def shuffled(rng, tree):
    return tree if isinstance(tree, str) else tuple(rng.sample([shuffled(rng, child) for child in tree], len(tree)))


def restricted(tree, taxa):
    if isinstance(tree, str):
        return tree if tree in taxa else None
    children = tuple(filter(None, (restricted(child, taxa) for child in tree)))
    return children[0] if len(children) == 1 else children


def rerooted(rng, tree):
    """The same unrooted tree, written from another node."""
    for _ in range(rng.randrange(6)):
        inner = [child for child in tree if isinstance(child, tuple)]
        if inner:
            top = rng.choice(inner)
            rest = tuple(child for child in tree if child is not top)
            tree = (*top, rest if len(rest) > 1 else rest[0])
    return tree


def variant(rng, tree):
    """A similar tree: a few nearby leaves swapped, and perhaps edges collapsed."""
    for _ in range(rng.randrange(4)):
        order = leaves(tree)
        i = rng.randrange(len(order))
        a, b = order[i], order[(i + rng.choice([1, 2, 3, rng.randrange(len(order))])) % len(order)]
        tree = renamed(tree, {a: b, b: a})
    return shuffled(rng, collapsed(rng, tree, rng.choice([0, 0, 0.2, 0.6])))


def random_set(rng, most_taxa=14, most_trees=12):
    taxa, k = names(rng.randint(2, most_taxa)), rng.randint(1, most_trees)
    kind = rng.random()
    if kind < 0.25:
        shape = rng.choice([None, *SHAPES])
        return [random_tree(rng, taxa, shape) for _ in range(k)]
    bases = [random_tree(rng, taxa, rng.choice(["binary", "binary", "ladder", "polytomous"])) for _ in range(2)]
    return [variant(rng, bases[kind < 0.5 and rng.random() < 0.4]) for _ in range(k)]


def newick(tree, length=lambda: ""):
    return tree if isinstance(tree, str) else "(" + ",".join(newick(c, length) + length() for c in tree) + ")"


def text(trees, weights=None):
    marks = [f"[&W {weight}] " for weight in weights] if weights else [""] * len(trees)
    return "".join(f"{mark}{newick(tree)};\n" for mark, tree in zip(marks, trees, strict=True))


def stream(trees, weights=None):
    return io.StringIO(text(trees, weights))
