cimport cython
from libc.string cimport memcmp, memcpy

from consensus.trees._arrays cimport i32, i64, u8, u64

# What a label may stand for, other than a taxon.
cpdef enum Unused:
    PRUNED = -1
    UNKNOWN = -2
    NO_LEAF = -3  # a one-child node's name that is no tip

cdef struct Label:
    u64 key  # the text itself when it has at most 8 bytes, else a hash
    i64 offset
    i32 length
    i32 taxon


@cython.final
cdef class Labels:
    cdef Label* labels
    cdef i32 count
    cdef i32 resolved
    cdef i32* slots
    cdef int shift
    cdef u8* pool
    cdef i64 pool_used
    cdef i64 pool_size
    cdef i32 intern(self, const u8* text, i32 length, u64 tail) noexcept nogil
    cdef void file(self, i32 label) noexcept nogil
    cdef bint grow(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef bytes text_of(self, i32 label)
    cdef list new_texts(self)
    cdef resolve(self, list taxa, i32 limit)

    cdef inline bint has_new(self) noexcept nogil:
        return self.resolved < self.count


cdef inline u64 mixed(u64 key) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL


cdef inline u64 key_of(const u8* text, i32 length, u64 tail) noexcept nogil:
    """`tail` packs the label's last 8 bytes."""
    cdef u64 word
    cdef i32 i = 0
    while i + 8 < length:
        memcpy(&word, text + i, 8)
        tail = mixed(tail ^ (tail >> 29)) + word
        i += 8
    return tail


cdef inline i32 find(Labels self, const u8* text, i32 length, u64 tail) noexcept nogil:
    """The label's number, or -1."""
    cdef u64 key = key_of(text, length, tail), slot = mixed(key) >> self.shift
    cdef Label* label
    while self.slots[slot]:
        label = self.labels + self.slots[slot] - 1
        if label.key == key and label.length == length:
            if length <= 8 or memcmp(self.pool + label.offset, text, length) == 0:
                return self.slots[slot] - 1
        slot = (slot + 1) & (<u64>(-1) >> self.shift)
    return -1


cdef inline u64 tail_of(const u8* text, i64 i, i64 end) noexcept nogil:
    cdef u64 tail = 0
    i = max(i, end - 8)
    while i < end:
        tail = tail << 8 | text[i]
        i += 1
    return tail
