#include "worker/formats/differences.h"

/* A greater δ is a step of free-energy perturbation, between windows that are missing. */
static const double most_distance = 0.02 + 1e-9;

/* To the furthest state that the run leads to. */
static double reach_of(const struct run *run)
{
    double reach = 0;
    for (size_t i = 0; i < run->series_count; i++)
        reach = fmax(reach, fabs(run->series[i].to.value[0] - run->state.value[0]));
    return reach;
}

bool are_finite_differences(struct run *const *runs, size_t count)
{
    bool several = false;
    for (size_t r = 0; r < count; r++) {
        double reach = reach_of(runs[r]);
        if (!runs[r]->state.components || !(reach > 0 && reach <= most_distance))
            return false;
        for (size_t other = 0; other < count; other++) {
            double apart = fabs(runs[other]->state.value[0] - runs[r]->state.value[0]);
            if (apart > 0 && apart < 2.01 * reach)
                return false;
            several |= apart > 0;
        }
    }
    return several;
}

void differentiate(struct run *run)
{
    /* NULL stands for the sampled state, whose ΔH is 0. */
    const struct series *low = NULL, *high = NULL;
    double from = run->state.value[0], to = from;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++) {
        low = series->to.value[0] < from ? series : low;
        high = series->to.value[0] > to ? series : high;
        from = fmin(from, series->to.value[0]);
        to = fmax(to, series->to.value[0]);
    }
    struct series slope = {.role = ROLE_SLOPE};
    for (size_t row = 0; row < run->time.count; row++) {
        double change = (high ? high->work.value[row] : 0) - (low ? low->work.value[row] : 0);
        if (!isfinite(change))
            reading_fault(run->reading, &slope, "Sample %zu is not a finite number.", row + 1);
        values_add(&slope.work, change / (to - from));
    }
    run_keep_series(run, 0);
    *run_add_series(run, ROLE_SLOPE) = slope;
    run->lists_others = true;
}
