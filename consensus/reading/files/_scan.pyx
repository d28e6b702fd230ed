"""Finding where trees begin and end, without parsing them."""

import numpy as np

from libc.math cimport NAN
from libc.string cimport memchr, strchr

from consensus.reading.newick._numbers cimport read_number
from consensus.reading.newick._text cimport (
    after_comment,
    after_quoted,
    after_word,
    is_blank,
    is_digit,
    is_quote,
    value_of,
)
from consensus.trees._arrays cimport i64, int64s, u8

cpdef enum Layout:
    NEWICK
    NAMED  # Newick, with a name before each tree
    NEXUS
    TNT
    TABLE

cpdef enum Kind:
    COMMAND  # a NEXUS or TNT statement that is no tree
    UNMARKED
    ROOTED
    UNROOTED
    UTREE  # that keyword without a mark: unrooted, except where MCMCTree wrote it

cdef struct Row:
    i64 begin
    i64 end
    i64 kind
    i64 weight_begin  # the text of a [&W] comment, or -1
    i64 weight_end
    i64 name_begin  # the tree's own name, which may be empty
    i64 name_end
    i64 step  # the number that ends the name, as in STATE_1000, or -1
    double rate  # that of [&clockrate=...]: NaN for none, 0 for one that is no number

cdef enum:
    BATCH = 16384


cdef inline bint opens_quote(const u8* text, i64 i, i64 begin) noexcept nogil:
    """An apostrophe inside a word, as in 5'UTR, opens nothing."""
    return is_quote(text[i]) and (
        i == begin or is_blank(text[i - 1]) or strchr(b"(),:=]", text[i - 1]) != NULL
    )


cdef bint unclosed(const u8* text, i64 size) noexcept nogil:
    """Whether `[` and `]` differ in number. Sums in one byte let the loop be vectorised."""
    cdef i64 block, i, depth = 0
    cdef signed char change
    for block in range(0, size, 96):
        change = 0
        for i in range(block, min(block + 96, size)):
            change += (text[i] == c'[') - (text[i] == c']')
        depth += change
    return depth != 0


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
            memchr(text + begin, c"'", length)
            or memchr(text + begin, c'"', length)
            or memchr(text + begin, c'[', length) and unclosed(text + begin, length)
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
    """Skip blanks and comments, noting [&R], [&U], [&W ...] and [&clockrate=...]."""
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
    else:
        i = value_of(text, i - 1, end, b"clockrate")
        if i >= 0:
            i = read_number(text, i, end, &row.rate)
            if i < 0 or i < end and text[i] not in b",'\" ":
                row.rate = 0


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


cdef void read_step(const u8* text, Row* row) noexcept nogil:
    cdef i64 i, end = row.name_end
    if end > row.name_begin and is_quote(text[end - 1]):
        end -= 1
    i = end
    while i > max(row.name_begin, end - 18) and is_digit(text[i - 1]):
        i -= 1
    while i < end:
        row.step = max(row.step, 0) * 10 + text[i] - 48
        i += 1


cdef void read_last_weight(const u8* text, Row* row) noexcept nogil:
    """PHYLIP's `(...)[0.5000];`, unless other nodes too have such numbers: supports.

    It is a tree's share among its ties, so a decimal above 0 and at most 1.
    """
    cdef i64 i, begin, end = row.end
    while end > row.begin and is_blank(text[end - 1]):
        end -= 1
    if end == row.begin or text[end - 1] != c']':
        return
    begin = end = end - 1
    while begin > row.begin and (is_digit(text[begin - 1]) or text[begin - 1] in b". "):
        begin -= 1
    i = begin - 1
    while i > row.begin and is_blank(text[i - 1]):
        i -= 1
    if i <= row.begin or text[i - 1] != c')' or text[begin - 1] != c'[':
        return
    for i in range(row.begin, begin - 1):
        if text[i] == c'[' and is_digit(text[i + 1]):
            return
    if end - begin < 3 or text[begin + 1] != c'.':
        return
    i = begin + 2
    while i < end and text[i] == c'0':
        i += 1
    if text[begin] == (c'1' if i == end else c'0') and is_digit(text[end - 1]):
        row.weight_begin, row.weight_end = begin, end


cdef bint narrow_newick(const u8* text, Row* row, bint named) noexcept nogil:
    cdef i64 i = row.begin, name, tree
    # BPP writes the number of species after a tree's semicolon.
    while i < row.end and (is_digit(text[i]) or text[i] == 32 or text[i] == 9):
        i += 1
    if i < row.end and text[i] != 10 and text[i] != 13:
        i = row.begin
    row.begin = i = name = read_marks(text, i, row)
    if named and i < row.end:
        if is_quote(text[i]):
            i = max(i, after_quoted(text, i, row.end))
        while i < row.end and text[i] not in b"()[],\r\n":
            i += 1
        tree = read_marks(text, i, row)
        if tree < row.end and text[tree] == c'(':
            row.begin = tree
            name += text[name] == c'>'
            while i > name and text[i - 1] in b":= \t":
                i -= 1
            row.name_begin, row.name_end = name, i
    if row.weight_begin < 0:
        read_last_weight(text, row)
    return row.begin < row.end or name < row.end


cdef bint narrow_line(const u8* text, Row* row, int column) noexcept nogil:
    cdef i64 i = row.begin
    cdef const u8* tab
    cdef int cell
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


cdef bint narrow(const u8* text, Row* row, Layout layout, int column) noexcept nogil:
    """Narrow a statement or line to its tree. False if it is to be passed over."""
    cdef i64 i, word
    if layout == TABLE:
        return narrow_line(text, row, column)
    if layout == NEWICK or layout == NAMED:
        return narrow_newick(text, row, layout == NAMED)
    row.begin = i = read_marks(text, row.begin, row)
    if i == row.end:
        return False
    if layout == TNT:
        word = after_word(text, i, row.end, b"tread")
        if word >= 0:
            row.begin = skip_to(text, word, row, c'(')
        elif text[i] != c'(':
            row.kind = COMMAND
        return True
    word = after_word(text, i, row.end, b"utree")
    if word >= 0:
        row.kind = UTREE
    else:
        word = after_word(text, i, row.end, b"tree")
    if word < 0:
        row.kind = COMMAND
        return True
    i = skip_to(text, word, row, c'=')
    find_name(text, word, i, row)
    row.begin = read_marks(text, min(i + 1, row.end), row)
    return True


def after_quote(bytes text, i64 i):
    """The offset after the quoted word that opens at i, or -1."""
    return after_quoted(text, i, len(text)) if 0 <= i < len(text) else -1


def after_remark(bytes text, i64 i):
    """The offset after the comment that opens at i, or -1."""
    return after_comment(text, i, len(text)) if 0 <= i < len(text) else -1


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
            rows[count] = Row(offset, end, UNMARKED, -1, -1, offset, offset, -1, NAN)
            if narrow(text, rows + count, layout, column):
                read_step(text, rows + count)
                count += 1
            offset = min(end + 1, size)
    return result[:count], offset
