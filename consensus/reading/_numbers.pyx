"""Branch lengths and support values, read the same in every locale."""

from libc.math cimport NAN, isinf, powl

from consensus.reading._text cimport after_word, is_blank, is_digit, is_quote
from consensus.trees._arrays cimport u64

cdef double[23] TENS
TENS[:] = [float(10**power) for power in range(23)]

ctypedef const char* Key
cdef Key[7] SUPPORT_KEYS
SUPPORT_KEYS[:] = [
    b"posterior", b"prob", b"support", b"bootstrap", b"b", b"label", b"pp1"
]


cdef i64 read_number(const u8* text, i64 i, i64 end, double* value) noexcept nogil:
    """The offset after the finite decimal number at i, or -1.

    Correctly rounded up to 15 significant digits, and to the last bit or two beyond.
    """
    cdef u64 digits = 0
    cdef i64 power = 0, exponent = 0, first, seen
    cdef bint negative = False, shrinks = False
    if i < end and (text[i] == c'-' or text[i] == c'+'):
        negative = text[i] == c'-'
        i += 1
    first = i
    while i < end and is_digit(text[i]):
        if digits < 1000000000000000000ULL:
            digits = digits * 10 + (text[i] - 48)
        else:
            power += 1
        i += 1
    seen = i - first
    if i < end and text[i] == c'.':
        i += 1
        first = i
        while i < end and is_digit(text[i]):
            if digits < 1000000000000000000ULL:
                digits = digits * 10 + (text[i] - 48)
                power -= 1
            i += 1
        seen += i - first
    if seen == 0:
        return -1
    if i < end and (text[i] | 32) == c'e':
        i += 1
        if i < end and (text[i] == c'-' or text[i] == c'+'):
            shrinks = text[i] == c'-'
            i += 1
        first = i
        while i < end and is_digit(text[i]):
            exponent = min(exponent * 10 + (text[i] - 48), <i64>100000)
            i += 1
        if i == first:
            return -1
        power += -exponent if shrinks else exponent
    while digits >> 53 and digits % 10 == 0:
        digits //= 10
        power += 1
    if digits == 0:
        value[0] = 0
    elif not -22 <= power <= 22:
        value[0] = <double>(<long double>digits * powl(10, power))
    elif power >= 0:
        value[0] = <double>digits * TENS[power]
    elif digits >> 53:
        value[0] = <double>(<long double>digits / TENS[-power])
    else:
        value[0] = <double>digits / TENS[-power]
    if negative:
        value[0] = -value[0]
    return -1 if isinf(value[0]) else i


cdef double label_support(const u8* text, i64 i, i64 end) noexcept nogil:
    """The number in a node label, the last one in `95.2/100`, or NaN."""
    cdef double value
    cdef i64 field
    if end - i >= 2 and is_quote(text[i]):
        i += 1
        end -= 1
    if i < end and text[i] == c'[':
        return comment_support(text, i, end)
    if i < end and text[end - 1] == c'%':
        end -= 1
    field = end
    while field > i and text[field - 1] != c'/':
        field -= 1
    return value if read_number(text, field, end, &value) == end else NAN


cdef double comment_support(const u8* text, i64 i, i64 end) noexcept nogil:
    """The support in `[87]` or under one of SUPPORT_KEYS in a comment, or NaN."""
    cdef double value
    cdef i64 after
    cdef int key
    cdef u8 c
    if read_number(text, i + 1, end, &value) == end - 1:
        return value
    while i < end:
        c = text[i]
        i += 1
        if c != c'&' and c != c',' and c != c':' and c != c';' and c != c'[':
            continue
        while i < end and is_blank(text[i]):
            i += 1
        for key in range(7):
            after = after_word(text, i, end, SUPPORT_KEYS[key])
            if 0 <= after < end - 1 and text[after] == c'=':
                after += 1 + is_quote(text[after + 1])
                i = after
                while i < end and (is_digit(text[i]) or text[i] in b"+-./eE"):
                    i += 1
                return label_support(text, after, i)
    return NAN
