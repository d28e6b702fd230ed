"""The Newick grammar: one tree's text to arrays, in one pass and without recursion.

Every read is checked against the tree's end, and every write against a capacity that
`reserve` derives from the text's size and the limits.
"""

cimport cython
from libc.math cimport NAN, isnan
from libc.string cimport memcpy

from consensus.reading.newick._bare cimport MARGIN, parse_bare
from consensus.reading.newick._labels cimport tail_of
from consensus.reading.newick._numbers cimport (
    after_no_length,
    after_theta,
    comment_support,
    label_support,
    read_number,
)
from consensus.reading.newick._text cimport (
    after_comment,
    after_quoted,
    after_word,
    is_blank,
    is_quote,
    value_of,
)
from consensus.trees._arrays cimport u64

cpdef enum Limit:
    MAX_TAXA = 1000000
    MAX_BRACKETS = 2000000
    MAX_LABEL = 4096

cdef u8[256] IN_WORD, IN_TNT_WORD
IN_WORD[:] = [byte > 32 and byte not in b"()[],:;\x7f" for byte in range(256)]
IN_TNT_WORD[:] = [IN_WORD[byte] and byte != ord("=") for byte in range(256)]


@cython.final
cdef class Parser:
    def __cinit__(self, bint blanks_separate, bint keeps_spans):
        self.labels, self.ancestor_labels = Labels(), Labels()
        self.blanks_separate = blanks_separate
        self.in_word = &IN_TNT_WORD[0] if blanks_separate else &IN_WORD[0]
        self.keeps_spans = keeps_spans

    cdef read_supports(self, field):
        """From now on, read the support at this position or key; None for the usual."""
        self.reads_supports = True
        if isinstance(field, str):
            self.key = field.encode().lower()
            self.choice.key = self.key
        elif field:
            self.choice.position = min(field, MAX_LABEL)

    cdef reserve(self, i64 text_size):
        """Make room for any tree of that many bytes that is within the limits."""
        cdef i64 capacity = min(text_size + MARGIN, <i64>MAX_BRACKETS)
        if capacity <= self.capacity:
            return
        self.capacity = 0
        self.arena = Arena()
        self.tree.leaves = self.arena.ints(capacity)
        self.tree.start = self.arena.ints(capacity)
        self.tree.stop = self.arena.ints(capacity)
        self.opened = self.arena.ints(capacity)
        self.copy = <u8*>self.arena.take(capacity, 1)
        self.ancestor = self.arena.ints(capacity)
        self.leaf_length = <double*>self.arena.take(capacity, sizeof(double))
        self.length = <double*>self.arena.take(capacity, sizeof(double))
        self.support = <double*>self.arena.take(capacity, sizeof(double))
        if self.keeps_spans:
            self.leaf_span = <Span*>self.arena.take(capacity, sizeof(Span))
            self.span = <Span*>self.arena.take(capacity, sizeof(Span))
        self.capacity = capacity

    cdef bint parse(self, const u8* text, i64 i, i64 end) noexcept nogil:
        """Read text[i:end] into `tree`. On False, `fault` says what is wrong."""
        cdef i32 depth = 0
        cdef u8 c
        self.text = text
        self.begin, self.end, self.thetas = i, end, -1
        self.ancestors = 0
        self.has_lengths = self.has_leaf_tags = False
        self.bare = self.read_bare(text + i, end - i)
        if self.bare:
            return True
        self.tree.n = self.tree.m = 0
        i = self.skip(i, NULL)
        if 0 <= i < end and text[i] != c'(':
            i = self.fail(NO_TREE, i)
        while 0 <= i < end:
            # A subtree starts here.
            c = text[i]
            if c == c'(':
                if depth + self.tree.m == MAX_BRACKETS:
                    return self.fail(MANY_BRACKETS, i) >= 0
                self.opened[depth] = self.tree.n
                depth += 1
                i += 1
                continue
            if c <= 32 and is_blank(c) or c == c'[':
                i = self.skip(i, NULL)
                continue
            i = self.leaf(i)
            while 0 <= i < end and text[i] == c')' and depth:
                depth -= 1
                i = self.close(i + 1, self.opened[depth])
            if i < 0:
                return False
            if depth == 0:
                if i < end and text[i] == c';':
                    i = self.skip(i + 1, NULL)
                if 0 <= i < end:
                    c = text[i]
                    i = self.fail(UNBALANCED if c in b")," else GLUED, i)
                if self.blanks_separate:
                    self.tags_as_lengths()
                return i >= 0
            if i == end or text[i] == c';':
                break
            if text[i] == c',':
                i += 1
            elif not self.blanks_separate:
                i = self.fail(GLUED if text[i] == c'(' else UNEXPECTED, i)
        if i >= 0:
            self.fail(CUT_OFF, i)
        return False

    cdef bint read_bare(self, const u8* text, i64 size) noexcept nogil:
        cdef i32 v
        if self.blanks_separate or self.keeps_spans or size + MARGIN > self.capacity:
            return False
        if not parse_bare(text, size, self.labels, &self.tree, self.opened, self.copy):
            return False
        for v in range(self.tree.n):
            self.leaf_length[v] = NAN
        for v in range(self.tree.m):
            self.length[v] = self.support[v] = NAN
        return True

    cdef i64 fail(self, int fault, i64 offset) noexcept nogil:
        self.fault = fault
        self.fault_offset = offset
        return -1

    cdef i64 skip(self, i64 i, double* support) noexcept nogil:
        """Pass blanks and comments; the first support in one fills an empty `support`."""
        cdef i64 after
        while i < self.end:
            if is_blank(self.text[i]):
                i += 1
            elif self.text[i] == c'[':
                after = after_comment(self.text, i, self.end)
                if after < 0:
                    return self.fail(OPEN_COMMENT, i)
                if support != NULL and isnan(support[0]):
                    support[0] = comment_support(self.text, i, after, &self.choice)
                i = after
            else:
                break
        return i

    cdef i64 word(self, i64 i) noexcept nogil:
        """The offset after the label at i. An unquoted one may have spaces inside."""
        cdef const u8* text = self.text
        cdef i64 begin = i, after = i
        if is_quote(text[i]):
            after = after_quoted(text, i, self.end)
            if after < 0:
                return self.fail(OPEN_QUOTE, i)
        else:
            while i < self.end:
                if self.in_word[text[i]]:
                    if i > after and (
                        is_quote(text[i])
                        or (after_theta(text, i, self.end) >= 0 and self.has_thetas())
                    ):
                        break
                    after = i + 1
                elif text[i] != 32 or self.blanks_separate:
                    break
                i += 1
        # Quoting can double a name. Its own length is checked once it is decoded.
        if after - begin > (2 * MAX_LABEL + 2 if is_quote(text[begin]) else MAX_LABEL):
            return self.fail(LONG_LABEL, begin)
        return after

    cdef bint has_thetas(self) noexcept nogil:
        """BPP gives every inner node a theta. Without one, `Clone #2.5` is a name."""
        cdef const u8* text = self.text
        cdef i64 i
        cdef bint inner = False
        if self.thetas < 0:
            self.thetas = 0
            for i in range(self.begin + 1, self.end):
                inner = text[i] == c')' or (inner and text[i] not in b"(,")
                if inner and text[i - 1] == 32 and after_theta(text, i, self.end) >= 0:
                    self.thetas = 1
                    break
        return self.thetas

    cdef i64 leaf(self, i64 i) noexcept nogil:
        cdef const u8* text = self.text
        cdef i64 begin = i, end = self.end
        cdef i32 n = self.tree.n, label
        cdef const u8* in_word = self.in_word
        cdef u64 tail = 0
        while i < end and in_word[text[i]]:
            tail = tail << 8 | text[i]
            i += 1
        if i == begin:
            if text[i] == c';':
                return self.fail(CUT_OFF, i)
            return self.fail(EMPTY_NAME if text[i] in b"),:" else UNEXPECTED, i)
        if is_quote(text[begin]) or i < end and text[i] == 32 or i - begin > MAX_LABEL:
            i = self.word(begin)
            if i < 0:
                return -1
            tail = tail_of(text, begin, i)
        if n == MAX_TAXA:
            return self.fail(MANY_TAXA, begin)
        label = self.labels.intern(text + begin, <i32>(i - begin), tail)
        if label < 0:
            return self.fail(NO_MEMORY, begin)
        self.tree.leaves[n] = label
        self.tree.n = n + 1
        self.leaf_length[n] = NAN
        if self.keeps_spans:
            self.leaf_span[n] = Span(i, self.branch(i, self.leaf_length + n, NULL))
            return self.leaf_span[n].end
        if i < end and (text[i] == c',') | (text[i] == c')'):
            return i
        return self.branch(i, self.leaf_length + n, NULL)

    cdef i64 close(self, i64 i, i32 first) noexcept nogil:
        """Record the bracket pair that closed before i, with its label and length."""
        cdef i32 m = self.tree.m
        self.tree.start[m] = first
        self.tree.stop[m] = self.tree.n
        self.tree.m = m + 1
        self.length[m] = self.support[m] = NAN
        if self.keeps_spans:
            self.span[m] = Span(i, self.describe(i, m))
            return self.span[m].end
        if i < self.end and (self.text[i] == c',') | (self.text[i] == c')'):
            return i
        return self.describe(i, m)

    cdef i64 describe(self, i64 i, i32 m) noexcept nogil:
        """Read the label and the length of bracket pair m."""
        cdef bint wanted = self.reads_supports | self.blanks_separate
        cdef double* support = self.support + m if wanted else NULL
        cdef double labelled
        cdef Span name = Span(0, 0)
        cdef i64 after, begin = i
        i = self.skip(i, support)
        if i < 0 or i == self.end:
            return i
        # In TNT's notation a word after a bracket is the next leaf.
        if IN_WORD[self.text[i]] and not self.blanks_separate:
            after = self.word(i)
            if after >= 0 and support != NULL:
                labelled = label_support(self.text, i, after, &self.choice)
                if not isnan(labelled):
                    support[0] = labelled
            if after >= 0 and has_one_child(self.tree, m):
                name = Span(i, after)
            if after < 0:
                return -1
            i = after
        i = self.branch(i, self.length + m, support)
        if 0 <= i < self.end and self.text[i] == c':':
            i = self.second_colon(i, m)
        return self.add_ancestor(name, Span(begin, i), m) if name.end and i >= 0 else i

    cdef i64 branch(self, i64 i, double* length, double* support) noexcept nogil:
        """Read an optional `:length`, with comments on either side of the colon."""
        cdef const u8* text = self.text
        cdef i64 after
        i = self.skip(i, support)
        if 0 <= i < self.end and text[i] != c':':
            i = self.tag(i, length, support)
        if i < 0 or i == self.end or text[i] != c':':
            return i
        i = self.skip(i + 1, support)
        if i < 0 or i == self.end:
            return i
        after = read_number(text, i, self.end, length)
        if after >= 0:
            self.has_lengths = True
            if after < self.end and (text[after] == c',') | (text[after] == c')'):
                return after
        else:
            length[0] = NAN
            after = after_no_length(text, i, self.end)
        if after < 0 or after < self.end and IN_WORD[text[after]]:
            return self.fail(BAD_LENGTH, i)
        i = self.skip(after, support)
        return self.tag(i, length, support) if 0 <= i < self.end else i

    cdef i64 add_ancestor(self, Span name, Span whole, i32 m) noexcept nogil:
        """Hang the name from bracket pair m, as a tip of length 0 with the node's text."""
        cdef i32 n = self.tree.n, size = <i32>(name.end - name.begin)
        cdef i64 mark = value_of(self.text, whole.begin, whole.end, b"sampled_ancestor")
        if n == MAX_TAXA:
            return self.fail(MANY_TAXA, name.begin)
        memcpy(self.copy, self.text + name.begin, size)
        self.copy[size] = c'['
        size += mark >= 0 and (
            after_word(self.text, mark, whole.end, b"true") >= 0
            or after_word(self.text, mark, whole.end, b"1") >= 0
        )
        self.tree.leaves[n] = self.ancestor_labels.intern(
            self.copy, size, tail_of(self.copy, 0, size)
        )
        if self.tree.leaves[n] < 0:
            return self.fail(NO_MEMORY, name.begin)
        self.leaf_length[n] = 0
        if self.keeps_spans:
            self.leaf_span[n] = whole
        self.tree.n = self.tree.stop[m] = n + 1
        self.ancestor[self.ancestors] = m
        self.ancestors += 1
        return whole.end

    cdef i64 second_colon(self, i64 i, i32 m) noexcept nogil:
        """In `:support:length`, what was read as the length is the support."""
        if not 0 <= self.length[m] <= 100:
            return self.fail(UNEXPECTED, i)
        if self.reads_supports and self.choice.position <= 1 and not self.choice.key:
            self.support[m] = self.length[m]
        self.two_colons += 1
        return self.branch(i, self.length + m, NULL)

    cdef i64 tag(self, i64 i, double* length, double* support) noexcept nogil:
        """Pass BPP's `#theta`, or read TNT's `=tag`. Only a leaf has no `support`."""
        cdef const u8* text = self.text
        cdef i64 after = i + 1
        cdef double value
        if not self.blanks_separate:
            after = after_theta(text, i, self.end)
            return i if after < 0 else self.skip(after, support)
        if text[i] != c'=':
            return i
        while after < self.end and (IN_WORD[text[after]] or text[after] in b"[]"):
            after += 1
        if support != NULL:
            support[0] = label_support(text, i + 1, after, &self.choice)
        elif isnan(length[0]) and read_number(text, i + 1, after, &value) == after:
            length[0] = value
            self.has_lengths = self.has_leaf_tags = True
        return self.skip(after, support)

    cdef void tags_as_lengths(self) noexcept nogil:
        """TNT's tags are lengths in a tree whose leaves have them, and else supports."""
        cdef i32 v
        for v in range(self.tree.m):
            if self.has_leaf_tags and isnan(self.length[v]):
                self.length[v] = self.support[v]
            if self.has_leaf_tags or not self.reads_supports:
                self.support[v] = NAN

    cdef void divide_lengths(self, double rate) noexcept nogil:
        cdef i32 v
        for v in range(self.tree.n):
            self.leaf_length[v] /= rate
        for v in range(self.tree.m):
            self.length[v] /= rate


cdef inline bint has_one_child(TreeView tree, i32 v) noexcept nogil:
    if tree.stop[v] - tree.start[v] == 1:
        return True
    if v == 0:
        return False
    return (tree.start[v - 1] == tree.start[v]) & (tree.stop[v - 1] == tree.stop[v])
