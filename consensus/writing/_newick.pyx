"""Arrays to Newick text."""

from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.math cimport isnan

from consensus.trees._arrays cimport Arena, TreeView, doubles, i32, i64, tree_view


def format_numbers(values, int digits, str prefix=""):
    """Each value after `prefix`, and "" for NaN. With 0 digits, none is lost."""
    cdef double* value = doubles(values)
    cdef char* text
    cdef Py_ssize_t i
    cdef double whole_below = 10.0 ** digits
    cdef list result = []
    for i in range(len(values)):
        if isnan(value[i]):
            result.append("")
            continue
        if 0 < value[i] < whole_below and value[i] == <i64>value[i]:
            result.append(prefix + str(<i64>value[i]))  # the same text, far sooner
            continue
        text = PyOS_double_to_string(value[i], c'g' if digits else c'r', digits, 0, NULL)
        result.append(prefix + text.decode("ascii"))
        PyMem_Free(text)
    return result


def assemble(tree, list names, list leaf_lengths, list labels, list lengths):
    """The tree's text. The first two lists are per taxon, the others per cluster."""
    cdef TreeView view = tree_view(tree)
    cdef Arena arena = Arena()
    cdef i32* opening = arena.ints(view.n)
    cdef i32 p, v
    cdef list parts = ["("]
    for p in range(view.n):
        opening[p] = 0
    for v in range(view.m):
        opening[view.start[v]] += 1
    v = 0
    for p in range(view.n):
        if p:
            parts.append(",")
        parts += ("(" * opening[p], names[view.leaves[p]], leaf_lengths[view.leaves[p]])
        while v < view.m and view.stop[v] == p + 1:
            parts += (")", labels[v], lengths[v])
            v += 1
    parts.append(");")
    return "".join(parts)
