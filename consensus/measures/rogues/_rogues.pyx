"""A set's splits while taxa are cut: which are equal, and which are one taxon apart."""

import numpy as np

cimport cython

from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    flags,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    u8,
    u64,
)


cdef struct Side:
    u64 fingerprint
    i64 count
    i32 split
    i32 flipped  # whether it is the outside of the stored cluster


@cython.final
cdef class Splits:
    """Each split is a cluster of its witness tree, less the taxa that were cut.

    A fingerprint is a sum of keys, and the low half of a key is its taxon. So the
    difference of two fingerprints names the one taxon in which the splits could differ.
    It only proposes: the witnesses decide. A split whose count is 0 is gone.
    """

    cdef Arena arena
    cdef object arrays
    cdef ForestView clusters
    cdef i32 n, splits
    cdef bint rooted
    cdef i32 taxa  # those that are left, with the root of a rooted set
    cdef u64 all_keys
    cdef u64* key
    cdef u8* left  # per taxon
    cdef i32* position  # per witness and taxon
    # Per split.
    cdef i32* witness
    cdef i32* size
    cdef u64* fingerprint
    cdef i64* count

    def __cinit__(self, clusters, count, keys, bint rooted):
        """`count` stays the caller's, who keeps it current."""
        self.arena, self.arrays = Arena(), (clusters, count, keys)
        self.clusters, self.count = forest_view(clusters), int64s(count)
        self.key, self.all_keys = <u64*>int64s(keys), keys.sum()
        self.n, self.splits, self.taxa = len(keys), len(count), len(keys) + rooted
        # The root's key names no taxon, so the root is never found to differ.
        self.rooted = rooted
        self.all_keys += <u64>rooted << 31
        self.left = <u8*>self.arena.take(self.n, 1)
        self.position = self.arena.ints(len(clusters.leaves))
        self.witness = self.arena.ints(self.splits)
        self.size = self.arena.ints(self.splits)
        self.fingerprint = <u64*>self.arena.take(self.splits, sizeof(u64))
        cdef u64* prefix = <u64*>self.arena.take(self.n + 1, sizeof(u64))
        cdef i64 w
        with nogil:
            for w in range(self.n):
                self.left[w] = True
            for w in range(self.clusters.k):
                self.read_witness(w, prefix)

    cdef void read_witness(self, i64 w, u64* prefix) noexcept nogil:
        cdef i32* leaves = self.clusters.leaves + w * self.n
        cdef i32* start = self.clusters.start
        cdef i32* stop = self.clusters.stop
        cdef i64 p, s
        prefix[0] = 0
        for p in range(self.n):
            self.position[w * self.n + leaves[p]] = p
            prefix[p + 1] = prefix[p] + self.key[leaves[p]]
        for s in range(self.clusters.offset[w], self.clusters.offset[w + 1]):
            self.witness[s], self.size[s] = w, stop[s] - start[s]
            self.fingerprint[s] = prefix[stop[s]] - prefix[start[s]]

    cdef inline bint holds(self, i32 s, i32 taxon) noexcept nogil:
        cdef i32 p = self.position[<i64>self.witness[s] * self.n + taxon]
        return (self.clusters.start[s] <= p) & (p < self.clusters.stop[s])

    def cut(self, i32 taxon, i32 a, i32 b):
        """Cut a taxon, in O(1) per split. Splits that become trivial get a count of 0.

        Returns, per split, whether it separated the taxon from `a` or from `b`.
        """
        result = np.zeros(self.splits, bool)
        cdef u8* apart = flags(result)
        cdef i32 s
        cdef bint inside
        self.left[taxon] = False
        self.all_keys -= self.key[taxon]
        self.taxa -= 1
        with nogil:
            for s in range(self.splits):
                if self.count[s] == 0:
                    continue
                inside = self.holds(s, taxon)
                apart[s] = (inside != self.holds(s, a)) | (inside != self.holds(s, b))
                if inside:
                    self.size[s] -= 1
                    self.fingerprint[s] -= self.key[taxon]
                if self.size[s] < 2 or self.size[s] > self.taxa - 2:
                    self.count[s] = 0
        return result

    def cherries(self, i64 half):
        """Splits with a count above `half`, once for each taxon of a side with only two."""
        result = np.empty((2, self.n), np.int32)  # they are compatible: a taxon has one
        cdef i32* split = int32s(result)
        cdef i32* member = split + self.n
        cdef i32 found = 0, s, flipped, i, taxon
        with nogil:
            for s in range(self.splits):
                for flipped in range(2 if self.count[s] > half else 0):
                    if self.side_size(s, flipped) != 2:
                        continue
                    for i in range(self.span(s, flipped)):
                        taxon = self.member(s, flipped, i)
                        if self.left[taxon]:
                            split[found], member[found] = s, taxon
                            found += 1
        return result[:, :found]

    def twins(self, chosen):
        """Rows (a, b) of equal splits of which a is chosen, in O(1) per split."""
        cdef u8* is_chosen = flags(chosen)
        cdef u64 mask = (1 << int(4 * np.count_nonzero(chosen)).bit_length()) - 1
        cdef Shelves shelves = self.shelve(chosen, mask)
        cdef Side* side
        cdef i32 s, i, shelf
        found = []
        with nogil:
            for s in range(self.splits):
                if self.count[s] == 0:
                    continue
                shelf = self.fingerprint[s] >> 32 & mask
                for i in range(shelves.offset[shelf], shelves.offset[shelf + 1]):
                    side = shelves.sides + i
                    if (
                        side.fingerprint == self.fingerprint[s]
                        and (side.split < s or not is_chosen[s])
                        and self.side_size(side.split, side.flipped) == self.size[s]
                        and self.within(s, False, side.split, side.flipped)
                    ):
                        with gil:
                            found.append((side.split, s))
        return np.array(found, np.int32).reshape(-1, 2)

    def neighbours(self, chosen, i64 half):
        """Rows (a, b, taxon) of splits that differ in that taxon alone, of which a is
        chosen, and whose counts add up to more than `half`.

        Each split meets the chosen sides that are one taxon larger or smaller, the
        most frequent first. One of a pair has over a quarter of the trees, and fewer
        than 4n splits do.
        """
        cdef u8* is_chosen = flags(chosen)
        cdef Shelves shelves = self.shelve(chosen, 0)
        cdef Side* side
        cdef Side* last
        cdef i32 s, larger, shelf, taxon
        found = []
        with nogil:
            for s in range(self.splits):
                for larger in range(2 if self.count[s] else 0):
                    shelf = self.size[s] - 1 + 2 * larger
                    side = shelves.sides + shelves.offset[shelf]
                    last = shelves.sides + shelves.offset[shelf + 1]
                    while side < last and side.count > half - self.count[s]:
                        taxon = self.proposed(side, s, larger)
                        if (
                            taxon >= 0
                            and (side.split < s or not is_chosen[s])
                            and self.nested(side, s, larger)
                        ):
                            with gil:
                                found.append((side.split, s, taxon))
                        side += 1
        return np.array(found, np.int32).reshape(-1, 3)

    cdef inline i32 proposed(self, Side* side, i32 s, bint larger) noexcept nogil:
        """The taxon whose key the larger of the two has in excess, or -1."""
        cdef u64 excess = side.fingerprint - self.fingerprint[s]
        excess = excess if larger else -excess
        cdef u64 taxon = excess & 0xFFFFFFFFU
        # A mask in place of a branch, which the processor could not predict here.
        taxon &= -<u64>(taxon < <u64>self.n)
        return <i32>taxon if self.key[taxon] == excess else -1

    cdef inline bint nested(self, Side* side, i32 s, bint larger) noexcept nogil:
        if larger:
            return self.within(s, False, side.split, side.flipped)
        return self.within(side.split, side.flipped, s, False)

    cdef bint within(self, i32 a, bint flip_a, i32 b, bint flip_b) noexcept nogil:
        """Whether a side of a lies in a side of b, in O(n)."""
        cdef i32 i, taxon
        if self.rooted and flip_a and not flip_b:
            return False
        # The other sides then nest the other way, and may be quicker to read.
        if self.span(a, flip_a) > self.span(b, not flip_b):
            a, flip_a, b, flip_b = b, not flip_b, a, not flip_a
        for i in range(self.span(a, flip_a)):
            taxon = self.member(a, flip_a, i)
            if self.left[taxon] and self.holds(b, taxon) == flip_b:
                return False
        return True

    cdef inline i32 side_size(self, i32 s, bint flipped) noexcept nogil:
        return self.taxa - self.size[s] if flipped else self.size[s]

    cdef inline i32 span(self, i32 s, bint flipped) noexcept nogil:
        """The leaves of the witness on that side, cut or not."""
        cdef i32 inside = self.clusters.stop[s] - self.clusters.start[s]
        return self.n - inside if flipped else inside

    cdef inline i32 member(self, i32 s, bint flipped, i32 i) noexcept nogil:
        i += self.clusters.stop[s] if flipped else self.clusters.start[s]
        i -= self.n if i >= self.n else 0
        return self.clusters.leaves[<i64>self.witness[s] * self.n + i]

    cdef Shelves shelve(self, chosen, u64 mask):
        """Both sides of the chosen splits, by masked fingerprint or else by size."""
        count = self.arrays[1]
        order = np.flatnonzero(chosen)
        order = order[count[order] > 0]
        order = order[np.argsort(count[order])]
        cdef i64* split = int64s(order)
        cdef i64 sides = 2 * len(order), i, s
        cdef Shelves shelves = Shelves(sides, mask + 1 if mask else self.taxa + 1)
        cdef Side side
        with nogil:
            for i in range(sides):
                s = split[i >> 1]
                side = Side(self.fingerprint[s], self.count[s], s, i & 1)
                if side.flipped:
                    side.fingerprint = self.all_keys - side.fingerprint
                shelves.unsorted[i] = side
                if mask:
                    shelves.shelf[i] = side.fingerprint >> 32 & mask
                else:
                    shelves.shelf[i] = self.side_size(side.split, side.flipped)
            shelves.sort()
        return shelves


@cython.final
cdef class Shelves:
    """A counting sort, which reverses the order of the sides on each shelf."""

    cdef Arena arena
    cdef i64 count, shelves
    cdef Side* unsorted
    cdef i32* shelf
    cdef Side* sides
    cdef i32* offset

    def __cinit__(self, i64 count, i64 shelves):
        self.arena, self.count, self.shelves = Arena(), count, shelves
        self.unsorted = <Side*>self.arena.take(count, sizeof(Side))
        self.sides = <Side*>self.arena.take(count, sizeof(Side))
        self.shelf = self.arena.ints(count)
        self.offset = self.arena.ints(shelves + 1)

    cdef void sort(self) noexcept nogil:
        cdef i64 i
        for i in range(self.shelves + 1):
            self.offset[i] = 0
        for i in range(self.count):
            self.offset[self.shelf[i]] += 1
        for i in range(self.shelves):
            self.offset[i + 1] += self.offset[i]
        for i in range(self.count):
            self.offset[self.shelf[i]] -= 1
            self.sides[self.offset[self.shelf[i]]] = self.unsorted[i]
