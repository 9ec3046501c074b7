#include "common/memory.h"

#include <errno.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int exit_status = EXIT_FAILURE;

void memory_report_to_parent(void)
{
    exit_status = EXIT_OUT_OF_MEMORY;
}

static void *or_exit(void *memory)
{
    if (!memory) {
        fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
        _exit(exit_status);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return or_exit(calloc(count ? count : 1, size ? size : 1));
}

void *allocate_aligned(size_t count, size_t size)
{
    enum { CACHE_LINE = 64 };
    void *memory = aligned_alloc(CACHE_LINE, count * size);
    return memory ? memset(memory, 0, count * size) : allocate(count, size);
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return or_exit(reallocarray(memory, count ? count : 1, size ? size : 1));
}

/* The room is a power of two, so the count tells when it is used up. */
void *room_to_append(void *array, size_t count, size_t size)
{
    return count & (count - 1) ? array : reallocate(array, 2 * count, size);
}

void *duplicate(const void *memory, size_t size)
{
    void *copy = reallocate(NULL, size, 1);
    return size ? memcpy(copy, memory, size) : copy;
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return or_exit(length < 0 ? NULL : text);
}

static void *allocate_for_json(size_t size)
{
    return reallocate(NULL, size, 1);
}

void memory_guard_json(void)
{
    json_set_alloc_funcs(allocate_for_json, free);
}
