/* Several runs of one state are repeats, to be pooled, or legs, to be added. The paths tell which
 * runs belong together. Runs are pooled only if their names call them repeats, or their samples
 * agree; otherwise the user is asked. */
#include "common/memory.h"
#include "worker/analysis/dataset.h"
#include "worker/analysis/tags.h"
#include "worker/estimate/checks.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_MARKS = 2000 };

/* Siblings sample one state and head the same way. */
struct entry {
    struct member *member;
    struct tags tags;
    size_t eldest;         /* the first of its siblings */
    size_t rank, siblings; /* its place among them, and their number with itself */
    struct group leg, repeat;
    bool names_leg, names_sub_leg, names_repeat;
    enum environment environment;
};

/* A tag that some siblings have and others lack. */
struct mark {
    const struct tag *tag;
    size_t families, last_eldest;
};

struct grouping {
    struct dataset *dataset;
    struct entry *entries;
    size_t count;
    size_t families; /* of two or more siblings */
    struct mark marks[MOST_MARKS];
    size_t mark_count;
    bool as_legs;
};

/* NAMD's runs there and back sample the same states, and are not repeats of each other. */
static int heading_of(const struct run *run)
{
    int heading = 0;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++)
        if (series->role == ROLE_TO_STATE && !run->lists_others)
            heading |= 1 << (1 + lambda_compare(&series->to, &run->state));
    return heading;
}

static void find_siblings(struct grouping *grouping)
{
    struct entry *entries = grouping->entries;
    for (size_t e = 0; e < grouping->count; e++) {
        struct member *member = entries[e].member = &grouping->dataset->members[e];
        tags_read(&entries[e].tags, member->run->file);
        entries[e].eldest = e;
        for (size_t other = e;
             other-- > 0 && lambda_equal(&entries[other].member->run->state, &member->run->state);)
            if (heading_of(entries[other].member->run) == heading_of(member->run)) {
                entries[e].eldest = entries[other].eldest;
                break;
            }
        entries[e].rank = entries[entries[e].eldest].siblings++;
        grouping->families += entries[e].rank == 1;
    }
    for (size_t e = 0; e < grouping->count; e++)
        entries[e].siblings = entries[entries[e].eldest].siblings;
}

static struct mark *find_mark(struct grouping *grouping, const struct tag *tag)
{
    for (size_t i = 0; i < grouping->mark_count; i++)
        if (tags_equal(grouping->marks[i].tag, tag))
            return &grouping->marks[i];
    return NULL;
}

static bool sets_apart(const struct grouping *grouping, const struct entry *entry,
                       const struct tag *tag)
{
    for (size_t e = entry->eldest, seen = 0; seen < entry->siblings; e++) {
        if (grouping->entries[e].eldest != entry->eldest)
            continue;
        if (!tags_have(&grouping->entries[e].tags, tag))
            return true;
        seen++;
    }
    return false;
}

static void count_marks(struct grouping *grouping, const struct entry *entry)
{
    for (const struct tag *tag = entry->tags.tag; tag < entry->tags.tag + entry->tags.count;
         tag++) {
        if (!sets_apart(grouping, entry, tag))
            continue;
        struct mark *mark = find_mark(grouping, tag);
        if (!mark && grouping->mark_count < MOST_MARKS)
            grouping->marks[grouping->mark_count++] = (struct mark){tag, 1, entry->eldest};
        else if (mark && mark->last_eldest != entry->eldest)
            *mark = (struct mark){tag, mark->families + 1, entry->eldest};
    }
}

/* A window's own number sets it apart from its sibling too, but only in one state. */
static bool marks_group(struct grouping *grouping, const struct tag *tag)
{
    const struct mark *mark = find_mark(grouping, tag);
    return mark && 2 * mark->families > grouping->families;
}

static void extend(struct group *group, struct text text)
{
    size_t used = strlen(group->name);
    snprintf(group->name + used, sizeof group->name - used, "%s%.*s", used ? " " : "",
             QUOTED(text));
}

/* In coul_1, coul_2, vdw_1 and vdw_2 the word is the leg, and the number the repeat. */
static void name_by_tags(struct grouping *grouping, struct entry *entry)
{
    const struct tag *first = entry->tags.tag, *end = first + entry->tags.count;
    for (const struct tag *tag = first; tag < end; tag++) {
        if (!marks_group(grouping, tag))
            continue;
        bool numbers_leg = tag > first && text_size(tag->number) &&
                           tag[-1].text.begin == tag->text.begin &&
                           marks_group(grouping, tag - 1) && !tag_counts_runs(tag);
        bool numbered_next =
            tag + 1 < end && tag[1].text.begin == tag->text.begin && marks_group(grouping, tag + 1);
        if (numbers_leg)
            extend(&entry->repeat, tag->number);
        else if (!tag_counts_runs(tag))
            extend(&entry->leg, tag->text);
        else if (!numbered_next)
            extend(&entry->repeat, tag->text);
        entry->names_leg |= tag_names_leg(tag);
        entry->names_sub_leg |= tag_names_sub_leg(tag);
        if (environment_named(tag->word) > entry->environment)
            entry->environment = environment_named(tag->word);
        entry->names_repeat |= tag_names_repeat(tag);
    }
}

static bool same_group(const struct entry *a, const struct entry *b)
{
    return !strcmp(a->leg.name, b->leg.name) && !strcmp(a->repeat.name, b->repeat.name);
}

/* Siblings that the names do not tell apart are numbered in order. Nothing calls them repeats. */
static void number_the_rest(struct grouping *grouping)
{
    struct entry *entries = grouping->entries;
    size_t *twins = allocate(grouping->count, sizeof *twins);
    for (size_t e = 0; e < grouping->count; e++)
        for (size_t other = entries[e].eldest; other < e; other++)
            if (entries[other].eldest == entries[e].eldest &&
                same_group(&entries[other], &entries[e])) {
                twins[other] += !twins[other];
                twins[e] = twins[other] + 1;
            }
    for (size_t e = 0; e < grouping->count; e++) {
        char number[32];
        snprintf(number, sizeof number, "run %zu", twins[e]);
        if (twins[e])
            extend(&entries[e].leg, text_of(number));
    }
    free(twins);
}

static double distance(const struct lambda *a, const struct lambda *b)
{
    double sum = 0;
    for (size_t i = 0; i < a->components; i++)
        sum += fabs(a->value[i] - b->value[i]);
    return sum;
}

/* By the work to the nearest state that both lead to, or else by dH/dλ. Runs with nothing in common
 * are not of one path. */
static double runs_distance(const struct run *a, const struct run *b)
{
    const struct series *best = NULL;
    double nearest = INFINITY;
    for (const struct series *series = a->series; series < a->series + a->series_count; series++) {
        const struct series *other = run_series_like(b, series);
        double far = series->role == ROLE_SLOPE ? 1e300 : distance(&series->to, &a->state);
        if (other && series->work.count && other->work.count && !series->fault && !other->fault &&
            far > 0 && far < nearest) {
            nearest = far;
            best = series;
        }
    }
    const struct series *other = best ? run_series_like(b, best) : NULL;
    return other ? series_distance(best->work.value, best->work.count, other->work.value,
                                   other->work.count)
           : a->lists_others ? INFINITY
                             : 0;
}

static const char *why_not_repeats(const struct entry *a, const struct entry *b)
{
    const char *first = a->member->run->reading->components.name[0];
    const char *second = b->member->run->reading->components.name[0];
    if (*first && *second && strcmp(first, second) != 0)
        return "their λ have different names";
    /* A bare number may count legs too, so it excuses only a small difference. */
    bool numbered = !strcmp(a->leg.name, b->leg.name);
    if (numbered && (a->names_repeat || b->names_repeat))
        return NULL;
    if (runs_distance(a->member->run, b->member->run) > (numbered ? 0.5 : 0))
        return "their samples differ";
    return !numbered && a->names_leg && b->names_leg ? "their names are those of different legs"
                                                     : NULL;
}

static bool differ_in_environment(const struct entry *a, const struct entry *b)
{
    return a->environment && b->environment && a->environment != b->environment;
}

/* The first of its siblings in its own leg. */
static const struct entry *eldest_in_leg(const struct grouping *grouping, const struct entry *entry)
{
    const struct entry *eldest = &grouping->entries[entry->eldest];
    while (eldest->eldest != entry->eldest || eldest->member->leg != entry->member->leg)
        eldest++;
    return eldest;
}

static bool ask_how_to_combine(const struct entry *entry, const struct entry *eldest,
                               const char *why, struct problem *problem)
{
    const char *file = entry->member->run->file, *other = eldest->member->run->file;
    if (differ_in_environment(entry, eldest))
        return refuse_file(
            problem, file, 0,
            "This and %.100s sample the same state, but %s. To subtract one leg of a "
            "cycle from the other, give it as minus (deltaf analyze A --minus B). "
            "If they are parts of one leg, set combine (--combine) to legs.",
            other, why);
    return refuse_file(problem, file, 0,
                       "This and %.100s sample the same state, but %s. Set combine (--combine) to "
                       "legs to add their changes, or to repeats to pool them. To subtract one "
                       "from the other, give it as minus (--minus).",
                       other, why);
}

static void remark_on_cycle(struct grouping *grouping)
{
    for (const struct entry *entry = grouping->entries; entry < grouping->entries + grouping->count;
         entry++)
        if (differ_in_environment(entry, &grouping->entries[entry->eldest])) {
            remark(&grouping->dataset->remarks, "legs_of_a_cycle", entry->member->run->file,
                   "By their names, this and %.100s are of two legs of a cycle, yet they were %s. "
                   "To subtract one from the other, give it as minus (--minus).",
                   grouping->entries[entry->eldest].member->run->file,
                   grouping->as_legs ? "added" : "pooled");
            return;
        }
}

static bool check_repeats(struct grouping *grouping)
{
    struct dataset *dataset = grouping->dataset;
    for (const struct entry *entry = grouping->entries; entry < grouping->entries + grouping->count;
         entry++) {
        const struct entry *eldest = eldest_in_leg(grouping, entry);
        const struct run *run = entry->member->run, *other = eldest->member->run;
        const char *why =
            entry != eldest && !dataset->spec->combine ? why_not_repeats(eldest, entry) : NULL;
        if (why)
            return ask_how_to_combine(entry, eldest, why, dataset->problem);
        if (entry != eldest && !dataset->disagreeing[0] && runs_distance(other, run) > 0) {
            dataset->disagreeing[0] = other;
            dataset->disagreeing[1] = run;
        }
    }
    return true;
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(((const struct group *)a)->name, ((const struct group *)b)->name);
}

static void add_group(struct group *groups, size_t *count, const struct group *group)
{
    for (size_t g = 0; g < *count; g++)
        if (!by_name(&groups[g], group))
            return;
    groups[(*count)++] = *group;
}

static size_t place_of(const struct group *groups, size_t count, const struct group *group)
{
    return (const struct group *)bsearch(group, groups, count, sizeof *group, by_name) - groups;
}

/* A combination has one setting for legs that may be laid out differently. So it adds what is
 * named like coul and vdw unasked, and never what is only named like repeats. */
static bool adds_runs(const struct grouping *grouping)
{
    const struct work_spec *spec = grouping->dataset->spec;
    bool sub_legs = grouping->families > 0, only_repeats = true;
    for (const struct entry *entry = grouping->entries; entry < grouping->entries + grouping->count;
         entry++) {
        sub_legs &= entry->names_sub_leg &&
                    !differ_in_environment(entry, &grouping->entries[entry->eldest]);
        only_repeats &= entry->names_repeat && !*entry->leg.name;
    }
    if (spec->combine == COMBINE_LEGS)
        return !spec->combination || !only_repeats;
    return spec->combination && !spec->combine && sub_legs;
}

/* Without legs, all of a name is that of the repeat; and with nothing else to go by, that of the
 * leg. */
static void assign(struct grouping *grouping)
{
    struct dataset *dataset = grouping->dataset;
    bool as_legs = grouping->as_legs, have_legs = false;
    struct group *legs = allocate(grouping->count, sizeof *legs);
    struct group *repeats = allocate(grouping->count, sizeof *repeats);
    dataset->legs = allocate(grouping->count, sizeof *legs);
    dataset->repeats = allocate(grouping->count, sizeof *repeats);
    for (size_t e = 0; e < grouping->count; e++)
        have_legs |= *grouping->entries[e].leg.name != '\0';
    for (size_t e = 0; e < grouping->count; e++) {
        const struct entry *entry = &grouping->entries[e];
        extend(as_legs ? &legs[e] : &repeats[e], text_of(entry->leg.name));
        if (*entry->repeat.name)
            extend(as_legs && !have_legs ? &legs[e] : &repeats[e], text_of(entry->repeat.name));
        add_group(dataset->legs, &dataset->leg_count, &legs[e]);
        add_group(dataset->repeats, &dataset->repeat_count, &repeats[e]);
    }
    qsort(dataset->legs, dataset->leg_count, sizeof *legs, by_name);
    qsort(dataset->repeats, dataset->repeat_count, sizeof *repeats, by_name);
    for (size_t e = 0; e < grouping->count; e++) {
        dataset->members[e].leg = place_of(dataset->legs, dataset->leg_count, &legs[e]);
        dataset->members[e].repeat = place_of(dataset->repeats, dataset->repeat_count, &repeats[e]);
    }
    free(legs);
    free(repeats);
}

bool find_groups(struct dataset *dataset)
{
    struct grouping *grouping = allocate(1, sizeof *grouping);
    grouping->dataset = dataset;
    grouping->count = dataset->member_count;
    grouping->entries = allocate(grouping->count, sizeof *grouping->entries);
    find_siblings(grouping);
    for (size_t e = 0; e < grouping->count; e++)
        count_marks(grouping, &grouping->entries[e]);
    for (size_t e = 0; e < grouping->count; e++)
        name_by_tags(grouping, &grouping->entries[e]);
    number_the_rest(grouping);
    grouping->as_legs = adds_runs(grouping);
    assign(grouping);
    remark_on_cycle(grouping);
    bool sound = check_repeats(grouping);
    free(grouping->entries);
    free(grouping);
    return sound;
}
