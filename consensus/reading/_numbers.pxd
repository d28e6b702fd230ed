from consensus.trees._arrays cimport i64, u8

cdef i64 read_number(const u8* text, i64 i, i64 end, double* value) noexcept nogil
cdef double label_support(const u8* text, i64 i, i64 end) noexcept nogil
cdef double comment_support(const u8* text, i64 i, i64 end) noexcept nogil
