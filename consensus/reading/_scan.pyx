"""Finding where trees begin and end, without parsing them."""

import numpy as np

from libc.string cimport memchr, strchr

from consensus.reading._text cimport (
    after_comment,
    after_quoted,
    after_word,
    is_blank,
    is_quote,
)
from consensus.trees._arrays cimport i64, int64s, u8

cpdef enum Layout:
    NEWICK
    NEXUS
    TNT
    TABLE

cpdef enum Kind:
    COMMAND  # a NEXUS statement that is no tree
    UNMARKED
    ROOTED
    UNROOTED

cdef struct Row:
    i64 begin
    i64 end
    i64 kind
    i64 weight_begin  # the text of a [&W] comment, or -1
    i64 weight_end
    i64 name_begin  # the tree's own name, which may be empty
    i64 name_end

cdef enum:
    BATCH = 16384


cdef inline bint opens_quote(const u8* text, i64 i, i64 begin) noexcept nogil:
    """An apostrophe inside a word, as in 5'UTR, opens nothing."""
    return is_quote(text[i]) and (
        i == begin or is_blank(text[i - 1]) or strchr(b"(),:=]", text[i - 1]) != NULL
    )


cdef i64 statement_end(const u8* text, i64 begin, i64 end, u8 also) noexcept nogil:
    """The first `;` or `also` outside quotes and comments, or -1."""
    cdef const u8* found = <const u8*>memchr(text + begin, c';', end - begin)
    cdef i64 i = begin
    cdef size_t length
    if found == NULL and also == c';':
        return -1
    if also == c';':
        length = found - text - begin
        if not (
            memchr(text + begin, c'[', length)
            or memchr(text + begin, c"'", length)
            or memchr(text + begin, c'"', length)
        ):
            return found - text
    while 0 <= i < end:
        if text[i] == c';' or text[i] == also:
            return i
        if text[i] == c'[':
            i = after_comment(text, i, end)
        elif opens_quote(text, i, begin):
            i = after_quoted(text, i, end)
        else:
            i += 1
    return -1


cdef i64 line_end(const u8* text, i64 i, i64 end) noexcept nogil:
    while i < end:
        if text[i] == 10 or text[i] == 13:
            return i
        i += 1
    return -1


cdef i64 read_marks(const u8* text, i64 i, Row* row) noexcept nogil:
    """Skip blanks and comments, noting [&R], [&U] and [&W ...]."""
    cdef i64 after, word
    while i < row.end:
        if is_blank(text[i]):
            i += 1
        elif text[i] == 0xEF and i + 2 < row.end and text[i + 1] == 0xBB:
            i += 3  # a byte-order mark, as joined files have in the middle
        elif text[i] == c'[':
            after = after_comment(text, i, row.end)
            if after < 0:
                break
            i += 1
            while is_blank(text[i]):
                i += 1
            if text[i] == c'&':
                read_mark(text, i + 1, after - 1, row)
            i = after
        else:
            word = after_word(text, i, row.end, b"#nexus")
            if word < 0:
                break
            i = word
    return i


cdef void read_mark(const u8* text, i64 i, i64 end, Row* row) noexcept nogil:
    cdef u8 letter = text[i] | 32
    while is_blank(text[end - 1]):
        end -= 1
    if end == i + 1 and letter == c'r':
        row.kind = ROOTED
    elif end == i + 1 and letter == c'u':
        row.kind = UNROOTED
    elif letter == c'w' and (
        end == i + 1
        or is_blank(text[i + 1])
        or strchr(b"=+-.0123456789", text[i + 1]) != NULL
    ):
        row.weight_begin = i + 1
        row.weight_end = end


cdef i64 skip_to(const u8* text, i64 i, Row* row, u8 wanted) noexcept nogil:
    """The first `wanted` outside quotes and comments, or the row's end."""
    cdef i64 begin = i
    while True:
        i = read_marks(text, i, row)
        if i == row.end or text[i] == wanted:
            return i
        if text[i] == c'[':
            return row.end
        i = after_quoted(text, i, row.end) if opens_quote(text, i, begin) else i + 1
        if i < 0:
            return row.end


cdef void find_name(const u8* text, i64 i, i64 end, Row* row) noexcept nogil:
    """The name in text[i:end], without the blanks, comments and `*` around it."""
    while 0 <= i < end and (is_blank(text[i]) or text[i] == c'*' or text[i] == c'['):
        i = after_comment(text, i, end) if text[i] == c'[' else i + 1
    if not 0 <= i < end:
        return
    row.name_begin = row.name_end = i
    if is_quote(text[i]):
        row.name_end = max(i, after_quoted(text, i, end))
        return
    while i < end and text[i] != c'[':
        i += 1
        if not is_blank(text[i - 1]):
            row.name_end = i


cdef bint narrow(const u8* text, Row* row, Layout layout, int column) noexcept nogil:
    """Narrow a statement or line to its tree. False if it is to be passed over."""
    cdef i64 i = row.begin, word
    cdef const u8* tab
    cdef int cell
    if layout == TABLE:
        while i < row.end and is_blank(text[i]):
            i += 1
        if i == row.end or text[i] == c'#':
            return False
        i = row.begin
        for cell in range(column):
            tab = <const u8*>memchr(text + i, 9, row.end - i)
            if tab and cell == 0:
                row.name_begin, row.name_end = i, tab - text
            i = tab - text + 1 if tab else row.end
        tab = <const u8*>memchr(text + i, 9, row.end - i)
        if tab:
            row.end = tab - text
        if row.end - i > 1 and text[i] == c'"' and text[row.end - 1] == c'"':
            i += 1  # R and spreadsheets put a cell in quotes
            row.end -= 1
        row.begin = read_marks(text, i, row)
        return True
    row.begin = i = read_marks(text, i, row)
    if i == row.end:
        return False
    if layout == TNT:
        word = after_word(text, i, row.end, b"tread")
        if word >= 0:
            row.begin = skip_to(text, word, row, c'(')
        return word >= 0 or text[i] == c'('
    if layout == NEXUS:
        word = after_word(text, i, row.end, b"utree")
        if word >= 0:
            row.kind = UNROOTED
        else:
            word = after_word(text, i, row.end, b"tree")
        if word < 0:
            row.kind = COMMAND
            return True
        i = skip_to(text, word, row, c'=')
        find_name(text, word, i, row)
        row.begin = read_marks(text, min(i + 1, row.end), row)
    return True


def scan(bytes block, i64 offset, bint final, Layout layout, int column):
    """The Rows from `offset` on, and the offset reached. Call again until there is no
    progress.

    Text without its terminator is left for the next block, unless this one is final.
    """
    cdef const u8* text = block
    cdef i64 size = len(block), count = 0, end
    result = np.empty((min(<i64>BATCH, size + 1), sizeof(Row) // 8), np.int64)
    cdef Row* rows = <Row*>int64s(result)
    with nogil:
        while offset < size and count < BATCH:
            if layout == TABLE:
                end = line_end(text, offset, size)
            else:
                end = statement_end(text, offset, size, c'*' if layout == TNT else c';')
            if end < 0:
                if not final:
                    break
                end = size
            rows[count] = Row(offset, end, UNMARKED, -1, -1, offset, offset)
            count += narrow(text, rows + count, layout, column)
            offset = min(end + 1, size)
    return result[:count], offset
