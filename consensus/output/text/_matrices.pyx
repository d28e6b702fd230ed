"""Rows of small whole numbers as tab-separated text."""

import numpy as np

from libc.stdio cimport snprintf
from libc.string cimport memcpy

from consensus.trees._arrays cimport flags, i32, i64, int32s, u8

cdef enum:
    SLOT = 16  # bytes for a value's text, the last of which is its length


def lines(list names, matrix):
    """A line per row, after its name, which is bytes. Each value is formatted only once."""
    cdef i32* value = int32s(matrix)
    cdef i64 j, width = matrix.shape[1]
    cdef int highest = matrix.max(initial=0)
    if len(names) != len(matrix) or matrix.min(initial=0) < 0:
        raise ValueError("each row needs a name, and no value may be negative")
    slots = np.zeros((highest + 1, SLOT), np.uint8)
    row_size = width * (1 + len(str(highest))) + 1
    text = np.empty(sum(map(len, names)) + len(names) * row_size + SLOT, np.uint8)
    cdef u8* texts = flags(slots)
    cdef u8* begin = flags(text)
    cdef u8* out = begin
    cdef u8* cell
    cdef bytes name
    for j in range(highest + 1):
        cell = texts + j * SLOT
        cell[SLOT - 1] = snprintf(<char*>cell, SLOT, "\t%d", <int>j)
    for name in names:
        memcpy(out, <char*>name, len(name))
        out += len(name)
        for j in range(width):
            cell = texts + <i64>value[j] * SLOT
            memcpy(out, cell, SLOT)
            out += cell[SLOT - 1]
        out[0] = c'\n'
        out += 1
        value += width
    return text[: out - begin].tobytes()
