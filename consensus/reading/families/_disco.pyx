"""DISCO: root a gene family, and cut it at its duplications.

Only the number of species on each side of each edge is needed, never their sets: children
share a species if their numbers add up to more than their parent's. So a family of n
leaves takes O(n log n), and the leaves below each polytomy that is a duplication.

Nodes are the leaves by position, the clusters in postorder, the top, and the new root.
"""

cimport cython
from libc.math cimport NAN, fmax, isnan
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from consensus.reading.newick._numbers cimport plus
from consensus.trees._arrays cimport (
    Arena,
    ForestView,
    TreeView,
    doubles,
    forest_view,
    i32,
    i64,
    int64s,
    tree_at,
    u64,
)
from consensus.trees._mixing cimport mixed

# The subtree at one end of an edge.
cdef struct Side:
    i32 species
    i32 first  # its leaves follow each other, around the ring of all
    i32 leaves
    i32 cost  # the duplications and losses at its top node; 0 for a speciation
    u64 shape  # a fingerprint of its names and branching, which breaks ties
    u64 values  # one of its lengths and supports too, for those that remain

cdef struct Node:
    i32 parent
    i32 child  # the first, or -1
    i32 sibling  # the next, or -1
    double length  # of the edge above
    double support
    Side below
    Side above
    i32 joined  # towards the highest ancestor whose leaves were all seen
    i32 only_here  # the species with no leaf outside
    i64 flipped  # what a root above this node adds to the cost of its ancestors
    i32 left  # the leaves that are not cut off

cdef struct Species:
    i64 stamp
    i32 first
    i32 last

cdef struct Child:
    i32 node
    i32 left
    Side side


@cython.final
cdef class Disco:
    """`names` are the taxa as Newick labels, and `keys` their fingerprints."""

    cdef readonly i64 duplications, too_small
    cdef list names
    cdef object keys
    cdef i64* key
    cdef i32 fewest, top
    cdef Arena arena
    cdef TreeView tree
    cdef Node* nodes
    cdef Species* species
    cdef Child* children
    cdef i32* order
    cdef i32* with_size  # how many of a node's neighbours have that many species
    cdef i64 stamp, most_leaves

    def __cinit__(self, list names, keys, i64 most_leaves, i32 fewest_species):
        cdef i64 i, room = 2 * most_leaves + 2
        self.names, self.keys, self.key = names, keys, int64s(keys)
        self.fewest, self.most_leaves, self.arena = fewest_species, most_leaves, Arena()
        self.nodes = <Node*>self.arena.take(room, sizeof(Node))
        self.species = <Species*>self.arena.take(len(names), sizeof(Species))
        self.children = <Child*>self.arena.take(room, sizeof(Child))
        self.order, self.with_size = self.arena.ints(room), self.arena.ints(room)
        for i in range(room):
            self.with_size[i] = 0
        for i in range(len(names)):
            self.species[i].stamp = 0

    def genes(self, families, leaf_length, length, support):
        """Each unrooted family's genes as Newick, in an order of their own."""
        cdef ForestView forest = forest_view(families)
        cdef double* leaf_lengths = doubles(leaf_length)
        cdef double* lengths = doubles(length)
        cdef double* supports = doubles(support)
        cdef i64 j
        result = []
        for j in range(forest.k):
            self.tree = tree_at(&forest, j)
            if self.tree.n > self.most_leaves:
                raise ValueError("a family has more leaves than there is room for")
            if self.tree.n < 3:
                self.too_small += 1
                self.duplications += (
                    self.tree.n == 2 and self.tree.leaves[0] == self.tree.leaves[1]
                )
                result.append([])
                continue
            self.link(
                leaf_lengths + forest.leaf_offset[j],
                lengths + forest.offset[j],
                supports + forest.offset[j],
            )
            self.count_species()
            self.describe_sides()
            self.root_above(self.best_root())
            result.append([gene[-1] for gene in sorted(self.cut(), reverse=True)])
        return result

    cdef void link(self, double* leaf_length, double* length, double* support) noexcept:
        cdef TreeView tree = self.tree
        cdef Node* nodes = self.nodes
        cdef i32 p, v = 0, x, depth = 0
        self.top = tree.n + tree.m
        for x in range(self.top + 2):
            nodes[x].child, nodes[x].joined, nodes[x].only_here = -1, x, 0
            nodes[x].length = nodes[x].support = NAN
            nodes[x].below = Side(x < tree.n, x if x < tree.n else 0, 1, 0, 0, 0)
        for p in range(tree.n):
            nodes[p].length = leaf_length[p]
            self.order[depth] = p
            depth += 1
            while v < tree.m and tree.stop[v] == p + 1:
                x = tree.n + v
                nodes[x].length, nodes[x].support = length[v], support[v]
                nodes[x].below.first = tree.start[v]
                nodes[x].below.leaves = tree.stop[v] - tree.start[v]
                while depth and nodes[self.order[depth - 1]].below.first >= tree.start[v]:
                    depth -= 1
                    self.adopt(x, self.order[depth])
                self.order[depth] = x
                depth += 1
                v += 1
        for p in range(depth):
            self.adopt(self.top, self.order[p])

    cdef inline void adopt(self, i32 parent, i32 x) noexcept:
        self.nodes[x].parent, self.nodes[x].sibling = parent, self.nodes[parent].child
        self.nodes[parent].child = x

    cdef void count_species(self) noexcept:
        """A leaf counts from itself up to where it meets its species' previous leaf."""
        cdef TreeView tree = self.tree
        cdef Node* nodes = self.nodes
        cdef Species* species
        cdef i32 p, x, v = 0
        self.stamp += 1
        for p in range(tree.n):
            species = self.species + tree.leaves[p]
            if species.stamp == self.stamp:
                nodes[self.meeting(species.last)].below.species -= 1
                nodes[species.first].only_here -= 1
                # `first` is the lowest node above all of its leaves so far.
                if nodes[species.first].below.first + self.leaves_of(species.first) <= p:
                    species.first = self.meeting(species.last)
                species.last = p
            else:
                species[0] = Species(self.stamp, p, p)
            nodes[species.first].only_here += 1
            while v < tree.m and tree.stop[v] == p + 1:
                x = nodes[tree.n + v].child
                while x >= 0:
                    nodes[x].joined, x = tree.n + v, nodes[x].sibling
                v += 1
        for x in range(self.top):
            nodes[nodes[x].parent].below.species += nodes[x].below.species
            nodes[nodes[x].parent].only_here += nodes[x].only_here

    cdef inline i32 leaves_of(self, i32 x) noexcept:
        return self.tree.n if x == self.top else self.nodes[x].below.leaves

    cdef i32 meeting(self, i32 x) noexcept:
        """The common ancestor of an earlier leaf and the one that is being counted."""
        cdef Node* nodes = self.nodes
        while nodes[x].joined != x:
            nodes[x].joined = nodes[nodes[x].joined].joined
            x = nodes[x].joined
        return nodes[x].parent

    cdef void describe_sides(self) noexcept:
        cdef Node* nodes = self.nodes
        cdef Side* below
        cdef i32 x, n = self.tree.n, everywhere = nodes[self.top].below.species
        for x in range(self.top):
            below = &nodes[x].below
            nodes[x].above = Side(
                everywhere - nodes[x].only_here,
                below.first + below.leaves,
                n - below.leaves,
                0,
                0,
                0,
            )
            if x < n:
                below.shape = below.values = mixed(self.key[self.tree.leaves[x]])
        for x in range(n, self.top):
            self.describe(x, False)
        for x in range(self.top, n - 1, -1):
            self.describe(x, True)

    cdef void describe(self, i32 x, bint upwards) noexcept:
        """The side with x at its top: that below x, or those above its children."""
        cdef Node* nodes = self.nodes
        cdef Node* node
        cdef Side* side
        cdef i32 i, count = 0, c = nodes[x].child
        cdef i64 species = 0
        cdef u64 shape = 0, values = 0
        if upwards and x != self.top:
            self.children[0] = Child(x, 0, nodes[x].above)
            count = 1
        while c >= 0:
            self.children[count] = Child(c, 0, nodes[c].below)
            count, c = count + 1, nodes[c].sibling
        for i in range(count):
            side, node = &self.children[i].side, nodes + self.children[i].node
            side.values = mixed(mixed(side.values + bits(node.length)) + bits(node.support))
            species += side.species
            shape += side.shape
            values += side.values
            self.with_size[side.species] += 1
        if not upwards:
            self.finish(&nodes[x].below, count, species, shape, values)
        for i in range(x != self.top, count if upwards else 0):
            side = &self.children[i].side
            self.with_size[side.species] -= 1
            self.finish(
                &nodes[self.children[i].node].above,
                count - 1,
                species - side.species,
                shape - side.shape,
                values - side.values,
            )
            self.with_size[side.species] += 1
        for i in range(count):
            self.with_size[self.children[i].side.species] = 0

    cdef void finish(
        self, Side* side, i32 children, i64 species, u64 shape, u64 values
    ) noexcept:
        """From the sums over its children. Each that lacks a species is one loss."""
        if species > side.species:
            side.cost = 1 + children - self.with_size[side.species]
        side.shape, side.values = mixed(shape), mixed(values)

    cdef Side at_root(self, i32 x) noexcept:
        """The whole family, rooted above x."""
        cdef Side a = self.nodes[x].below, b = self.nodes[x].above
        cdef i32 species = self.nodes[self.top].below.species, cost = 0
        if a.species + b.species > species:
            cost = 1 + (a.species < species) + (b.species < species)
        return Side(species, 0, self.tree.n, cost, a.shape + b.shape, a.values + b.values)

    cdef i32 best_root(self) noexcept:
        cdef Node* nodes = self.nodes
        cdef Node* parent
        cdef Side side, chosen = self.at_root(0)
        cdef i32 x, best = -1
        cdef i64 cost, least = 0
        nodes[self.top].flipped = 0
        for x in range(self.top - 1, -1, -1):
            parent, side = nodes + nodes[x].parent, self.at_root(x)
            nodes[x].flipped = parent.flipped + nodes[x].above.cost - parent.below.cost
            cost = nodes[x].flipped + side.cost
            if best < 0 or cost < least or cost == least and by_names(&side, &chosen) < 0:
                best, least, chosen = x, cost, side
        return best

    cdef void root_above(self, i32 x) noexcept:
        """From here on, `below` is each node's subtree under the new root."""
        cdef Node* nodes = self.nodes
        cdef i32 root = self.top + 1, lower = root, v = nodes[x].parent, upper
        cdef Node before = nodes[x], own
        nodes[root].below = self.at_root(x)
        before.length = NAN  # x has all of the root edge's
        nodes[x].parent = root
        while lower != self.top:
            own, upper = nodes[v], nodes[v].parent
            nodes[v].parent, nodes[v].below = lower, before.above
            nodes[v].length, nodes[v].support = before.length, before.support
            before, lower, v = own, v, upper
        for v in range(root + 1):
            nodes[v].child = -1
        for v in range(root):
            self.adopt(nodes[v].parent, v)

    cdef list cut(self):
        """From the tips down. Returns the genes, each after what it is sorted by."""
        cdef Node* nodes = self.nodes
        cdef i32 i, k, x, c, count, size = 1
        genes = []
        self.order[0] = self.top + 1
        for i in range(self.top + 2):
            c = nodes[self.order[i]].child
            while c >= 0:
                self.order[size] = c
                size, c = size + 1, nodes[c].sibling
        for i in range(size - 1, -1, -1):
            x, count = self.order[i], 0
            c, nodes[x].child, nodes[x].left = nodes[x].child, -1, x < self.tree.n
            while c >= 0:
                self.children[count] = Child(c, nodes[c].left, nodes[c].below)
                count, c = count + 1, nodes[c].sibling
            if nodes[x].below.cost:
                self.duplications += 1
                self.stamp += 1
                qsort(self.children, count, sizeof(Child), largest_first)
            for k in range(count):
                c = self.children[k].node
                if nodes[x].below.cost and (k if count == 2 else not self.fits(c)):
                    self.emit(c, genes)
                else:
                    self.adopt(x, c)
                    nodes[x].left += nodes[c].left
        self.emit(self.top + 1, genes)
        return genes

    cdef bint fits(self, i32 x) noexcept:
        """Whether x has no species of its siblings that stay. If so, it stays too."""
        cdef Side side = self.nodes[x].below
        cdef i32 p, n = self.tree.n
        for p in range(side.first, side.first + side.leaves):
            if self.species[self.tree.leaves[p % n]].stamp == self.stamp:
                return False
        for p in range(side.first, side.first + side.leaves):
            self.species[self.tree.leaves[p % n]].stamp = self.stamp
        return True

    cdef emit(self, i32 x, list genes):
        """Write what is left below x. Edges in a row are joined as the reader does."""
        cdef Node* nodes = self.nodes
        cdef Node* node
        cdef i32 v
        if nodes[x].left < self.fewest:
            self.too_small += 1
            return
        parts, pending = [], [x]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                parts.append(item)
                continue
            v = item
            length, support = nodes[v].length, nodes[v].support
            while nodes[v].child >= 0 and nodes[nodes[v].child].sibling < 0:
                v = nodes[v].child
                length = plus(length, nodes[v].length)
                support = fmax(support, nodes[v].support)
            node, edge = nodes + v, "" if isnan(length) else f":{length!r}"
            if node.child < 0:
                parts += (self.names[self.tree.leaves[v]], edge)
                continue
            label = "" if isnan(support) else repr(support)
            pending.append(f"){label}{edge}" if parts else ");")
            parts.append("(")
            v = node.child
            while v >= 0:
                pending += (v, ",")
                v = nodes[v].sibling
            pending.pop()
        node = nodes + x
        genes.append((node.left, node.below.shape, node.below.values, "".join(parts)))


cdef int largest_first(const void* a, const void* b) noexcept nogil:
    cdef Child* x = <Child*>a
    cdef Child* y = <Child*>b
    return y.side.species - x.side.species or y.left - x.left or by_names(&x.side, &y.side)


cdef inline int by_names(Side* a, Side* b) noexcept nogil:
    if a.shape != b.shape:
        return -1 if a.shape < b.shape else 1
    return (a.values > b.values) - (a.values < b.values)


cdef inline u64 bits(double value) noexcept nogil:
    """In single precision, so that the order in which edges were joined does not show."""
    cdef float single = 0 if isnan(value) else <float>value
    cdef i32 result
    memcpy(&result, &single, sizeof(float))
    return <u64>result
