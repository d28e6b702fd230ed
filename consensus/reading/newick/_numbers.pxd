from libc.math cimport isnan

from consensus.trees._arrays cimport i64, u8


# Which of an edge's values is its support.
cdef struct Choice:
    i64 position  # from 1 in `80/95`; 0 for the last
    const char* key  # a comment's key in lower case; NULL for the usual ones
    i64 guesses  # counts the labels whose last field seemed to be no bootstrap

cdef i64 read_number(const u8* text, i64 i, i64 end, double* value) noexcept nogil
cdef i64 after_no_length(const u8* text, i64 i, i64 end) noexcept nogil
cdef i64 after_theta(const u8* text, i64 i, i64 end) noexcept nogil
cdef double label_support(const u8* text, i64 i, i64 end, Choice* choice) noexcept nogil
cdef double comment_support(const u8* text, i64 i, i64 end, Choice* choice) noexcept nogil


cdef inline double plus(double a, double b) noexcept nogil:
    """The length of two edges in a row, either of which may have none."""
    return b if isnan(a) else a if isnan(b) else a + b
