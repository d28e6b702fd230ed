"""Rogue taxa (Aberer, Krompass and Stamatakis 2013): those whose removal raises the majority splits' support.

Cutting a taxon loses its cherry, and merges each pair of splits that differ in it alone. A merged split is held by
the union of two sets of trees, so the parts record which trees hold each split.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from consensus.algorithms.clusters.weights import ClusterCounts
from consensus.errors import counted, listed
from consensus.measures.rogues._holders import Holders
from consensus.measures.rogues._rogues import Splits
from consensus.trees.arrays import Array, offsets
from consensus.trees.context import Context, Piece
from consensus.trees.findings import Findings
from consensus.trees.records import record

LISTED_SHARE = 32  # a split in at most one tree of this many takes less room as a list of trees than as a bit for each
LOW_HALF = (1 << 32) - 1


@record
class Held:
    """The splits that each tree of a piece holds, by their numbers in the set's ClusterCounts."""

    weights: Array
    common: Array
    bits: Array  # a packed row for each common split, with a bit per tree
    rare: Array  # those of each tree in turn
    rare_counts: Array  # per tree


def part(context: Context, piece: Piece) -> Held:
    trees, weights = piece.parsed.trees, context.counts()
    numbers = weights.numbers(trees)
    is_common = weights.count[numbers] > context.info.total // LISTED_SHARE
    owner = np.repeat(np.arange(len(trees)), np.diff(trees.offset))
    common, row = _distinct(numbers[is_common], len(weights.count))
    held = np.zeros((len(common), len(trees)), bool)
    held[row, owner[is_common]] = True
    rare_counts = np.bincount(owner[~is_common], minlength=len(trees))
    return Held(piece.parsed.weights, common, _packed(held), numbers[~is_common], rare_counts)


def merge(context: Context, parts: Iterable[Held]) -> Findings:
    info, options, total = context.info, context.options, int(context.info.total)
    search = Search(context.counts(), _holders(context, parts), len(info.taxa), info.rooted, total)
    needed = int(Fraction(str(options["threshold"])) * total)
    first_sum, before = search.support_sum(), int((search.count > needed).sum())
    names, gains, sums = [], [], [first_sum]
    least = Fraction(str(options["rogue_gain"])) * total
    # A gain leaves a majority split, and so enough taxa for a tree.
    while (best := search.best())[1] > least:
        search.cut(best[0])
        names.append(info.taxa[best[0]])
        gains.append(best[1] / total)
        sums.append(sums[-1] + best[1])
    after = int((search.count > needed).sum())
    return Findings(
        tables={"rogues.tsv": {"taxon": names, "gain": gains, "support_sum": [value / total for value in sums[1:]]}},
        page={"support_sum": first_sum / total, "branches_before": before, "branches_after": after},
        notes=[_note(names, before, after, options["rogues"], options["rogue_gain"])],
    )


class Search:
    """The set without the taxa cut so far, and the pairs of splits that one more cut would merge."""

    def __init__(
        self, weights: ClusterCounts, holders: Holders, n: int, rooted: bool, total: int, bits: int = 32
    ) -> None:
        self.count = weights.count.copy()  # 0 for a split that is gone
        self._n, self._half, self._holders = n, total // 2, holders
        self._order = weights.clusters.leaves[:n]  # the taxa that are left, as they stand in one tree
        self._splits = Splits(weights.clusters, self.count, _keys(n, bits), rooted)
        self._pairs = self._pairs_of(self.count > total // 4)

    def support_sum(self) -> int:
        return sum(self._support(self.count).tolist())

    def best(self) -> tuple[int, int]:
        """The first taxon with the highest gain, and that gain."""
        cherry, member = self._splits.cherries(self._half)
        taxon = np.concatenate([self._pairs[:, 2], member])
        change = np.concatenate([self._pairs[:, 3], -self.count[cherry]])
        # A gain may need more than 64 bits, so it is summed in halves.
        high, low = np.zeros((2, self._n), np.int64)
        np.add.at(high, taxon, change >> 32)
        np.add.at(low, taxon, change & LOW_HALF)
        high, low = high + (low >> 32), low & LOW_HALF
        best = int(np.argmax(np.where(high == high.max(), low, -1)))
        return best, (int(high[best]) << 32) + int(low[best])

    def cut(self, taxon: int) -> None:
        # Two splits that differ in this taxon and in at most one other agree on one of any two others, and so one of
        # them separates the taxon from it. Close relatives make those splits few.
        place = int(np.flatnonzero(self._order == taxon)[0])
        self._order = order = np.delete(self._order, place)
        changed = self._splits.cut(taxon, order[place - 1], order[place % len(order)])
        kept, merged = self._splits.twins(changed).T.copy()
        self.count[kept] = self._union(kept, merged)
        self.count[merged] = 0
        self._holders.unite(kept, merged)
        a, b = self._pairs[:, 0], self._pairs[:, 1]
        stale = changed | (self.count == 0)
        self._pairs = np.concatenate([self._pairs[~(stale[a] | stale[b])], self._pairs_of(changed)])

    def _pairs_of(self, chosen: Array) -> Array:
        """Rows of two splits, the taxon that parts them, and what their merging adds to the support sum."""
        a, b, taxon = self._splits.neighbours(chosen, self._half).T.copy()
        change = self._support(self._union(a, b)) - self._support(self.count[a]) - self._support(self.count[b])
        return np.column_stack([a, b, taxon, change])

    def _union(self, a: Array, b: Array) -> Array:
        """The weight of the trees that hold either split. Those of the rarer one are weighed one by one."""
        ordered = self.count[a] >= self.count[b]
        a, b = np.where(ordered, a, b), np.where(ordered, b, a)
        return self.count[a] + self._holders.beyond(a, b)

    def _support(self, count: Array) -> Array:
        return np.where(count > self._half, count, 0)


def _holders(context: Context, parts: Iterable[Held]) -> Holders:
    is_common = context.counts().count > context.info.total // LISTED_SHARE
    row = np.where(is_common, offsets(is_common)[:-1], -1).astype(np.int32)
    bits = np.zeros((is_common.sum(), (context.info.trees + 7) // 8), np.uint8)
    weights, rare, first = np.zeros(8 * bits.shape[1], np.int64), [], 0
    for held in parts:
        k = len(held.weights)
        # A piece need not begin with a byte.
        block = _packed(np.pad(np.unpackbits(held.bits, 1, k, "little"), ((0, 0), (first % 8, 0))))
        bits[row[held.common], first // 8 : first // 8 + block.shape[1]] |= block
        weights[first : first + k] = held.weights
        rare.append((held.rare, held.rare_counts))
        first += k
    return Holders(weights, bits, row, rare)


def _packed(flags: Array) -> Array:
    return np.packbits(flags, axis=1, bitorder="little")


def _distinct(numbers: Array, limit: int) -> tuple[Array, Array]:
    """The distinct numbers and each number's index among them, without a sort."""
    index, places = np.empty(limit, np.int32), np.arange(len(numbers))
    index[numbers] = places
    distinct = numbers[index[numbers] == places]
    index[distinct] = places[: len(distinct)]
    return distinct, index[numbers]


def _keys(n: int, bits: int) -> Array:
    """Each taxon's number, below that many scrambled bits. Tests pass few, to force collisions."""
    taxon = np.arange(n, dtype=np.uint64)
    scrambled = taxon + np.uint64(1)
    for _ in range(3):
        scrambled *= np.uint64(0x9E3779B97F4A7C15)
        scrambled ^= scrambled >> np.uint64(29)
    return (scrambled & np.uint64((1 << bits) - 1)) << np.uint64(32) | taxon


def _note(names: list[str], before: int, after: int, mode: str, least: float) -> str:
    if not names:
        return f"No rogue taxa: cutting no one taxon raises the majority splits' support sum by more than {least:g}."
    rogues = f"{counted(len(names), 'rogue taxon', 'rogue taxa')}: {listed(names)}"
    kind = "more" if after > before else "fewer"
    change = f"{counted(abs(after - before), f'{kind} branch', f'{kind} branches')} ({after:,}, not {before:,})"
    change = f"as many branches ({after:,}), better supported" if after == before else change
    them = "it" if len(names) == 1 else "them"
    if mode == "prune":
        return f"Cut {rogues}. Without {them}, the majority tree has {change}."
    return f"Found {rogues}. Without {them} (rogues: prune), the majority tree would have {change}."
