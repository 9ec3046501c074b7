/* What the targets for users' files share. */
#pragma once

#include "tests/fuzz/fuzz.h"
#include "worker/formats/format.h"

/* Gives a few bytes at a time, so that lines and characters straddle the reads. */
static inline size_t read_slowly(void *state, char *bytes, size_t room, struct problem *problem)
{
    (void)problem;
    struct cursor *cursor = state;
    size_t size = cursor->left < 61 ? cursor->left : 61;
    assert(size <= room);
    cursor_read(cursor, bytes, size);
    return size;
}
