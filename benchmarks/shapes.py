"""Seeded tree sets on the taxa t1 .. tn, written to standard output.

bootstrap  one tree whose weak edges are rearranged, and whose rogue taxa move, in each replicate
moved      one tree without a fifth of its edges, with n / 20 subtrees moved in each replicate
random     independent trees, which share almost nothing
ladder     caterpillars in nearly the same order, with three far swaps each
"""

import argparse
import random
import sys
from collections.abc import Iterator
from copy import copy

SEED = 1


class Shape:
    """A rooted tree. Nodes below n are leaves, and ``top`` has no entry in ``up``."""

    def __init__(self, n: int, joins: list[tuple[int, int]]) -> None:
        self.n, self.top = n, 2 * n - 2
        self.down: dict[int, tuple[int, ...]] = dict(enumerate(joins, n))
        self.up = {child: node for node, children in self.down.items() for child in children}
        self.unused = 2 * n

    def clone(self) -> "Shape":
        other = copy(self)
        other.down, other.up = dict(self.down), dict(self.up)
        return other

    def substitute(self, node: int, old: int, *new: int) -> None:
        self.down[node] = (*(child for child in self.down[node] if child != old), *new)
        self.up.update(dict.fromkeys(new, node))

    def contract(self, node: int) -> None:
        self.substitute(self.up.pop(node), node, *self.down.pop(node))

    def swap_across(self, node: int, rng: random.Random) -> None:
        """A nearest-neighbour interchange over the edge above the node."""
        parent, child = self.up[node], rng.choice(self.down[node])
        sibling = next(other for other in self.down[parent] if other != node)
        self.substitute(parent, sibling, child)
        self.substitute(node, child, sibling)

    def move(self, node: int, beside: int) -> None:
        """Make the node a sister of another, unless that would tear the tree."""
        if node not in self.up or beside not in self.up or self.up[node] in (self.top, beside):
            return
        ancestor = beside
        while ancestor not in (node, self.top):
            ancestor = self.up[ancestor]
        if ancestor == node:
            return
        former, joint = self.up[node], self.unused
        self.unused += 1
        self.substitute(former, node)
        self.substitute(self.up[beside], beside, joint)
        self.down[joint] = ()
        self.substitute(joint, -1, node, beside)
        if len(self.down[former]) == 1:
            self.contract(former)

    def text(self, rng: random.Random, lengths: bool) -> str:
        order = [self.top]
        for node in order:
            order += self.down.get(node, ())
        parts: dict[int, str] = {}
        for node in reversed(order):
            children = [parts.pop(child) for child in self.down.get(node, ())]
            rng.shuffle(children)
            parts[node] = f"({','.join(children)})" if children else f"t{node + 1}"
            if lengths and node != self.top:
                parts[node] += f":{rng.expovariate(20):.6f}"
        return parts[self.top] + ";\n"


def coalescent(n: int, rng: random.Random) -> Shape:
    lineages, joins = list(range(n)), []
    for node in range(n, 2 * n - 1):
        joins.append((lineages.pop(rng.randrange(len(lineages))), lineages.pop(rng.randrange(len(lineages)))))
        lineages.append(node)
    return Shape(n, joins)


def ladder(n: int, rng: random.Random) -> Shape:
    rungs = [leaf for _, leaf in sorted((rng.gauss(leaf, 0.7), leaf) for leaf in range(n))]
    for i, j in (rng.sample(range(n), 2) for _ in range(3)):
        rungs[i], rungs[j] = rungs[j], rungs[i]
    return Shape(n, list(zip([rungs[0], *range(n, 2 * n - 2)], rungs[1:], strict=True)))


def origin(n: int, rng: random.Random) -> tuple[Shape, dict[int, float], list[int]]:
    """The tree behind a set, the chance that each edge is rearranged, and the rogues: one taxon in 500."""
    base = coalescent(n, rng)
    return base, {node: rng.random() ** 3 for node in range(n, base.top)}, rng.sample(range(n), n // 500)


def planted_rogues(n: int, seed: int = SEED) -> set[str]:
    """The taxa that wander in a bootstrap set."""
    return {f"t{rogue + 1}" for rogue in origin(n, random.Random(seed))[2]}


def replicates(shape: str, n: int, rng: random.Random) -> Iterator[Shape]:
    base, doubt, rogues = origin(n, rng)
    for node in rng.sample(sorted(doubt), len(doubt) // 5) if shape == "moved" else ():
        base.contract(node)
    while True:
        tree = (
            {"random": coalescent, "ladder": ladder}[shape](n, rng) if shape in ("random", "ladder") else base.clone()
        )
        if shape == "bootstrap":
            for node in [node for node, chance in doubt.items() if rng.random() < chance]:
                tree.swap_across(node, rng)
            for rogue in [rogue for rogue in rogues if rng.random() < 0.3]:
                tree.move(rogue, rng.randrange(base.top))
        for _ in range(max(n // 20, 1) if shape == "moved" else 0):
            tree.move(rng.randrange(base.top), rng.randrange(base.top))
        yield tree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shape", choices=["bootstrap", "moved", "random", "ladder"])
    parser.add_argument("k", type=int, help="trees")
    parser.add_argument("n", type=int, help="taxa")
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--lengths", action="store_true")
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    for _, tree in zip(range(arguments.k), replicates(arguments.shape, arguments.n, rng), strict=False):
        sys.stdout.write(tree.text(rng, arguments.lengths))


if __name__ == "__main__":
    main()
