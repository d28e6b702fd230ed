from libc.string cimport memchr

from consensus.trees._arrays cimport i64, u8

cdef extern from *:
    """
    #include <string.h>
    typedef unsigned char sixteen __attribute__((vector_size(16)));

    static inline int is_plain(const unsigned char *text, long long size, long long room) {
        const sixteen place = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        sixteen bytes, found = {0}, quotes = {0};
        unsigned long long halves[2];
        if (room < size + 16) return 0;
        for (; size > 0; size -= 16, text += 16) {
            memcpy(&bytes, text, 16);
            if (size < 16) bytes &= (sixteen)(place < (unsigned char)size);
            found |= (sixteen)((bytes == 91) | (bytes == 39) | (bytes == 92));
            quotes ^= (sixteen)(bytes == 34);
        }
        memcpy(halves, &found, 16);
        if (halves[0] | halves[1]) return 0;
        memcpy(halves, &quotes, 16);
        return !__builtin_parityll((halves[0] ^ halves[1]) & 0x0101010101010101ULL);
    }
    """
    # Whether the text surely has no `[`, apostrophe or backslash, and its double quotes
    # are in pairs. It looks at sixteen bytes at a time, and at no more than `room`.
    bint is_plain(const u8* text, i64 size, i64 room) noexcept nogil


cdef inline bint is_blank(u8 c) noexcept nogil:
    return c == 32 or 9 <= c <= 13


cdef inline bint is_digit(u8 c) noexcept nogil:
    return 48 <= c <= 57


cdef inline bint is_quote(u8 c) noexcept nogil:
    return c == c"'" or c == c'"'


cdef inline bint is_letter(u8 c) noexcept nogil:
    return c'a' <= (c | 32) <= c'z'


cdef inline i64 after_comment(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after the comment that opens at i, or -1.

    Comments nest. In an annotation, `[&...]`, a quoted value may hold any bracket.
    """
    cdef i64 depth = 0, first = i + 1
    cdef const u8* close = <const u8*>memchr(text + i, c']', end - i) if i < end else NULL
    if close == NULL:
        return -1
    if close > text + i and is_plain(text + first, close - text - first, end - first):
        return close - text + 1
    while is_blank(text[first]):
        first += 1
    while i < end:
        depth += (text[i] == c'[') - (text[i] == c']')
        if is_quote(text[i]) and text[first] == c'&' and text[i - 1] in b"=,{& ":
            i = after_value(text, i, end)
        else:
            i += 1
        if depth == 0:
            return i
    return -1


cdef inline i64 after_value(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after the quoted value at i, or after a quote that opens none."""
    cdef i64 after = after_quoted(text, i, end), following = after
    if after < 0 or memchr(text + i, 10, after - i):
        return i + 1
    while following < end and is_blank(text[following]):
        following += 1
    return after if following < end and text[following] in b",]}:=" else i + 1


cdef inline i64 value_of(const u8* text, i64 i, i64 end, const char* key) noexcept nogil:
    """Where the value of `key` (lower case) begins in these annotations, or -1."""
    cdef i64 after
    while i < end:
        i += 1
        if text[i - 1] not in b"&,":
            continue
        while i < end and is_blank(text[i]):
            i += 1
        after = after_word(text, i, end, key)
        while 0 <= after < end and is_blank(text[after]):
            after += 1
        if 0 <= after < end and text[after] == c'=':
            after += 1
            while after < end and (is_blank(text[after]) or is_quote(text[after])):
                after += 1
            return after
    return -1


cdef inline i64 after_quoted(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after the quoted word that opens at i, or -1."""
    cdef u8 quote = text[i]
    i += 1
    while i < end:
        i += 1
        if text[i - 1] != quote:
            continue
        if i < end and text[i] == quote:
            i += 1
            if text[i - 3] == c'\\' and may_end_word(text, i, end):
                return i
        elif text[i - 2] != c'\\' or may_end_word(text, i, end):
            return i
    return -1


cdef inline bint may_end_word(const u8* text, i64 i, i64 end) noexcept nogil:
    """A quote after a backslash is part of the word, unless what follows shows its end."""
    cdef i64 begin = i
    while i < end and (text[i] == 32 or text[i] == 9):
        i += 1
    if i == end or text[i] in b"(),:;[=\r\n":
        return True
    return i > begin and (is_quote(text[i]) or is_digit(text[i]))


cdef inline i64 after_word(
    const u8* text, i64 i, i64 end, const char* word
) noexcept nogil:
    """The offset after `word` (lower case) if it stands whole at i, in any case, or -1."""
    while word[0]:
        if i == end or (text[i] | 32 if is_letter(text[i]) else text[i]) != <u8>word[0]:
            return -1
        i += 1
        word += 1
    if i < end and (is_letter(text[i]) or is_digit(text[i]) or text[i] == c'_'):
        return -1
    return i
