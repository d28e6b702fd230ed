"""Numbering leaf labels as they are typed, so that each is decoded only once."""

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, memcpy, memset

cdef u64 MIX = 0x9E3779B97F4A7C15ULL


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
        cdef u64 key = tail, word, slot, mask = <u64>(-1) >> self.shift
        cdef i32 i = 0, found
        cdef Label* label
        cdef void* block
        while i + 8 < length:
            memcpy(&word, text + i, 8)
            key = (key ^ (key >> 29)) * MIX + word
            i += 8
        slot = (key * MIX) >> self.shift
        while self.slots[slot]:
            found = self.slots[slot] - 1
            label = self.labels + found
            if label.key == key and label.length == length:
                if length <= 8 or memcmp(self.pool + label.offset, text, length) == 0:
                    return found
            slot = (slot + 1) & mask
        if <u64>self.count >= mask // 8:
            return self.intern(text, length, tail) if self.grow() else -1
        if self.pool_used + length > self.pool_size:
            block = realloc(self.pool, 2 * self.pool_size + length)
            if block == NULL:
                return -1
            self.pool = <u8*>block
            self.pool_size = 2 * self.pool_size + length
        memcpy(self.pool + self.pool_used, text, length)
        self.labels[self.count] = Label(key, self.pool_used, length, -1)
        self.pool_used += length
        self.count += 1
        self.slots[slot] = self.count
        return self.count - 1

    cdef bint grow(self) noexcept nogil:
        """Double the slots. They stay sparse, so a look-up rarely probes twice."""
        cdef u64 capacity = <u64>1 << (65 - self.shift), slot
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
            slot = (self.labels[i].key * MIX) >> self.shift
            while self.slots[slot]:
                slot = (slot + 1) & (capacity - 1)
            self.slots[slot] = i + 1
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
