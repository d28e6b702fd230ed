/* The two loops that fill a table of quartets, once for each kind of vector instructions.
 * They work in whole numbers, so every path gives the same table. */

#include <stdint.h>

enum {
    LANES = 16, /* add_products may read and write this far beyond its arrays' ends */
    TILE = 32   /* columns whose sums stay in registers */
};

typedef struct {
    uint32_t place; /* of a vector among the vectors */
    uint32_t times;
} Term;

typedef struct {
    const char *name;
    /* For j <= i < m, row by row: out[i, j] = base[i, j] + sign * x[i] * x[j]. */
    void (*add_products)(uint32_t *out, const uint32_t *base, const uint32_t *x, int m, uint32_t sign);
    /* Add a tile of each term's vector, times its factor, to a tile of sums. */
    void (*add_terms)(uint64_t *sums, const uint32_t *vectors, const Term *terms, int count);
} VectorPath;

#define ADD_PRODUCTS(name, target)                                                                        \
    target static void name(uint32_t *restrict out, const uint32_t *restrict base,                        \
                            const uint32_t *restrict x, int m, uint32_t sign) {                           \
        for (int i = 0; i < m; i++, out += i, base += i)                                                  \
            for (int j = 0; j <= i; j += LANES) {                                                         \
                Lanes sum, factors;                                                                       \
                __builtin_memcpy(&sum, base + j, sizeof sum);                                             \
                __builtin_memcpy(&factors, x + j, sizeof factors);                                        \
                sum += factors * (sign * x[i]);                                                           \
                __builtin_memcpy(out + j, &sum, sizeof sum);                                              \
            }                                                                                             \
    }

typedef uint32_t Lanes __attribute__((vector_size(4 * LANES)));

ADD_PRODUCTS(add_products_portable, )

static void add_terms_portable(uint64_t *restrict sums, const uint32_t *vectors, const Term *terms, int count) {
    for (int t = 0; t < count; t++) {
        const uint32_t *vector = vectors + terms[t].place;
        for (int j = 0; j < TILE; j++)
            sums[j] += (uint64_t)terms[t].times * vector[j];
    }
}

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define AVX512 __attribute__((target("avx512f")))

ADD_PRODUCTS(add_products_avx2, AVX2)
ADD_PRODUCTS(add_products_avx512, AVX512)

AVX2 static void add_terms_avx2(uint64_t *sums, const uint32_t *vectors, const Term *terms, int count) {
    __m256i sum[TILE / 4];
    for (int j = 0; j < TILE / 4; j++)
        sum[j] = _mm256_loadu_si256((const __m256i *)sums + j);
    for (int t = 0; t < count; t++) {
        const __m128i *vector = (const __m128i *)(vectors + terms[t].place);
        __m256i times = _mm256_set1_epi32((int)terms[t].times);
        for (int j = 0; j < TILE / 4; j++) {
            __m256i wide = _mm256_cvtepu32_epi64(_mm_loadu_si128(vector + j));
            sum[j] = _mm256_add_epi64(sum[j], _mm256_mul_epu32(wide, times));
        }
    }
    for (int j = 0; j < TILE / 4; j++)
        _mm256_storeu_si256((__m256i *)sums + j, sum[j]);
}

AVX512 static void add_terms_avx512(uint64_t *sums, const uint32_t *vectors, const Term *terms, int count) {
    __m512i sum[TILE / 8];
    for (int j = 0; j < TILE / 8; j++)
        sum[j] = _mm512_loadu_si512(sums + 8 * j);
    for (int t = 0; t < count; t++) {
        const __m256i *vector = (const __m256i *)(vectors + terms[t].place);
        __m512i times = _mm512_set1_epi32((int)terms[t].times);
        for (int j = 0; j < TILE / 8; j++) {
            __m512i wide = _mm512_cvtepu32_epi64(_mm256_loadu_si256(vector + j));
            sum[j] = _mm512_add_epi64(sum[j], _mm512_mul_epu32(wide, times));
        }
    }
    for (int j = 0; j < TILE / 8; j++)
        _mm512_storeu_si512(sums + 8 * j, sum[j]);
}
#endif

/* Lists the paths that this processor can run, at most three and the fastest last. Returns their number. */
static inline int usable_paths(VectorPath *paths) {
    int count = 0;
    paths[count++] = (VectorPath){"portable", add_products_portable, add_terms_portable};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        paths[count++] = (VectorPath){"avx2", add_products_avx2, add_terms_avx2};
    if (__builtin_cpu_supports("avx512f"))
        paths[count++] = (VectorPath){"avx512", add_products_avx512, add_terms_avx512};
#endif
    return count;
}
