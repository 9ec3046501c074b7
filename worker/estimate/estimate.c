#include "worker/estimate/estimate.h"

#include <math.h>

struct estimate estimate_none(void)
{
    struct side none = {
        .delta_f = NAN, .error = NAN, .mean_work = NAN, .inefficiency = NAN, .variance_share = NAN};
    return (struct estimate){
        .side = {none, none},
        .delta_f = NAN,
        .error = NAN,
        .error_independent = NAN,
        .mse_overlap = NAN,
        .overlap = NAN,
        .overlap_second_order = NAN,
        .convergence = NAN,
        .convergence_error = NAN,
    };
}

bool estimate_is_two_sided(const struct estimate *estimate)
{
    return isfinite(estimate->delta_f);
}

struct best estimate_best(const struct estimate *estimate)
{
    if (estimate_is_two_sided(estimate))
        return (struct best){estimate->delta_f, estimate->error};
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct side *side = &estimate->side[d], *other = &estimate->side[!d];
        /* If the other direction was sampled and found nothing, the states do not meet. */
        if (isfinite(side->delta_f) && (other->invalid || !other->samples))
            return (struct best){side->delta_f, side->error};
    }
    return (struct best){NAN, NAN};
}

double estimate_dissipation(const struct estimate *estimate, enum direction direction)
{
    return sign_of(direction) *
           (estimate->side[direction].mean_work - estimate_best(estimate).delta_f);
}

double estimate_samples_needed(const struct estimate *estimate, enum direction direction)
{
    double dissipation = estimate_dissipation(estimate, !direction);
    return dissipation < 0 ? 1 : exp(dissipation);
}

double estimate_mse_bound(const struct estimate *estimate, enum direction direction)
{
    return (estimate_samples_needed(estimate, direction) - 1) / estimate->side[direction].samples;
}

void estimate_allow_for_rare_events(struct estimate *estimate,
                                    const double values_a_sample[DIRECTIONS])
{
    /* With less overlap, work varies in a good share of the samples. */
    if (estimate->overlap < 0.45)
        return;
    double unseen = 0;
    for (int d = 0; d < DIRECTIONS; d++) {
        struct side *side = &estimate->side[d];
        double own = 2 / (side->samples * values_a_sample[d]);
        side->error = isnan(side->error) ? NAN : hypot(side->error, own);
        unseen = fmax(unseen, own);
    }
    if (estimate_is_two_sided(estimate))
        estimate->error = hypot(estimate->error, unseen);
}
