/* The whole runs of a change, each by itself. */
#pragma once

#include "worker/analysis/study.h"

struct repeats {
    size_t count;
    struct repeat {
        const struct group *group;
        struct best best;
    } *runs;
    double mean, scatter, expected_scatter;
};

/* The count is 0 unless there are two or more. The caller frees `runs`. */
void repeats_find(struct repeats *repeats, const struct study *study);

/* Warns if they scatter more than their errors allow, and widens the pooled error to match. */
void repeats_judge(const struct repeats *repeats, const struct dataset *dataset,
                   struct judgement *remarks, struct best *pooled);
