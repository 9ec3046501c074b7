/* Allocation that either succeeds or ends the process, with the status 1. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A pipe worker ends with this status instead, so that its parent can name the cause. */
enum { EXIT_OUT_OF_MEMORY = 12 };
void memory_report_to_parent(void);

/* Zeroed, and never NULL, also for a count of 0. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
/* The same on a cache line. The size must come to whole lines. */
void *allocate_aligned(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *memory, size_t size) __attribute__((returns_nonnull));
char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* Makes room for element number `count` in an array that starts as NULL and grows only by this. */
void *room_to_append(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
#define APPEND(array, count, ...)                             \
    ((array) = room_to_append(array, count, sizeof *(array)), \
     (void)((array)[(count)++] = __VA_ARGS__))

/* Puts jansson under the same rule, so that a value never goes missing for lack of memory. */
void memory_guard_json(void);
