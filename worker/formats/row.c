/* Both take several bytes at a time, as a branch on each would mostly be guessed wrong. */
#include "worker/formats/row.h"

#include "common/memory.h"
#include "worker/formats/decimal.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { CHUNK = 64 };

/* A bit for each of the next CHUNK bytes that is no blank. */
static inline uint64_t filled_bytes(const char *bytes)
{
    uint64_t blanks = 0;
#ifdef __SSE2__
    for (int i = 0; i < CHUNK; i += 16) {
        __m128i some = _mm_loadu_si128((const __m128i *)(bytes + i));
        __m128i blank = _mm_or_si128(_mm_cmpeq_epi8(some, _mm_set1_epi8(' ')),
                                     _mm_cmpeq_epi8(some, _mm_set1_epi8('\t')));
        blanks |= (uint64_t)_mm_movemask_epi8(blank) << i;
    }
#else
    for (int i = 0; i < CHUNK; i++)
        blanks |= (uint64_t)(bytes[i] == ' ' || bytes[i] == '\t') << i;
#endif
    return ~blanks;
}

size_t row_words(struct text line, struct text *words, size_t most)
{
    size_t begun = 0, ended = 0;
    uint64_t in_word = 0;
    for (const char *chunk = line.begin; chunk <= line.end; chunk += CHUNK) {
        uint64_t filled = filled_bytes(chunk);
        if (line.end - chunk < CHUNK)
            filled &= ((uint64_t)1 << (line.end - chunk)) - 1;
        uint64_t before = filled << 1 | in_word;
        in_word = filled >> (CHUNK - 1);
        for (uint64_t begins = filled & ~before; begins; begins &= begins - 1) {
            if (begun == most)
                return most + 1;
            words[begun++].begin = chunk + __builtin_ctzll(begins);
        }
        for (uint64_t ends = before & ~filled; ends; ends &= ends - 1)
            words[ended++].end = chunk + __builtin_ctzll(ends);
    }
    return begun;
}

static const uint64_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

/* Appends up to eight leading digits to `*digits`, and returns how many they were. The products
 * join neighbouring digits, then pairs, then fours, on a little-endian machine. */
static inline unsigned take_digits(const char *c, uint64_t *digits)
{
    uint64_t bytes;
    memcpy(&bytes, c, sizeof bytes);
    bytes ^= 0x3030303030303030;
    uint64_t others = (bytes | (bytes + 0x7676767676767676)) & 0x8080808080808080;
    unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    bytes = bytes << 4 * (8 - count) << 4 * (8 - count);
    bytes = (bytes * 2561 >> 8) & 0x00FF00FF00FF00FF;
    bytes = (bytes * 6553601 >> 16) & 0x0000FFFF0000FFFF;
    *digits = *digits * tens[count] + (bytes * 42949672960001 >> 32);
    return count;
}

static inline long take_all_digits(const char **c, uint64_t *digits)
{
    unsigned count = take_digits(*c, digits);
    if (count == 8 && (unsigned char)((*c)[8] - '0') < 10)
        count += take_digits(*c + 8, digits);
    *c += count;
    return count;
}

bool row_number(struct text word, double *value)
{
    bool negative = *word.begin == '-';
    const char *c = word.begin + negative;
    uint64_t digits = 0;
    long count = take_all_digits(&c, &digits), exponent = 0;
    if (*c == '.') {
        c++;
        exponent = -take_all_digits(&c, &digits);
        count -= exponent;
    }
    if (word.end - c == 4 && (*c | 0x20) == 'e' && (c[1] == '+' || c[1] == '-') &&
        (unsigned char)(c[2] - '0') < 10 && (unsigned char)(c[3] - '0') < 10) {
        exponent += (c[1] == '-' ? -1L : 1L) * (10 * (c[2] - '0') + c[3] - '0');
        c += 4;
    }
    return (c == word.end && count && count < 20 &&
            decimal_value(negative, digits, exponent, value)) ||
           text_number(text_trimmed(word), '.', value);
}

size_t row_usual_width(struct text head, size_t most)
{
    enum { ENOUGH_VOTES = 5 };
    size_t *votes = allocate(most + 1, sizeof *votes), best = 0;
    double *row = allocate(most, sizeof *row);
    for (struct text line; votes[best] < ENOUGH_VOTES && text_take_line(&head, &line);) {
        size_t width = text_take_numbers(&line, row, most);
        if (width && !text_size(text_trimmed(line)) && ++votes[width] > votes[best])
            best = width;
    }
    free(row);
    free(votes);
    return best;
}
