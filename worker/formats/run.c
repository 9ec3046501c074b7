#include "worker/formats/run.h"

#include "common/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* In bytes. Page faults would take longer than parsing, so a long column asks for huge pages. */
enum { PAGE = 4096, LONG_COLUMN = 4 << 20 };

void values_grow(struct values *values)
{
    values->capacity = 2 * values->capacity + 16;
    values->value = reallocate(values->value, values->capacity, sizeof *values->value);
    size_t size = values->capacity * sizeof *values->value,
           offset = (uintptr_t)values->value % PAGE;
    if (size >= LONG_COLUMN)
        madvise((char *)values->value - offset, size + offset, MADV_HUGEPAGE);
}

void values_free(struct values *values)
{
    free(values->value);
    *values = (struct values){0};
}

size_t values_below(const struct values *values, double limit)
{
    size_t low = 0, high = values->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (values->value[middle] < limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void values_drop_first(struct values *values, size_t count)
{
    values->count -= count;
    if (count)
        memmove(values->value, values->value + count, values->count * sizeof *values->value);
}

/* Empties `more`. */
static void values_take(struct values *values, struct values *more)
{
    for (size_t i = 0; i < more->count; i++)
        values_add(values, more->value[i]);
    values_free(more);
}

static void add_part(struct run *run, struct part part)
{
    run->parts = reallocate(run->parts, run->part_count + 1, sizeof part);
    run->parts[run->part_count++] = part;
}

struct run *run_new(struct reading *reading, const char *file)
{
    struct run *run = allocate(1, sizeof *run);
    *run = (struct run){reading, file, .state_number = -1, .production_start = NAN};
    run->series = allocate(0, sizeof *run->series);
    add_part(run, (struct part){reading, -INFINITY, INFINITY});
    return run;
}

void run_keep_series(struct run *run, size_t count)
{
    for (; run->series_count > count; run->series_count--) {
        struct series *last = &run->series[run->series_count - 1];
        values_free(&last->work);
        values_free(&last->time);
        free(last->fault);
    }
}

static void free_series(struct run *run)
{
    run_keep_series(run, 0);
    values_free(&run->time);
}

void run_free(struct run *run)
{
    free_series(run);
    free(run->series);
    free(run->parts);
    free(run);
}

struct series *run_add_series(struct run *run, enum role role)
{
    run->series = reallocate(run->series, run->series_count + 1, sizeof *run->series);
    run->series[run->series_count] = (struct series){.role = role};
    return &run->series[run->series_count++];
}

struct series *run_add_target(struct run *run, struct lambda to)
{
    struct series *series = run_add_series(run, ROLE_TO_STATE);
    series->to = to;
    return series;
}

struct series *run_series_like(const struct run *run, const struct series *like)
{
    for (struct series *series = run->series; series < run->series + run->series_count; series++)
        if (series->role == like->role && series->component == like->component &&
            lambda_equal(&series->to, &like->to))
            return series;
    return NULL;
}

struct series *run_series_to(const struct run *run, const struct lambda *to)
{
    return run_series_like(run, &(struct series){.role = ROLE_TO_STATE, .to = *to});
}

bool runs_hold_the_same(const struct run *a, const struct run *b)
{
    for (size_t i = 0; i < a->series_count; i++) {
        const struct series *other = run_series_like(b, &a->series[i]);
        if (!other || other->own_rows != a->series[i].own_rows)
            return false;
    }
    return a->series_count == b->series_count;
}

struct run *run_empty_copy(const struct run *run)
{
    struct run *copy = duplicate(run, sizeof *run);
    copy->time = (struct values){0};
    copy->parts = duplicate(run->parts, run->part_count * sizeof *run->parts);
    copy->series = allocate(run->series_count, sizeof *run->series);
    for (size_t i = 0; i < run->series_count; i++) {
        struct series *series = &copy->series[i];
        *series = run->series[i];
        series->work = series->time = (struct values){0};
        series->fault = series->fault ? format_text("%s", series->fault) : NULL;
    }
    return copy;
}

size_t run_rows(const struct run *run)
{
    size_t rows = 0;
    for (size_t i = 0; i < run->series_count; i++)
        rows = run->series[i].work.count > rows ? run->series[i].work.count : rows;
    return rows;
}

double run_start(const struct run *run)
{
    double start = NAN;
    for (size_t i = 0; i < run->series_count; i++) {
        const struct values *times = series_times(run, &run->series[i]);
        start = times->count ? fmin(start, times->value[0]) : start;
    }
    return start;
}

double run_end(const struct run *run)
{
    double end = NAN;
    for (size_t i = 0; i < run->series_count; i++) {
        const struct values *times = series_times(run, &run->series[i]);
        end = times->count ? fmax(end, times->value[times->count - 1]) : end;
    }
    return end;
}

static size_t rewind_times(struct values *times, double time)
{
    size_t dropped = times->count - values_below(times, time);
    times->count -= dropped;
    return dropped;
}

size_t run_rewind(struct run *run, double time)
{
    size_t shared = rewind_times(&run->time, time), own = 0;
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        size_t dropped = rewind_times(&series->time, time);
        series->work.count -= series->own_rows ? dropped : shared;
        own += dropped;
    }
    return shared ? shared : own;
}

void run_drop_before(struct run *run, double time)
{
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        values_drop_first(&series->work, values_below(series_times(run, series), time));
        values_drop_first(&series->time, values_below(&series->time, time));
    }
    values_drop_first(&run->time, values_below(&run->time, time));
}

size_t run_append(struct run *run, struct run *next)
{
    double start = run_start(next);
    size_t replaced = isnan(start) ? 0 : run_rewind(run, start);
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        struct series *more = run_series_like(next, series);
        values_take(&series->work, &more->work);
        values_take(&series->time, &more->time);
        if (more->fault && !series->fault)
            series->fault = format_text("%s", more->fault);
    }
    values_take(&run->time, &next->time);
    for (size_t i = 0; !isnan(start) && i < run->part_count; i++)
        run->parts[i].to = fmin(run->parts[i].to, start);
    for (struct part *part = next->parts; !isnan(start) && part < next->parts + next->part_count;
         part++)
        add_part(run, (struct part){part->reading, fmax(part->from, start), part->to});
    run->finished = next->finished;
    free_series(next);
    return replaced;
}

void run_absorb(struct run *run, struct run *other)
{
    for (size_t i = 0; i < other->series_count; i++)
        *run_add_series(run, ROLE_TO_STATE) = other->series[i];
    for (size_t i = 0; i < other->part_count; i++)
        add_part(run, other->parts[i]);
    other->series_count = 0;
    free_series(other);
}
