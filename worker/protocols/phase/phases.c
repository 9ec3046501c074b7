#include "worker/protocols/phase/phases.h"

#include "common/memory.h"

#include <stdlib.h>

static void plan_fields_of(const struct record *record, struct phases *all)
{
    search_fields(record, &all->search);
    record_integer(record, "discards", &all->discards);
    record_integer(record, "doubts_at_target", &all->untrusted_checks);
}

static void estimate_path(struct phases *all, int p)
{
    struct path_estimate *estimate = &all->estimates[p];
    const struct phase_path *path = &all->as_sampled[p];
    all->as_sampled[p] = path_copy(&all->paths[p]);
    *estimate = path_estimate_begin(&all->phases[p], path);
    for (long s = path->first; s < path->count; s++)
        for (long replica = 0; replica < phase_chains(estimate->phase, s); replica++) {
            struct sums sums = sums_make(estimate->phase);
            if (sums_load(&sums, all->assignment, p, s, replica))
                path_estimate_add(estimate, s, &sums);
            blocks_free(&sums.blocks);
        }
    path_estimate_conclude(estimate);
}

void *phases_open(struct assignment *assignment, bool fresh)
{
    struct phases *all = allocate(1, sizeof *all);
    all->assignment = assignment;
    all->count = assignment->job->system.whole.count;
    all->operations_left = NAN;
    if (!fresh) {
        struct record record =
            record_open(blob_set_find(assignment->inputs, BLOB_PLAN), RECORD_SEARCH);
        plan_fields_of(&record, all);
        assignment_accept(assignment, &record, BLOB_PLAN);
    }
    for (int p = 0; p < all->count; p++) {
        phase_init(&all->phases[p], assignment->job, p);
        if (fresh)
            all->paths[p] = search_first_path(&all->phases[p]);
        if (fresh || path_load(&all->paths[p], assignment, p))
            estimate_path(all, p);
    }
    return all;
}

void phases_close(void *own)
{
    struct phases *all = own;
    for (int p = 0; p < all->count; p++) {
        path_estimate_free(&all->estimates[p]);
        path_free(&all->paths[p]);
        path_free(&all->as_sampled[p]);
        phase_free(&all->phases[p]);
    }
    solution_free(&all->solution);
    free(all);
}

void phases_save(void *own)
{
    struct phases *all = own;
    struct assignment *assignment = all->assignment;
    for (int p = 0; p < all->count; p++) {
        if (all->losses[p] >= SUMS_LOST)
            assignment_drop(assignment, sums_folder(p).text);
        if (all->losses[p] >= STEPS_LOST)
            assignment_drop(assignment, chains_folder(p, true).text);
        if (all->losses[p] >= END_LOST)
            assignment_drop(assignment, chains_folder(p, false).text);
        path_save(&all->paths[p], assignment, p);
    }
    struct record record = record_begin(RECORD_SEARCH);
    plan_fields_of(&record, all);
    assignment_put_record(assignment, BLOB_PLAN, &record);
}
