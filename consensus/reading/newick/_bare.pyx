"""The parser's fast path: a tree of only brackets, commas and labels that are known.

Bootstrap replicates are like that. Byte by byte, their time goes to branches that the
processor cannot predict. Here eight bytes are judged at once, in plain 64-bit arithmetic,
and brackets are pushed and popped eight at a time, of which only the real ones count.
A known label has passed the grammar before. Whatever else is met is left to `_newick`.
"""

from libc.string cimport memcpy, memset

from consensus.reading.newick._labels cimport find
from consensus.trees._arrays cimport u64

cdef extern from *:
    """
    #if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    #define first_byte_highest(word) __builtin_bswap64(word)
    #else
    #define first_byte_highest(word) (word)
    #endif
    #define FIRST 0x8000000000000000ULL
    #define EACH 0x0101010101010101ULL
    """
    const u64 FIRST
    const u64 EACH  # times a byte, that byte in each place
    u64 first_byte_highest(u64 word) nogil
    int leading_zeros "__builtin_clzll"(u64 word) nogil
    int trailing_zeros "__builtin_ctzll"(u64 word) nogil


cdef inline u64 word_at(const u8* text) noexcept nogil:
    cdef u64 word
    memcpy(&word, text, 8)
    return first_byte_highest(word)


cdef inline u64 commas(const u8* text) noexcept nogil:
    """A bit for each of 64 bytes, the first highest."""
    cdef u64 found = 0, x
    cdef int i
    for i in range(8):
        x = word_at(text + 8 * i) ^ (EACH * c',')
        x = ~(((x & (EACH * 127)) + EACH * 127) | x) & (EACH * 128)  # where x is 0
        found = found << 8 | (x >> 7) * 0x0102040810204080ULL >> 56
    return found


cdef bint parse_bare(
    const u8* source, i64 size, Labels labels, TreeView* tree, i32* stack, u8* scratch
) noexcept nogil:
    """False if the text is not such a tree. Each array needs `size` + MARGIN entries."""
    cdef u8* text = scratch + 8
    cdef i64 i = 0
    # A look at the first leaf turns away most other trees.
    while i < size and source[i] not in b",:[":
        i += 1
    if i == size or source[i] != c',':
        return False
    # With margins, and a comma at its end, no read needs a bound.
    memset(scratch, 0, 8)
    memcpy(text, source, size)
    memset(text + size, c',', 64)
    cdef i32* leaves = tree.leaves
    cdef i32* start = tree.start
    cdef i32* stop = tree.stop
    cdef i32* bottom = stack + size + 8
    cdef i32* top = bottom  # the first leaf of each open bracket; it grows downwards
    cdef i32 n = 0, m = 0, run, j
    cdef i64 block = -64, comma = -1, begin, end
    cdef u64 waiting = 0, tail
    while comma < size:
        # Between two commas stand opening brackets, a label and closing brackets.
        while waiting == 0:
            block += 64
            waiting = commas(text + block)
        begin, run = comma + 1, leading_zeros(waiting)
        end = comma = block + run
        waiting ^= FIRST >> run
        run = 7
        while run == 7:
            run = leading_zeros(word_at(text + begin) ^ (EACH * c'(') | 1) >> 3
            for j in range(8):
                top[j - 8] = n
            top -= run
            begin += run
        if top == bottom:
            return False
        n += 1
        run = 7
        while run == 7:
            run = trailing_zeros(word_at(text + end - 8) ^ (EACH * c')') | FIRST) >> 3
            if run > bottom - top:
                return False
            memcpy(start + m, top, 8 * sizeof(i32))
            for j in range(8):
                stop[m + j] = n
            top += run
            m += run
            end -= run
        if end == begin or (top == bottom) != (comma == size):
            return False
        tail = word_at(text + end - 8) & <u64>(-1) >> 8 * max(8 - (end - begin), 0)
        leaves[n - 1] = find(labels, text + begin, <i32>(end - begin), tail)
        if leaves[n - 1] < 0:
            return False
    tree.n, tree.m = n, m
    return True
