"""Applying taxon_pattern in O(1) per byte, where every tree brings new labels.

A label's shape has one byte for all those that the pattern cannot tell apart, so labels
of one shape are cut at the same places. Python sees each shape and each cut name once.
"""

cimport cython

from consensus.reading.newick._labels cimport Label, tail_of

cdef enum:
    LONGEST = 1024  # longer labels are left to Python
    KEPT_SHAPES = 1 << 18


@cython.final
cdef class Cutter:
    def __cinit__(self, pattern, i32 taxa):
        self.pattern, self.taxa = pattern, taxa
        self.like[:] = list(pattern.like)
        self.shapes, self.cuts = Labels(), Labels()

    cdef int resolve(self, Labels leaves) except -1 nogil:
        """Give the new labels their taxa. Returns 0 if they must be read the long way."""
        cdef Label* label
        cdef const u8* text
        cdef i32 i, places, size
        if not self.find_shapes(leaves):
            return 0
        for i in range(leaves.resolved, leaves.count):
            label = leaves.labels + i
            places = self.shapes.labels[label.taxon].taxon
            if places < 0:
                return 0
            text, size = leaves.pool + label.offset + places // LONGEST, places % LONGEST
            label.taxon = self.cuts.intern(text, size, tail_of(text, 0, size))
            if label.taxon < 0:
                return 0
        if self.cuts.has_new():
            with gil:
                self.cuts.resolve(self.pattern.taxa(self.cuts.new_texts()), self.taxa)
        for i in range(leaves.resolved, leaves.count):
            leaves.labels[i].taxon = self.cuts.labels[leaves.labels[i].taxon].taxon
        leaves.resolved = leaves.count
        return 1

    cdef int find_shapes(self, Labels leaves) except -1 nogil:
        """Put its shape's number in place of each new label's taxon. A shape has in that
        place where its cut begins, times LONGEST, plus the cut's size; or -1."""
        cdef u8[LONGEST] shape
        cdef Label* label
        cdef i32 i, p
        if self.shapes.count > KEPT_SHAPES:
            self.shapes.clear()
        for i in range(leaves.resolved, leaves.count):
            label = leaves.labels + i
            if label.length >= LONGEST:
                return 0
            for p in range(label.length):
                shape[p] = self.like[leaves.pool[label.offset + p]]
            label.taxon = self.shapes.intern(
                shape, label.length, tail_of(shape, 0, label.length)
            )
            if label.taxon < 0:
                return 0
        if self.shapes.has_new():
            with gil:
                self.cut_shapes()
        return 1

    cdef cut_shapes(self):
        cuts = map(self.pattern.cut, self.shapes.new_texts())
        places = [cut[0] * LONGEST + cut[1] if cut else -1 for cut in cuts]
        self.shapes.resolve(places, LONGEST * LONGEST)
