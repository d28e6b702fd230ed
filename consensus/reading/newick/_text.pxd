from libc.string cimport memchr

from consensus.trees._arrays cimport i64, u8


cdef inline bint is_blank(u8 c) noexcept nogil:
    return c == 32 or 9 <= c <= 13


cdef inline bint is_digit(u8 c) noexcept nogil:
    return 48 <= c <= 57


cdef inline bint is_quote(u8 c) noexcept nogil:
    return c == c"'" or c == c'"'


cdef inline bint is_letter(u8 c) noexcept nogil:
    return c'a' <= (c | 32) <= c'z'


cdef inline i64 after_comment(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after the comment that opens at i, or -1. Comments nest."""
    cdef i64 depth = 0
    cdef const u8* close = <const u8*>memchr(text + i, c']', end - i) if i < end else NULL
    if close == NULL:
        return -1
    if close > text + i and not memchr(text + i + 1, c'[', close - text - i - 1):
        return close - text + 1
    while i < end:
        depth += (text[i] == c'[') - (text[i] == c']')
        i += 1
        if depth == 0:
            return i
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
