/* Joins what is one run: the switches of one direction, which come a file each, and the parts of a
 * restarted window. Rows are dropped only where a restart plainly repeats them. In doubt both runs
 * are kept, as samples of the right state cannot bias the estimate. */
#include "common/memory.h"
#include "worker/analysis/dataset.h"
#include "worker/analysis/tags.h"
#include "worker/formats/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The text without its digits, which the caller frees. */
static char *unnumbered(struct text text)
{
    char *out = allocate(text_size(text) + 1, 1), *next = out;
    for (const char *c = text.begin; c < text.end; c++)
        if (!isdigit((unsigned char)*c))
            *next++ = *c;
    return out;
}

static bool is_single(const struct run *run)
{
    return run->series_count == 1 && run_rows(run) == 1;
}

/* The path with the numbers taken out of the file's name, and out of `folders` folders above it. */
static char *series_name(const char *path, int folders)
{
    const char *start = path_folder(path).end;
    for (; folders > 0 && start > path; folders--) {
        const char *slash = memrchr(path, '/', start - 1 - path);
        start = slash ? slash + 1 : path;
    }
    char *rest = unnumbered(text_of(start));
    char *name = format_text("%.*s%s", (int)(start - path), path, rest);
    free(rest);
    return name;
}

static bool add_switch(struct run *run, struct run *next)
{
    for (size_t i = 0; i < run->part_count && i < run_rows(run); i++)
        if (run->series->work.value[i] == next->series->work.value[0] &&
            !strcmp(run->parts[i].reading->name, next->file) &&
            run->parts[i].reading != next->reading)
            return refuse_file(
                run->reading->problem, next->file, 0,
                "This has the same samples as a file before it. Give each run once.");
    struct run *both[] = {run, next};
    for (size_t i = run_rows(run) > 1; i < COUNT_OF(both); i++) {
        both[i]->time.count = 0;
        values_add(&both[i]->time, i ? (double)run_rows(run) : 0);
    }
    run_append(run, next);
    return true;
}

/* Files of one value each are a series if they differ only in a number: of the name, or else of
 * their folder. */
static bool join_switches(struct member *members, size_t count, int folders)
{
    char **names = allocate(count, sizeof(char *));
    bool going = true;
    for (size_t m = 0; m < count; m++)
        names[m] = is_single(members[m].run) ? series_name(members[m].run->file, folders) : NULL;
    for (size_t m = 0; going && m < count; m++)
        for (size_t first = 0; names[m] && first < m; first++)
            if (names[first] && members[first].run->series_count &&
                !strcmp(names[first], names[m])) {
                going = add_switch(members[first].run, members[m].run);
                break;
            }
    for (size_t m = 0; m < count; m++)
        free(names[m]);
    free(names);
    return going;
}

/* Whether the first rows that both have are the same, as after a restart that repeats exactly.
 * Repeats from one structure share their very first row, and no more. */
static bool repeats_rows(const struct run *run, const struct run *next)
{
    enum { ROWS_COMPARED = 5 };
    bool varies = false;
    for (const struct series *own = run->series; own < run->series + run->series_count; own++) {
        const struct series *other = run_series_like(next, own);
        const struct values *times = series_times(run, own), *later = series_times(next, other);
        size_t first = later->count ? values_below(times, later->value[0]) : times->count;
        for (size_t i = 0; i < ROWS_COMPARED && i < later->count && first + i < times->count; i++) {
            if (own->work.value[first + i] != other->work.value[i])
                return false;
            varies |= other->work.value[i] != own->work.value[first + i ? first + i - 1 : 0];
        }
    }
    return varies;
}

static bool names_another_repeat(const char *path, const char *other)
{
    struct tags own, others;
    tags_read(&own, path);
    tags_read(&others, other);
    for (size_t i = 0; i < own.count; i++)
        if (tag_names_repeat(&own.tag[i]) && !tags_have(&others, &own.tag[i]))
            return true;
    return false;
}

/* Like md.xvg and md.part2.xvg, or prod1.out and prod2.out. */
static bool named_like_parts(const char *a, const char *b)
{
    if (!paths_share_folder(a, b) || names_another_repeat(a, b) || names_another_repeat(b, a))
        return false;
    char *first = unnumbered(path_stem(a)), *second = unnumbered(path_stem(b));
    bool alike = text_starts(text_of(first), second) || text_starts(text_of(second), first);
    free(first);
    free(second);
    return alike;
}

static bool from_one_file(const struct run *run, const struct run *next)
{
    return run->parts[run->part_count - 1].reading == next->reading;
}

/* In rising certainty. */
enum kinship { APART, DOUBTFUL, BY_NAME, BY_FILE, BY_ROWS };

static enum kinship kinship(const struct run *run, const struct run *next)
{
    double start = run_start(run), end = run_end(run), restart = run_start(next);
    bool one_file = from_one_file(run, next), outlasts = run_end(next) > end;
    if (!(restart > start || (one_file && restart <= end)) || !runs_hold_the_same(run, next))
        return APART;
    if (run_end(next) >= end && restart >= start && repeats_rows(run, next))
        return BY_ROWS;
    if (one_file)
        return outlasts && restart > start ? BY_FILE : DOUBTFUL;
    if (!named_like_parts(run->file, next->file))
        return APART;
    return outlasts && end - restart <= (end - start) / 4 ? BY_NAME : DOUBTFUL;
}

static void go_on(struct run *run, struct run *next, struct judgement *remarks)
{
    size_t replaced = run_append(run, next);
    /* A restart writes the row of its checkpoint again. */
    if (replaced > 1)
        remark(remarks, "repeated_times", run->file,
               "Its last %zu rows were replaced by the restart in %.80s. If the two are "
               "independent runs, put them in folders of their own.",
               replaced, next->file);
}

static void keep_both(const struct run *run, const struct run *next, struct judgement *remarks)
{
    remark(remarks, "overlapping_runs", next->file,
           "From time %g on it has other samples for times that %s%.80s has too. All were kept, as "
           "independent runs. If the later ones replace the earlier, remove those.",
           run_start(next), from_one_file(run, next) ? "an earlier stretch of " : "", run->file);
}

static int by_start(const void *a, const void *b)
{
    const struct member *first = *(struct member *const *)a, *second = *(struct member *const *)b;
    double apart = run_start(first->run) - run_start(second->run);
    return apart != 0 ? (apart > 0) - (apart < 0) : (first > second) - (first < second);
}

static void join_restarts(struct member *members, size_t count, struct judgement *remarks)
{
    struct member **timed = allocate(count, sizeof(struct member *));
    size_t found = 0;
    for (size_t m = 0; m < count; m++)
        if (!members[m].run->is_switch && !isnan(run_start(members[m].run)))
            timed[found++] = &members[m];
    qsort(timed, found, sizeof(struct member *), by_start);
    for (size_t m = 1; m < found; m++) {
        struct run *next = timed[m]->run, *best = NULL;
        enum kinship closest = APART;
        size_t rivals = 0;
        for (size_t earlier = 0; earlier < m; earlier++) {
            struct run *run = timed[earlier]->run;
            enum kinship found_kinship = run->series_count ? kinship(run, next) : APART;
            rivals = found_kinship > closest ? 0 : rivals + (found_kinship == closest);
            best = found_kinship > closest ? run : best;
            closest = found_kinship > closest ? found_kinship : closest;
        }
        if (closest > BY_NAME || (closest == BY_NAME && !rivals))
            go_on(best, next, remarks);
        else if (closest == DOUBTFUL)
            keep_both(best, next, remarks);
    }
    free(timed);
}

bool join_parts(struct dataset *dataset)
{
    struct member *members = dataset->members;
    bool going = true;
    for (size_t first = 0, end = 1; going && first < dataset->member_count; first = end++) {
        while (end < dataset->member_count &&
               lambda_equal(&members[first].run->state, &members[end].run->state))
            end++;
        join_restarts(members + first, end - first, &dataset->remarks);
        for (int folders = 0; going && !dataset->has_windows && folders <= 2; folders++)
            going = join_switches(members + first, end - first, folders);
    }
    size_t kept = 0;
    for (size_t m = 0; m < dataset->member_count; m++)
        if (members[m].run->series_count)
            members[kept++] = members[m];
    dataset->member_count = kept;
    return going;
}
