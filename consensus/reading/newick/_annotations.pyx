"""The keys and values in nodes' comments, in one pass over their text.

    [&rate=0.1,host="bat",place={1.5,2}]    BEAST and RevBayes
    [&B IgrBrlens 0.1][&E CppEvents 2]      MrBayes
    [&&NHX:S=human:B=90]                    NHX

No text is an error: a key whose value cannot be read is marked as refused. What is no
`key=value`, such as Migrate's `[&M 1 0:0.3]`, makes no key, for each would be another.
"""

import numpy as np

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memchr, memcmp, memcpy

from consensus.reading.newick._labels cimport Labels
from consensus.reading.newick._numbers cimport read_number
from consensus.reading.newick._text cimport (
    after_comment,
    after_quoted,
    is_blank,
    is_letter,
    is_quote,
)
from consensus.trees._arrays cimport doubles, flags, i32, i64, int32s, int64s, u8, u64

from consensus.trees import annotations as shared


cdef int MAX_KEYS = shared.MAX_KEYS, MAX_COMPONENTS = shared.MAX_COMPONENTS
cdef int MAX_STATE_BYTES = shared.MAX_STATE_BYTES
cdef int LONG_STATE = shared.Refusal.LONG_STATE, LONG_VECTOR = shared.Refusal.LONG_VECTOR
cdef int REPEATED = shared.Refusal.REPEATED, NO_VALUE = shared.Refusal.NO_VALUE
cdef int MALFORMED = shared.Refusal.MALFORMED, NESTED = shared.Refusal.NESTED

cdef enum:
    MAX_KEY_BYTES = 200  # longer keys are cut

cdef struct Column:
    i32 size
    i32 capacity
    i32* node
    double* value

cdef struct Key:
    int refusal
    # Where it was last seen: the node's number plus 1, and the text of its value.
    i32 seen
    i64 begin
    i64 end
    # For `familiar`: where its `name=` was seen, if that is plain, and the next key then.
    const u8* opening
    i64 opening_size
    Key* follower
    int width  # the columns in use
    Column* columns  # two per component: numbers, then states


cdef inline i32 intern(Labels labels, const u8* text, i64 size) noexcept nogil:
    cdef u64 tail = 0
    cdef i64 i
    for i in range(max(size - 8, 0), size):
        tail = tail << 8 | text[i]
    return labels.intern(text, <i32>size, tail)


@cython.final
cdef class AnnotationReader:
    """Gathers a column of nodes and values for each key, component and kind of value."""

    cdef object block
    cdef const u8* text
    cdef Labels names, states
    cdef Key* keys
    cdef Key* last
    cdef i32 node
    cdef bint exhausted  # memory ran out
    cdef readonly bint overflow  # there are too many keys
    cdef readonly bint free_text  # something is no `key=value`

    def __cinit__(self, block):
        self.block, self.text = block, flags(block)
        self.names, self.states = Labels(), Labels()
        self.keys = <Key*>calloc(MAX_KEYS, sizeof(Key))
        if self.keys == NULL:
            raise MemoryError

    def __dealloc__(self):
        for key in range(MAX_KEYS if self.keys else 0):
            for c in range(self.keys[key].width):
                free(self.keys[key].columns[c].node)
                free(self.keys[key].columns[c].value)
            free(self.keys[key].columns)
        free(self.keys)

    def read(self, spans):
        """Read the next nodes, from a row each: where its text begins and ends."""
        cdef i64* span = int64s(spans)
        cdef i64 v, count = len(spans), size = len(self.block)
        with nogil:
            for v in range(count):
                if 0 <= span[2 * v] < span[2 * v + 1] <= size and not self.overflow:
                    self.comments(span[2 * v], span[2 * v + 1])
                self.node += 1
        if self.exhausted:
            raise MemoryError

    def refusals(self):
        """Each key with the reason why it is refused, or 0."""
        count = min(self.names.count, MAX_KEYS)
        return [(self.names.text_of(key), self.keys[key].refusal) for key in range(count)]

    def columns(self, int key):
        """A key's (component, whether the values number states, nodes, values)."""
        cdef Column column
        result = []
        for c in range(self.keys[key].width):
            column = self.keys[key].columns[c]
            if column.size:
                nodes, values = np.empty(column.size, np.int32), np.empty(column.size)
                memcpy(int32s(nodes), column.node, column.size * sizeof(i32))
                memcpy(doubles(values), column.value, column.size * sizeof(double))
                result.append((c // 2, c % 2 == 1, nodes, values))
        return result

    def state(self, i32 number):
        return self.states.text_of(number)

    cdef void comments(self, i64 i, i64 end) noexcept nogil:
        cdef const u8* text = self.text
        cdef const u8* found
        cdef i64 after
        while i < end:
            i = self.skip(i, end)
            if i < end and is_quote(text[i]):  # a label, which may hold brackets
                i = max(after_quoted(text, i, end), i + 1)
            if i < end and text[i] != c'[':
                found = <const u8*>memchr(text + i, c'[', end - i)
                i = found - text if found else end
            after = self.familiar(i, end)
            if after >= 0:
                i = after
                continue
            after = after_comment(text, i, end)
            if after < 0:
                return
            i = self.skip(i + 1, after - 1)
            if text[i] == c'&':
                self.comment(i + 1, after - 1)
            i = after

    cdef inline i64 familiar(self, i64 i, i64 end) noexcept nogil:
        """The usual comment in one pass: numbers, under keys in the order of last time.

        Returns the offset after it, or -1 to have it read in full. What was taken by
        then is no harm, as a node may be given the same value twice.
        """
        cdef const u8* text = self.text
        cdef Key* key = self.last
        cdef double number
        cdef i64 after = i + 1
        if key == NULL or after >= end or text[after] != c'&':
            return -1
        while True:
            key = key.follower
            if key == NULL or key.opening == NULL or key.seen == self.node + 1:
                return -1
            i = after + 1 + key.opening_size
            if i >= end or memcmp(text + after + 1, key.opening, key.opening_size):
                return -1
            after = read_number(text, i, end, &number)
            if after < 0 or after == end or text[after] not in b",]":
                return -1
            key.seen, key.begin, key.end = self.node + 1, i, after
            self.append(key, 0, number)
            if text[after] == c']':
                self.last = key
                return after + 1

    cdef void learn(self, Key* key, i64 i, i64 end) noexcept nogil:
        """Remember that this key came next, and was written as text[i:end]."""
        cdef i64 p
        if self.last:
            self.last.follower = key
        self.last = key
        if key.opening or not is_letter(self.text[i]):
            return
        for p in range(i, end):
            if SPECIAL[self.text[p]]:
                return
        key.opening, key.opening_size = self.text + i, end - i

    cdef void comment(self, i64 i, i64 end) noexcept nogil:
        cdef const u8* text = self.text
        cdef u8 separator = c','
        cdef i64 name
        if end - i >= 4 and memcmp(text + i, b"&NHX", 4) == 0:
            i, separator = i + 4, c':'
        elif memchr(text + i, c'=', end - i) == NULL:
            name = self.skip(i + 1, end)
            if text[i] in b"BEN" and i + 1 < name < end and is_letter(text[name]):
                self.mrbayes(text[i], name, end)
            else:
                self.free_text |= self.skip(i, end) < end
            return
        while i < end:
            i = self.entry(self.skip(i, end), end, separator) + 1

    cdef void mrbayes(self, u8 kind, i64 i, i64 end) noexcept nogil:
        """A name and a value. Events share the name of their branch lengths."""
        cdef u8[MAX_KEY_BYTES + 7] name
        cdef i64 after = self.field_end(i, end, 32, 32)
        cdef i64 size = min(after - i, <i64>MAX_KEY_BYTES)
        memcpy(name, self.text + i, size)
        memcpy(name + size, b"_events", 7)
        i = self.skip(after, end)
        after = self.field_end(i, end, c':', c':')  # the events themselves may follow
        self.assign(self.key(name, size + 7 * (kind == c'E')), i, self.trim(i, after))

    cdef i64 entry(self, i64 i, i64 end, u8 separator) noexcept nogil:
        """Read one `key=value`, and return the offset of the separator after it."""
        cdef i64 after = self.field_end(i, end, separator, c'=')
        cdef i64 last = self.trim(i, after)
        cdef bint quoted = last - i >= 2 and is_quote(self.text[i])
        cdef bint alone = after == end or self.text[after] == separator
        if alone and not is_word(self.text, i, last):
            self.free_text = True
            return after
        cdef Key* key = self.key(self.text + i + quoted, last - i - 2 * quoted)
        if alone:
            self.refuse(key, NO_VALUE)
            return after
        if key and separator == c',':
            self.learn(key, i, after + 1)
        i = self.skip(after + 1, end)
        after = self.field_end(i, end, separator, separator)
        self.assign(key, i, self.trim(i, after))
        return after

    cdef void assign(self, Key* key, i64 i, i64 end) noexcept nogil:
        """Give the node this value, which is a vector if it is in braces."""
        cdef const u8* text = self.text
        cdef int component = 0
        cdef i64 after
        if key == NULL or i == end:
            return
        if key.seen == self.node + 1:
            if end - i != key.end - key.begin or memcmp(
                text + i, text + key.begin, end - i
            ):
                self.refuse(key, REPEATED)
            return
        key.seen, key.begin, key.end = self.node + 1, i, end
        if text[i] != c'{':
            self.scalar(key, 0, i, end)
        elif text[end - 1] != c'}':
            self.refuse(key, MALFORMED)
        else:
            while i < end - 1:
                i = self.skip(i + 1, end - 1)
                after = self.field_end(i, end - 1, c',', c',')
                component += 1
                self.scalar(key, component, i, self.trim(i, after))
                i = after

    cdef void scalar(self, Key* key, int component, i64 i, i64 end) noexcept nogil:
        cdef const u8* text = self.text
        cdef double number
        cdef i32 state
        if i == end:
            return
        if text[i] == c'{':
            self.refuse(key, NESTED)
        elif component > MAX_COMPONENTS:
            self.refuse(key, LONG_VECTOR)
        elif read_number(text, i, end, &number) == end:
            self.append(key, 2 * component, number)
        elif is_quote(text[i]) and after_quoted(text, i, end) != end:
            self.refuse(key, MALFORMED)
        elif end - i > MAX_STATE_BYTES:
            self.refuse(key, LONG_STATE)
        else:
            state = intern(self.states, text + i, end - i)
            self.exhausted |= state < 0
            self.append(key, 2 * component + 1, state)

    cdef Key* key(self, const u8* name, i64 size) noexcept nogil:
        """The key of that name, or NULL if there can be none."""
        if size <= 0:
            return NULL
        cdef i32 number = intern(self.names, name, min(size, <i64>MAX_KEY_BYTES + 7))
        self.exhausted |= number < 0
        self.overflow |= number >= MAX_KEYS
        return self.keys + number if 0 <= number < MAX_KEYS else NULL

    cdef void refuse(self, Key* key, int reason) noexcept nogil:
        if key:
            key.refusal = max(key.refusal, reason)

    cdef inline void append(self, Key* key, int c, double value) noexcept nogil:
        if key.columns == NULL:
            key.columns = <Column*>calloc(2 * MAX_COMPONENTS + 2, sizeof(Column))
        if key.columns == NULL:
            self.exhausted = True
            return
        cdef Column* column = key.columns + c
        key.width = max(key.width, c + 1)
        if column.size == column.capacity and not grow(column):
            self.exhausted = True
            return
        column.node[column.size] = self.node
        column.value[column.size] = value
        column.size += 1

    cdef inline i64 field_end(self, i64 i, i64 end, u8 stop, u8 other) noexcept nogil:
        """The offset of the first `stop` or `other` outside quotes and braces, or `end`."""
        cdef const u8* text = self.text
        cdef i64 depth = 0, begin = i
        cdef u8 c
        while i < end:
            c = text[i]
            if (c == stop or c == other) and depth <= 0:
                break
            if SPECIAL[c]:
                if not is_quote(c):
                    depth += 1 if c in b"{[" else -1
                elif i == begin or text[i - 1] in b"{, ":  # not an apostrophe
                    i = max(after_quoted(text, i, end) - 1, i)
            i += 1
        return i

    cdef inline i64 skip(self, i64 i, i64 end) noexcept nogil:
        while i < end and is_blank(self.text[i]):
            i += 1
        return i

    cdef inline i64 trim(self, i64 i, i64 end) noexcept nogil:
        while end > i and is_blank(self.text[end - 1]):
            end -= 1
        return end


cdef u8[256] SPECIAL
SPECIAL[:] = [byte in b"{}[]'\"" for byte in range(256)]


cdef bint is_word(const u8* text, i64 i, i64 end) noexcept nogil:
    while i < end and (is_letter(text[i]) or text[i] in b"_."):
        i += 1
    return i == end


cdef bint grow(Column* column) noexcept nogil:
    cdef i64 capacity = min(2 * <i64>column.capacity + 64, <i64>0x7FFFFFFF)
    cdef void* block = realloc(column.node, capacity * sizeof(i32))
    if block == NULL:
        return False
    column.node = <i32*>block
    block = realloc(column.value, capacity * sizeof(double))
    if block == NULL:
        return False
    column.value = <double*>block
    column.capacity = <i32>capacity
    return True
