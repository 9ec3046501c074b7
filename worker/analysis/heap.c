#include "worker/analysis/heap.h"

#include <limits.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SMALL_JOB = 1 << 20,
    LARGE_FILE = 64 << 20, /* its columns soon outgrow the heap, and would only leave holes in it */
    HIGHEST_THRESHOLD = 32 << 20, /* of those at which malloc may make a mapping of its own */
    USUAL_THRESHOLD = 4 << 20,
    USUAL_MAPPINGS = 65536,
    PIECE = HIGHEST_THRESHOLD - (1 << 20),
    MOST_PIECES = 2,
};

/* Pieces that are taken and given back become the heap. They are few, as no huge page can lie where
 * malloc has written a header. */
void heap_prepare(size_t bytes, size_t files)
{
    if (bytes < SMALL_JOB || bytes / files > LARGE_FILE)
        return;
    mallopt(M_MMAP_THRESHOLD, HIGHEST_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    char *pieces[MOST_PIECES];
    size_t count = 0, page = (size_t)sysconf(_SC_PAGESIZE);
    for (; count < MOST_PIECES && count * PIECE < 2 * bytes; count++) {
        if (!(pieces[count] = malloc(PIECE)))
            break;
        size_t offset = (uintptr_t)pieces[count] % page;
        madvise(pieces[count] - offset, PIECE + offset, MADV_HUGEPAGE);
    }
    while (count)
        free(pieces[--count]);
    mallopt(M_MMAP_THRESHOLD, USUAL_THRESHOLD);
}

void heap_reuse_scratch(void)
{
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
}

void heap_relax(void)
{
    mallopt(M_MMAP_MAX, USUAL_MAPPINGS);
    mallopt(M_TRIM_THRESHOLD, USUAL_THRESHOLD);
    malloc_trim(0);
}
