"""The parser's fast path: a tree of only brackets, commas and labels that are known.

Bootstrap replicates are like that. Byte by byte, their time goes to branches that the
processor cannot predict. Here eight bytes are judged at once, in plain 64-bit arithmetic,
and brackets are pushed and popped eight at a time, of which only the real ones count.
A known label has passed the grammar before. Whatever else is met is left to `_newick`.
"""

from libc.string cimport memcpy

from consensus.reading._labels cimport find
from consensus.trees._arrays cimport u64

cdef extern from *:
    """
    #if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    #define first_byte_highest(word) __builtin_bswap64(word)
    #else
    #define first_byte_highest(word) (word)
    #endif
    #define EACH 0x0101010101010101ULL
    """
    const u64 EACH  # times a byte, that byte in each place
    u64 first_byte_highest(u64 word) nogil
    int leading_zeros "__builtin_clzll"(u64 word) nogil


cdef inline u64 word_at(const u8* text, i64 i, i64 size) noexcept nogil:
    """Eight bytes, with zeros beyond the end."""
    cdef u64 word = 0
    if i + 8 <= size:
        memcpy(&word, text + i, 8)
    else:
        memcpy(&word, text + i, size - i)
    return first_byte_highest(word)


cdef inline i32 run_of(u8 byte, u64 word) noexcept nogil:
    """How often the word starts with this byte, up to 7."""
    return leading_zeros(word ^ (EACH * byte) | 1) >> 3


cdef inline i32 name_bytes(u64 word) noexcept nogil:
    """How many bytes come before one up to `,`, as `)` and blanks are, up to 7."""
    cdef u64 above = ((word & (EACH * 127)) + EACH * (127 - c',')) | word
    return leading_zeros(~above & (EACH * 128) | 1) >> 3


cdef bint parse_bare(
    const u8* text, i64 size, Labels labels, TreeView* tree, i32* stack
) noexcept nogil:
    """False if the text is not such a tree. Each array needs `size` + 16 entries."""
    cdef i32* leaves = tree.leaves
    cdef i32* start = tree.start
    cdef i32* stop = tree.stop
    cdef i32* bottom = stack + size + 8
    cdef i32* top = bottom  # the first leaf of each open bracket; it grows downwards
    cdef i32 n = 0, m = 0, run, j
    cdef i64 i = 0, begin
    cdef u64 word
    while True:
        run = 7
        while run == 7:
            run = run_of(c'(', word_at(text, i, size))
            for j in range(8):
                top[j - 8] = n
            top -= run
            i += run
        begin, word = i, word_at(text, i, size)
        run = name_bytes(word)
        i += run
        if run == 0 or top == bottom:
            return False
        word >>= 64 - 8 * run
        if run == 7:
            while run == 7:
                run = name_bytes(word_at(text, i, size))
                i += run
            if i - begin > 7:
                word = word_at(text, i - 8, size)
        leaves[n] = find(labels, text + begin, <i32>(i - begin), word)
        if leaves[n] < 0:
            return False
        n += 1
        run = 7
        while run == 7:
            run = run_of(c')', word_at(text, i, size))
            if run > bottom - top:
                return False
            memcpy(start + m, top, 8 * sizeof(i32))
            for j in range(8):
                stop[m + j] = n
            top += run
            m += run
            i += run
        if top == bottom or i == size or text[i] != c',':
            tree.n, tree.m = n, m
            return top == bottom and i == size
        i += 1
