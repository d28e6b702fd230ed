"""Branch lengths and support values, read the same in every locale."""

from libc.math cimport NAN, floor, isinf, powl
from libc.string cimport memchr

from consensus.reading.newick._text cimport after_word, is_blank, is_digit, is_quote
from consensus.trees._arrays cimport u64

cdef double[23] TENS
TENS[:] = [float(10**power) for power in range(23)]

ctypedef const char* Key
cdef Key[7] SUPPORT_KEYS
SUPPORT_KEYS[:] = [
    b"posterior", b"prob", b"support", b"bootstrap", b"b", b"label", b"pp1"
]
# As R, C libraries and Windows print what is no number.
cdef Key[5] NO_NUMBERS
NO_NUMBERS[:] = [b"na", b"nan(ind)", b"nan", b"inf", b"infinity"]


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


cdef i64 after_no_length(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after what stands for a length but is none, or -1."""
    cdef const u8* brace
    cdef i64 after
    cdef int word
    if text[i] == c'{':  # a SIMMAP history
        brace = <const u8*>memchr(text + i, c'}', end - i)
        if brace == NULL or memchr(text + i + 1, c'{', brace - text - i - 1):
            return -1
        return brace - text + 1
    i += text[i] == c'-' or text[i] == c'+'
    for word in range(5):
        after = after_word(text, i, end, NO_NUMBERS[word])
        if after >= 0:
            return after
    return -1


cdef i64 after_theta(const u8* text, i64 i, i64 end) noexcept nogil:
    """The offset after BPP's `#0.01`, or -1. With a whole number it is part of a name."""
    cdef double value
    cdef i64 after = read_number(text, i + 1, end, &value) if text[i] == c'#' else -1
    return after if after >= 0 and memchr(text + i, c'.', after - i) else -1


cdef double label_support(const u8* text, i64 i, i64 end, Choice* choice) noexcept nogil:
    """The support in a node label, or NaN."""
    if end - i >= 2 and is_quote(text[i]):
        i += 1
        end -= 1
    if i < end and text[i] == c'[':
        return comment_support(text, i, end, choice)
    return NAN if choice.key else chosen_field(text, i, end, choice)


cdef double comment_support(const u8* text, i64 i, i64 end, Choice* choice) noexcept nogil:
    """The support in `[87]` or under a key in a comment, or NaN."""
    cdef i64 after
    cdef int key
    cdef u8 c
    if not choice.key and i + 1 < end and after_fields(text, i + 1, end) == end - 1:
        return chosen_field(text, i + 1, end - 1, choice)
    while i < end:
        c = text[i]
        i += 1
        if c != c'&' and c != c',' and c != c':' and c != c';' and c != c'[':
            continue
        while i < end and is_blank(text[i]):
            i += 1
        for key in range(1 if choice.key else 7):
            after = after_word(text, i, end, choice.key or SUPPORT_KEYS[key])
            if 0 <= after < end - 1 and text[after] == c'=':
                after += 1 + is_quote(text[after + 1])
                return chosen_field(text, after, after_fields(text, after, end), choice)
    return NAN


cdef i64 after_fields(const u8* text, i64 i, i64 end) noexcept nogil:
    while i < end and (is_digit(text[i]) or text[i] in b"+-./eE"):
        i += 1
    return i


cdef double chosen_field(const u8* text, i64 i, i64 end, Choice* choice) noexcept nogil:
    """One of the numbers in `95.2/100`, or NaN."""
    cdef double value = NAN, before = NAN
    cdef i64 after, fields = 0
    while i <= end and (fields < choice.position or not choice.position):
        after = i
        while after < end and text[after] != c'/':
            after += 1
        before = value
        if read_number(text, i, after, &value) != after - (
            after > i and text[after - 1] == c'%'
        ):
            value = NAN
        fields += 1
        i = after + 1
    if choice.position:
        return value if fields == choice.position else NAN
    # IQ-TREE's SH-aLRT/UFBoot and SH-aLRT/aBayes/UFBoot end in a whole number.
    if fields > 1:
        choice.guesses += fields > 3 or fields == 3 and before > 1 or value > floor(value)
    return value
