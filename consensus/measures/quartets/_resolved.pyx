"""How many quartets the genes resolve, where a species may have several leaves.

A resolved quartet has two leaves on either side of each edge of a path, and in two sides
of each node between those edges. So the sum over edges less that over nodes counts it
once. A cluster costs its parent's size.
"""

from libc.string cimport memset

from consensus.algorithms.species_tree._wide cimport as_ints, pairs, u128, wide_zeros
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int64s,
    link,
    tree_at,
    u64,
)


cdef struct Bag:
    # Some leaves of a gene.
    i32* count  # per species
    u64 size
    u64 alike  # the pairs within a species


cdef struct Sums:
    u64 distinct  # quartets of four species
    u64 forced  # ss|tu and ss|tt, which every species tree shows


cdef inline void change(
    Bag* bag, i32* leaves, i32 start, i32 stop, i32 step
) noexcept nogil:
    cdef i64 alike = 0
    cdef i32 p
    for p in range(start, stop):
        alike += bag.count[leaves[p]] - (step < 0)
        bag.count[leaves[p]] += step
    bag.alike += step * alike
    bag.size += step * (stop - start)


cdef inline void add_across(
    Sums* sums, i64 sign, Bag* x, Bag* y, i32* species, i32 count
) noexcept nogil:
    """The quartets with two leaves in each bag. `species` has those in both."""
    cdef u64 distinct = (pairs(x.size) - x.alike) * (pairs(y.size) - y.alike)
    cdef u64 forced = x.alike * pairs(y.size) + y.alike * (pairs(x.size) - x.alike)
    cdef u64 in_both = 0, a, b
    cdef i32 i
    for i in range(count):
        a, b = x.count[species[i]], y.count[species[i]]
        distinct += a * b * (in_both - (x.size - a) * (y.size - b))
        in_both += a * b
        forced += pairs(a) * (pairs(y.size - b) - pairs(y.size) + pairs(b))
        forced += pairs(b) * (pairs(x.size - a) - pairs(x.size))
    sums.distinct += sign * distinct
    sums.forced += sign * forced


cdef Sums of_gene(TreeView gene, Bag* bags, i32* parent, i32* species) noexcept nogil:
    """The three bags are empty before and after."""
    cdef Bag* own = bags
    cdef Bag* rest = bags + 1
    cdef Bag* other = bags + 2
    cdef Sums sums = Sums(0, 0)
    cdef i32 v, u, p, up, start, stop, first, last, count
    link(gene, parent, species, species + gene.n)
    change(rest, gene.leaves, 0, gene.n, 1)
    # Lists of the clusters that each node has among its children so far.
    cdef i32* earlier = species + gene.n
    cdef i32* latest = earlier + gene.n
    for v in range(gene.m + 1):
        latest[v] = -1
    for v in range(gene.m):
        up, start, stop = parent[gene.n + v] - gene.n, gene.start[v], gene.stop[v]
        first = gene.start[up] if up < gene.m else 0
        last = gene.stop[up] if up < gene.m else gene.n
        earlier[v], latest[up], count = latest[up], v, 0
        change(own, gene.leaves, start, stop, 1)
        change(rest, gene.leaves, start, stop, -1)
        for p in range(start, stop):
            if rest.count[gene.leaves[p]] and not other.count[gene.leaves[p]]:
                other.count[gene.leaves[p]] = 1
                species[count], count = gene.leaves[p], count + 1
        for p in range(count):
            other.count[species[p]] = 0
        add_across(&sums, 1, own, rest, species, count)
        change(rest, gene.leaves, first, start, -1)
        change(rest, gene.leaves, stop, last, -1)
        add_across(&sums, -1, own, rest, species, count)
        u = earlier[v]
        while u >= 0:
            change(other, gene.leaves, gene.start[u], gene.stop[u], 1)
            add_across(&sums, -1, own, other, species, count)
            change(other, gene.leaves, gene.start[u], gene.stop[u], -1)
            u = earlier[u]
        change(rest, gene.leaves, first, last, 1)
        change(own, gene.leaves, start, stop, -1)
    change(rest, gene.leaves, 0, gene.n, -1)
    return sums


def resolved_quartets(genes, weights, i32 n):
    """The two `Sums` of all genes, times their weights."""
    cdef ForestView forest = forest_view(genes)
    cdef i64 most = (genes.leaf_offset[1:] - genes.leaf_offset[:-1]).max(initial=0), j
    cdef Arena arena = Arena()
    cdef u128* total = wide_zeros(arena, 2)
    cdef i32* parent = arena.ints(2 * most + 1)
    cdef i32* scratch = arena.ints(3 * most + 1)
    cdef i64* weight = int64s(weights)
    cdef Bag bags[3]
    cdef Sums sums
    for j in range(3):
        bags[j] = Bag(<i32*>memset(arena.ints(n), 0, n * sizeof(i32)), 0, 0)
    with nogil:
        for j in range(forest.k):
            sums = of_gene(tree_at(&forest, j), bags, parent, scratch)
            total[0] += <u128>weight[j] * sums.distinct
            total[1] += <u128>weight[j] * sums.forced
    return as_ints(total, 2)
