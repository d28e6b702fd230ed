"""Arrays to Newick text."""

from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free
from libc.math cimport isnan

from consensus.trees._arrays cimport Arena, TreeView, doubles, i32, i64, tree_view


cdef str thousandths(i64 number):
    """That many thousandths, without trailing zeros."""
    cdef char[24] text
    cdef int begin = 24, end = 24
    while number or begin > 19:
        begin -= 1
        if begin == 20:
            text[begin] = c'.'
        else:
            text[begin] = c'0' + number % 10
            number //= 10
    while text[end - 1] == c'0':
        end -= 1
    return text[begin : end - (end == 21)].decode("ascii")


def format_numbers(values, int digits, str prefix=""):
    """Each value after `prefix`, and "" for NaN. With 0 digits, none is lost."""
    cdef double* value = doubles(values)
    cdef char* text
    cdef Py_ssize_t i
    cdef double whole_below = 10.0 ** min(digits, 15)
    cdef i64 scaled
    cdef list result = []
    for i in range(len(values)):
        if isnan(value[i]):
            result.append("")
            continue
        if 0 < value[i] < whole_below:
            # Counts and most shares: the same text, far sooner.
            scaled = <i64>(value[i] * 1000 + 0.5)
            if scaled / 1000.0 == value[i] and (
                scaled < whole_below or scaled % 1000 == 0
            ):
                result.append(prefix + thousandths(scaled))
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
