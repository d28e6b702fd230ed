# SplitMix64, from which fingerprints are made.

from consensus.trees._arrays cimport u64


cdef inline u64 mixed(u64 x) noexcept nogil:
    """The generator's next output from the state x."""
    x += 0x9E3779B97F4A7C15ULL
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ x >> 27) * 0x94D049BB133111EBULL
    return x ^ x >> 31


cdef inline u64 taxon_key(u64 taxon) noexcept nogil:
    """Output number `taxon` (from 0) of the generator with seed 0."""
    return mixed(taxon * 0x9E3779B97F4A7C15ULL)
