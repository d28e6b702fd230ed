"""The quartets that genes share with a reference, in all and around each branch.

A walk gives the leaves of up to three subtrees of the reference the colours a, b and c;
the others are d. Three coloured leaves meet at one node of the gene, and the side of it
on which the fourth lies settles their quartet. So a walk visits only the ancestors of
coloured leaves. A gene costs O(n) times the trees' depth, and O(n²) at worst.
"""

cimport cython

from consensus.algorithms.species_tree._wide cimport as_ints, pairs, u128, wide_zeros
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    forest_view,
    i32,
    i64,
    int32s,
    int64s,
    link,
    tree_at,
    tree_view,
    u64,
)


cdef enum:
    COLOUR_BITS = 16  # a word holds the counts of all colours
    MASK = 0xFFFF
    SHARE_BITS = 62

WHOLE_SHARE = <u64>1 << SHARE_BITS


cdef struct Stretch:
    i32 start
    i32 stop


cdef struct Node:
    u64 colours
    i32 size
    i32 waiting  # children with colours that are not yet summed
    i32 child  # the first of a list of those with colours
    i32 next


cdef struct Side:
    u64 a
    u64 b
    u64 c
    u64 d


cdef struct Found:
    u64 pairing[3]  # ab|cd, ac|bd and bc|ad
    u64 aa_b  # aa|bx, where x is c or d
    u64 bb_a
    u64 aa_bb


cdef inline Side side_of(u64 colours, i32 size) noexcept nogil:
    cdef u64 a = colours & MASK, b = colours >> COLOUR_BITS & MASK
    cdef u64 c = colours >> 2 * COLOUR_BITS
    return Side(a, b, c, size - a - b - c)


@cython.final
cdef class Walker:
    cdef Arena arena
    cdef i32 n, leaves, root, painted
    cdef u64 colours
    cdef i32* rank  # per taxon, in the reference
    cdef i32* before  # per rank: the gene's leaves of lower ones
    cdef i32* by_rank
    cdef i32* parent
    cdef i32* coloured
    cdef Node* nodes
    cdef Side* sides

    def __cinit__(self, tree, i32 most):
        cdef TreeView reference = tree_view(tree)
        cdef Arena arena = Arena()
        self.arena, self.n = arena, reference.n
        self.rank, self.before = arena.ints(self.n), arena.ints(self.n + 1)
        self.by_rank, self.coloured = arena.ints(most), arena.ints(most)
        self.parent = arena.ints(2 * most + 1)
        self.nodes = <Node*>arena.take(2 * most + 1, sizeof(Node))
        self.sides = <Side*>arena.take(most + 1, sizeof(Side))
        for p in range(self.n):
            self.rank[reference.leaves[p]] = p

    cdef void prepare(self, TreeView gene) noexcept nogil:
        cdef i32 v, size
        self.leaves, self.root = gene.n, gene.n + gene.m
        link(gene, self.parent, self.by_rank, self.coloured)
        for v in range(self.root):
            size = 1 if v < gene.n else gene.stop[v - gene.n] - gene.start[v - gene.n]
            self.nodes[v] = Node(0, size, 0, -1, -1)
        self.nodes[self.root] = Node(0, gene.n, 0, -1, -1)
        for v in range(self.n + 1):
            self.before[v] = 0
        for v in range(gene.n):
            self.before[self.rank[gene.leaves[v]]] += 1
        for v in range(self.n):
            self.before[v + 1] += self.before[v]
        for v in range(gene.n):
            self.before[self.rank[gene.leaves[v]]] -= 1
            self.by_rank[self.before[self.rank[gene.leaves[v]]]] = v

    cdef inline i32 held(self, Stretch stretch) noexcept nogil:
        return self.before[stretch.stop] - self.before[stretch.start]

    cdef void paint(self, Stretch stretch, i32 colour) noexcept nogil:
        cdef u64 one = <u64>1 << colour * COLOUR_BITS
        cdef i32 i, v
        cdef Node* up
        for i in range(self.before[stretch.start], self.before[stretch.stop]):
            v = self.coloured[self.painted] = self.by_rank[i]
            self.painted += 1
            self.colours += one
            self.nodes[v].colours = one
            while v != self.root:
                up = self.nodes + self.parent[v]
                self.nodes[v].next, up.child = up.child, v
                up.waiting += 1
                if up.waiting > 1:
                    break
                v = self.parent[v]

    cdef Found walk(self) noexcept nogil:
        """Count the quartets of the painted leaves, and wipe the colours."""
        cdef Found found = Found([0, 0, 0], 0, 0, 0)
        cdef i32 i, v
        for i in range(self.painted):
            v = self.coloured[i]
            while v != self.root:
                v = self.parent[v]
                self.nodes[v].waiting -= 1
                if self.nodes[v].waiting:
                    break
                self.visit(self.nodes + v, &found)
        self.painted = self.colours = 0
        return found

    cdef inline void visit(self, Node* node, Found* found) noexcept nogil:
        cdef i32 count = 0, v = node.child
        node.child, node.colours = -1, self.nodes[v].colours
        if self.nodes[v].next < 0:
            return
        node.colours = 0
        while v >= 0:
            node.colours += self.nodes[v].colours
            self.sides[count] = side_of(self.nodes[v].colours, self.nodes[v].size)
            count, v = count + 1, self.nodes[v].next
        self.sides[count] = side_of(self.colours - node.colours, self.leaves - node.size)
        add_node(self.sides, count + 1, side_of(self.colours, self.leaves), found)

    cdef u64 at_polytomy(self, Stretch whole, Stretch* children, i32 count) noexcept nogil:
        """What a walk gives where a node has two children: quartets with two leaves in
        one child, and the other two not both outside the node."""
        cdef u64 total = 0
        cdef Found found
        cdef i32 i, j
        for i in range(count):
            if self.held(children[i]) < 2:
                continue
            self.paint(children[i], 0)
            self.paint(Stretch(whole.start, children[i].start), 1)
            self.paint(Stretch(children[i].stop, whole.stop), 1)
            found = self.walk()
            total += found.aa_b + found.aa_bb
            for j in range(i):
                if self.held(children[j]) >= 2:  # both children counted these
                    self.paint(children[i], 0)
                    self.paint(children[j], 1)
                    total -= self.walk().aa_bb
        return total


cdef inline void add_node(Side* sides, i32 count, Side whole, Found* found) noexcept nogil:
    """Each side in turn holds the quartet's last two leaves, and two others the first."""
    cdef u64 ab = 0, ac = 0, bc = 0, aa = 0, bb = 0, a, b, c, a_apart, b_apart
    cdef Side s
    cdef i32 k
    for k in range(count):
        s = sides[k]
        ab, ac, bc = ab + s.a * s.b, ac + s.a * s.c, bc + s.b * s.c
        aa, bb = aa + pairs(s.a), bb + pairs(s.b)
    for k in range(count):
        s = sides[k]
        a, b, c = whole.a - s.a, whole.b - s.b, whole.c - s.c
        found.pairing[0] += s.c * s.d * (a * b - ab + s.a * s.b)
        found.pairing[1] += s.b * s.d * (a * c - ac + s.a * s.c)
        found.pairing[2] += s.a * s.d * (b * c - bc + s.b * s.c)
        a_apart, b_apart = pairs(a) - aa + pairs(s.a), pairs(b) - bb + pairs(s.b)
        found.aa_b += s.b * (s.c + s.d) * a_apart
        found.bb_a += s.a * (s.c + s.d) * b_apart
        found.aa_bb += pairs(s.b) * a_apart


cdef void list_children(
    TreeView tree, i32* first, Stretch* children, i32* skip
) noexcept nogil:
    """Those of cluster v, or with v = m of the root, start at `first[v]`."""
    cdef i32 count = 0, v, p, start, stop
    for p in range(tree.n):
        skip[p] = p + 1
    for v in range(tree.m + 1):
        start = tree.start[v] if v < tree.m else 0
        stop = tree.stop[v] if v < tree.m else tree.n
        first[v], p = count, start
        while p < stop:
            children[count], count, p = Stretch(p, skip[p]), count + 1, skip[p]
        skip[start] = stop
    first[tree.m + 1] = count


def shared_quartets(reference, around, genes, weights):
    """Two lists of sums over the genes, times their weights. A gene has under 2¹⁶ leaves.

    The first sums to the quartets of leaves that the reference shows too, if the leaves
    of a taxon are a clade in it. It has a term for each cluster and the root, which
    depends only on the taxa of that node's children.

    The second has each cluster's shares of the pairings, in the order of `Found` and in
    units of 1 / WHOLE_SHARE. `around` gives the subtrees a, b and c, or empty ones.
    """
    cdef TreeView tree = tree_view(reference)
    cdef ForestView forest = forest_view(genes)
    most = (genes.leaf_offset[1:] - genes.leaf_offset[:-1]).max(initial=0)
    cdef Walker walker = Walker(reference, most)
    cdef Arena arena = Arena()
    cdef u128* shown = wide_zeros(arena, tree.m + 1)
    cdef u128* shares = wide_zeros(arena, 3 * tree.m + 1)
    cdef i32* first = arena.ints(tree.m + 2)
    cdef Stretch* children = <Stretch*>arena.take(tree.n + tree.m, sizeof(Stretch))
    cdef Stretch* subtrees = <Stretch*>int32s(around)
    cdef i64* weight = int64s(weights)
    cdef Stretch whole
    cdef Stretch* three
    cdef Found found
    cdef Side sizes
    cdef u64 quartets
    cdef i64 j
    cdef i32 v, i, count
    with nogil:
        list_children(tree, first, children, walker.before)
        for j in range(forest.k):
            walker.prepare(tree_at(&forest, j))
            for v in range(tree.m + 1):
                count, three = first[v + 1] - first[v], children + first[v]
                if count != 2:
                    whole = Stretch(three[0].start, three[count - 1].stop)
                    shown[v] += <u128>weight[j] * walker.at_polytomy(whole, three, count)
                    continue
                if not (walker.held(three[0]) and walker.held(three[1])):
                    continue
                if v < tree.m and subtrees[3 * v].stop:
                    three, count = subtrees + 3 * v, 3
                for i in range(count):
                    walker.paint(three[i], i)
                sizes, found = side_of(walker.colours, walker.leaves), walker.walk()
                shown[v] += <u128>weight[j] * (found.aa_b + found.bb_a + found.aa_bb)
                quartets = sizes.a * sizes.b * sizes.c * sizes.d
                for i in range(3 if quartets else 0):
                    shares[3 * v + i] += weight[j] * (
                        (<u128>found.pairing[i] << SHARE_BITS) // quartets
                    )
    return as_ints(shown, tree.m + 1), as_ints(shares, 3 * tree.m)
