#include "worker/formats/switches.h"

#include "common/memory.h"
#include "worker/formats/names.h"

#include <stdlib.h>
#include <string.h>

struct entry {
    struct run *run; /* NULL once it is part of another, or left out */
    const struct reading *last_part;
    double start;
    size_t place; /* in the order of the names, and then of the rows */
    char *whole_name, *pattern;
    bool lacks_part;
    double longest; /* the duration of the longest of its like */
};

static double row_spacing(const struct run *run)
{
    return run->time.count > 1 ? run_duration(run) / (double)(run->time.count - 1) : 0;
}

static bool leaves_gap(const struct run *run, const struct run *next)
{
    return run_start(next) - run_end(run) > 1.5 * fmax(row_spacing(run), row_spacing(next));
}

/* The last row up to the time, which must be after the run's start. */
static size_t row_at(const struct run *run, double time)
{
    return values_below(&run->time, nextafter(time + 1e-6 * row_spacing(run), INFINITY)) - 1;
}

static bool repeats_row(const struct run *run, const struct run *next)
{
    size_t row = row_at(run, run_start(next));
    bool telling = false;
    for (const struct series *own = run->series; own < run->series + run->series_count; own++) {
        if (own->role != ROLE_SLOPE)
            continue;
        if (own->work.value[row] != run_series_like(next, own)->work.value[0])
            return false;
        telling |= own->work.value[row] != 0;
    }
    return telling && run->time.value[row] == run_start(next);
}

/* A pull's clock may start anew in each part. Then only the coordinate shows that it goes on. */
static bool starts_where_it_ends(const struct run *run, const struct run *next)
{
    const struct series *coordinate = &run->series[run->series_count - 1];
    const double *own = coordinate->work.value;
    double first = run_series_like(next, coordinate)->work.value[0];
    return first == own[run->time.count - 1] && first != own[0];
}

/* In rising certainty. Independent switches can follow each other in time too, if their clocks go
 * on from the run that they branch off. */
enum kinship { APART, BY_TIME_ALONE, BY_ROW, BY_NAME, BY_FILE };

static enum kinship kinship(const struct entry *earlier, const struct entry *later,
                            const struct switch_kind *kind)
{
    const struct run *run = earlier->run, *next = later->run;
    if (!run || run->reading->named != next->reading->named || !runs_hold_the_same(run, next))
        return APART;
    bool one_file = earlier->last_part == next->reading,
         one_name = !strcmp(earlier->whole_name, later->whole_name);
    if (!(later->start > earlier->start))
        return kind->is_running_work && (one_file || one_name) && starts_where_it_ends(run, next)
                   ? BY_FILE
                   : APART;
    if (one_file)
        return BY_FILE;
    bool gap = leaves_gap(run, next);
    if (one_name && (!gap || paths_share_folder(run->file, next->file)))
        return BY_NAME;
    if (gap)
        return APART;
    return repeats_row(run, next)                               ? BY_ROW
           : later->start > run_end(run) - row_spacing(run) / 2 ? BY_TIME_ALONE
                                                                : APART;
}

static void carry_work_over(const struct run *run, struct run *next)
{
    size_t row = row_at(run, run_start(next));
    for (const struct series *own = run->series; own < run->series + run->series_count; own++) {
        struct values *work = &run_series_like(next, own)->work;
        double so_far = own->work.value[row];
        /* Someone may have added it already. */
        if (own->role == ROLE_SLOPE || fabs(work->value[0] - so_far) < fabs(work->value[0]))
            continue;
        for (size_t i = 0; i < work->count; i++)
            work->value[i] += so_far;
        if (run_start(next) - run->time.value[row] > 1e-6 * row_spacing(run))
            remark(
                run->reading->remarks, "restart_between_rows", next->file,
                "The pull was restarted between its rows at times %g and %g, so the work from "
                "the first of them to the restart is missing. Restart at a step that is printed.",
                run->time.value[row], run_start(next));
    }
}

static void go_on(struct entry *earlier, struct entry *later, const struct switch_kind *kind)
{
    struct values *times = &later->run->time;
    for (size_t i = 0; later->start == earlier->start && i < times->count; i++)
        times->value[i] = times->value[i] - later->start + run_end(earlier->run);
    bool gap = leaves_gap(earlier->run, later->run);
    if (kind->is_running_work && !gap)
        carry_work_over(earlier->run, later->run);
    earlier->lacks_part |= gap;
    earlier->last_part = later->run->reading;
    run_append(earlier->run, later->run);
    later->run = NULL;
}

static void join_to_earlier(struct entry *entries, struct entry *later,
                            const struct switch_kind *kind)
{
    struct entry *best = NULL;
    enum kinship closest = APART;
    for (struct entry *earlier = entries; earlier < later; earlier++) {
        enum kinship found = kinship(earlier, later, kind);
        best = found >= closest ? earlier : best;
        closest = found > closest ? found : closest;
    }
    if (closest > BY_TIME_ALONE) {
        go_on(best, later, kind);
        return;
    }
    later->lacks_part = later->start > 0 &&
                        text_number_after(text_of(path_folder(later->run->file).end), ".part0") > 1;
    if (closest == BY_TIME_ALONE && !later->lacks_part)
        remark(later->run->reading->remarks, "switch_in_parts", later->run->file,
               "It starts at time %g, where %.80s ends, and was taken as a switch of its own. If "
               "it is a later part, name it as the first with \".part2\" added.",
               later->start, best->run->file);
}

/* A pull may rest at its end for any time. */
static double moving_duration(const struct run *run, const struct switch_kind *kind)
{
    const double *work = run->series->work.value;
    size_t last = run->time.count - 1;
    while (kind->is_running_work && last && work[last - 1] == work[last])
        last--;
    return run->time.value[last] - run->time.value[0];
}

static bool folders_are_legs(const struct entry *entry)
{
    return entry->run->reading->options->combine == COMBINE_LEGS;
}

/* Other folders may hold switches of another speed. So a switch is compared with those in its own;
 * if it is alone there, with those whose paths differ only in numbers; and if there are none, with
 * those that have its file's name. */
static double longest_like(const struct entry *own, const struct entry *entries, size_t count,
                           const double *durations)
{
    double in_folder = 0, named_alike = 0, namesakes = 0;
    bool alone = true;
    for (size_t e = 0; e < count; e++) {
        const struct run *other = entries[e].run;
        if (!other)
            continue;
        bool same_way = own->run->reading->named == other->reading->named;
        if (paths_share_folder(own->run->file, other->file)) {
            in_folder = fmax(in_folder, durations[e]);
            alone &= other == own->run || !same_way;
        } else if (!strcmp(own->pattern, entries[e].pattern)) {
            named_alike = fmax(named_alike, durations[e]);
        } else if (same_way && !folders_are_legs(own) &&
                   !strcmp(path_folder(own->run->file).end, path_folder(other->file).end)) {
            namesakes = fmax(namesakes, durations[e]);
        }
    }
    return alone ? fmax(in_folder, named_alike ? named_alike : namesakes) : in_folder;
}

static void find_longest(struct entry *entries, size_t count, const struct switch_kind *kind)
{
    double *durations = allocate(count, sizeof *durations);
    for (size_t e = 0; e < count; e++)
        durations[e] = entries[e].run ? moving_duration(entries[e].run, kind) : 0;
    for (size_t e = 0; e < count; e++)
        if (entries[e].run)
            entries[e].longest = longest_like(&entries[e], entries, count, durations);
    free(durations);
}

/* A switch that broke off has not reached the other state. */
static bool is_whole(const struct entry *entry, const struct switch_kind *kind)
{
    const struct run *run = entry->run;
    if (entry->lacks_part)
        remark(run->reading->remarks, "unfinished_switch", run->file,
               "A part of this switch is missing, so it was left out. Add that part's file.");
    else if (run_duration(run) <= (1 - kind->least_missing) * entry->longest)
        remark(run->reading->remarks, "unfinished_switch", run->file,
               "This switch ends after a time of %g, and others after %g, so it was left out. If "
               "switches break down where their work is high, the estimate is biased.",
               run_duration(run), entry->longest);
    else
        return true;
    return false;
}

static void keep_last(struct run *run)
{
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        double work = series->work.value[series->work.count - 1];
        values_free(&series->work);
        values_add(&series->work, work);
        if (isnan(work))
            reading_fault(run->reading, series, "The work of this switch is not a number.");
    }
    values_free(&run->time);
    /* The sample counts for the first part. */
    for (size_t i = 0; i < run->part_count; i++)
        run->parts[i] = (struct part){run->parts[i].reading, i ? INFINITY : -INFINITY, INFINITY};
    run->is_switch = true;
}

static bool take_other_times(const struct entry *a, const struct entry *b)
{
    return a && b && fabs(a->longest - b->longest) > 0.02 * a->longest;
}

/* A whole folder or direction may have broken off, as when a queue's time ran out. */
static void compare_durations(const struct entry *entries, size_t count)
{
    const struct entry *longest[ROLE_UNDIRECTED + 1] = {0}, *shortest[ROLE_UNDIRECTED + 1] = {0};
    for (const struct entry *entry = entries; entry < entries + count; entry++) {
        if (!entry->run)
            continue;
        enum role role = entry->run->series->role;
        role = role == ROLE_UNDIRECTED ? entry->run->reading->named : role;
        if (!longest[role] || entry->longest > longest[role]->longest)
            longest[role] = entry;
        if (!shortest[role] || entry->longest < shortest[role]->longest)
            shortest[role] = entry;
    }
    const struct entry *forward = longest[FORWARD], *reverse = longest[REVERSE];
    if (take_other_times(forward, reverse))
        remark(reverse->run->reading->remarks, "unequal_switches", reverse->run->file,
               "The reverse switches take a time of %g, and the forward ones %g. The two-sided "
               "estimate holds only if each is the other run backwards. Check that none broke off.",
               reverse->longest, forward->longest);
    for (size_t role = 0; role < COUNT_OF(longest); role++)
        if (take_other_times(longest[role], shortest[role]) && !folders_are_legs(shortest[role]))
            remark(shortest[role]->run->reading->remarks, "unequal_switches",
                   shortest[role]->run->file,
                   "The switches in its folder take a time of %g, and %.80s takes %g. They were "
                   "taken as faster ones. If they broke off, the result is wrong: remove them.",
                   shortest[role]->longest, longest[role]->run->file, longest[role]->longest);
}

static int by_start(const void *a, const void *b)
{
    const struct entry *first = a, *second = b;
    return first->start != second->start
               ? (first->start > second->start ? 1 : -1)
               : (first->place > second->place) - (first->place < second->place);
}

void switches_settle(struct run **runs, size_t count, const struct switch_kind *kind)
{
    struct entry *entries = allocate(count, sizeof *entries), *end = entries + count;
    for (size_t r = 0; r < count; r++)
        entries[r] = (struct entry){runs[r],
                                    runs[r]->reading,
                                    run_start(runs[r]),
                                    r,
                                    path_without_part(runs[r]->file),
                                    .pattern = path_pattern(runs[r]->file)};
    qsort(entries, count, sizeof *entries, by_start);
    for (struct entry *entry = entries; entry < end; entry++)
        join_to_earlier(entries, entry, kind);
    find_longest(entries, count, kind);
    size_t whole = 0;
    for (struct entry *entry = entries; entry < end; entry++) {
        if (entry->run && is_whole(entry, kind)) {
            kind->finish(entry->run, entry->longest);
            keep_last(entry->run);
            whole++;
        } else if (entry->run) {
            run_rewind(entry->run, -INFINITY);
            entry->run = NULL;
        }
        free(entry->whole_name);
        free(entry->pattern);
    }
    if (count && !whole)
        REFUSE_FILE(runs[0]->reading, "No switch is whole: each has a single row, or lacks a part. "
                                      "Give all parts of a switch that was continued.");
    compare_durations(entries, count);
    free(entries);
}
