"""Numbering leaf labels as they are typed, so that each is decoded only once."""

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memset


@cython.final
cdef class Labels:
    def __cinit__(self):
        self.shift = 64 - 7
        if not self.grow():
            raise MemoryError

    def __dealloc__(self):
        free(self.labels)
        free(self.slots)
        free(self.pool)

    cdef i32 intern(self, const u8* text, i32 length, u64 tail) noexcept nogil:
        """The label's number, or -1 without memory. `tail` packs its last 8 bytes."""
        cdef i32 found = find(self, text, length, tail)
        cdef void* block
        if found >= 0:
            return found
        if <u64>self.count >= (<u64>(-1) >> self.shift) // 8 and not self.grow():
            return -1
        if self.pool_used + length > self.pool_size:
            block = realloc(self.pool, 2 * self.pool_size + length)
            if block == NULL:
                return -1
            self.pool = <u8*>block
            self.pool_size = 2 * self.pool_size + length
        memcpy(self.pool + self.pool_used, text, length)
        self.labels[self.count] = Label(
            key_of(text, length, tail), self.pool_used, length, -1
        )
        self.pool_used += length
        self.file(self.count)
        self.count += 1
        return self.count - 1

    cdef void file(self, i32 label) noexcept nogil:
        cdef u64 slot = mixed(self.labels[label].key) >> self.shift
        while self.slots[slot]:
            slot = (slot + 1) & (<u64>(-1) >> self.shift)
        self.slots[slot] = label + 1

    cdef bint grow(self) noexcept nogil:
        """Double the slots. They stay sparse, so a look-up rarely probes twice."""
        cdef u64 capacity = <u64>1 << (65 - self.shift)
        cdef void* block = realloc(self.labels, capacity // 8 * sizeof(Label))
        cdef i32 i
        if block == NULL:
            return False
        self.labels = <Label*>block
        block = calloc(capacity, sizeof(i32))
        if block == NULL:
            return False
        free(self.slots)
        self.slots = <i32*>block
        self.shift -= 1
        for i in range(self.count):
            self.file(i)
        return True

    cdef void clear(self) noexcept nogil:
        memset(self.slots, 0, sizeof(i32) << (64 - self.shift))
        self.count = self.resolved = self.pool_used = 0

    cdef bytes text_of(self, i32 label):
        cdef Label* entry = self.labels + label
        return self.pool[entry.offset : entry.offset + entry.length]

    cdef list new_texts(self):
        """The labels that have no taxon yet."""
        cdef i32 label
        return [self.text_of(label) for label in range(self.resolved, self.count)]

    cdef resolve(self, list taxa, i32 limit):
        """Give them these taxa, and UNKNOWN in place of one that is not below `limit`."""
        cdef i32 label, taxon
        for label in range(self.resolved, self.count):
            taxon = taxa[label - self.resolved]
            self.labels[label].taxon = taxon if taxon < limit else UNKNOWN
        self.resolved = self.count
