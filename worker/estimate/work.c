#include "worker/estimate/work.h"

#include "common/memory.h"
#include "worker/estimate/balance.h"
#include "worker/estimate/root.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Finds the range of the work, and returns its mean. */
static double survey(struct exponentials *side)
{
    const double *work = side->work->value;
    size_t n = side->work->layout.rows;
    double least = INFINITY, greatest = -INFINITY, mean = 0, share = 1 / (double)n;
    for (size_t i = 0; i < n; i++) {
        least = work[i] < least ? work[i] : least;
        greatest = work[i] > greatest && work[i] < INFINITY ? work[i] : greatest;
        mean += work[i] * share;
    }
    side->least = least;
    side->greatest = greatest;
    return mean;
}

/* exp(-own ΔF) = <exp(-w)>, with the exponentials taken from the least work. */
static void estimate_one_side(struct side *side, struct exponentials *own, enum direction direction)
{
    side->mean_work = sign_of(direction) * survey(own);
    const struct work *work = own->work;
    size_t n = work->layout.rows;
    double least = own->least;
    if (isinf(least)) {
        side->delta_f = sign_of(direction) * least;
        return;
    }
    for (size_t i = 0; i < n; i++)
        own->factor[i] = fast_exp(least - work->value[i]);
    struct summary summary = series_summarise(&work->layout, own->factor);
    side->delta_f = sign_of(direction) * (least - log(summary.mean));
    side->error = sqrt(summary.variance) / summary.mean;
    side->inefficiency = summary_inefficiency(&summary);
    side->independent_samples = n / side->inefficiency;
    side->support = 1 / (side->error * side->error + 1 / side->independent_samples);
}

/* Fills in the weights, over the exponentials. Returns the sum of (weight - centre)^2, and adds
 * weight (1 - weight) to `information`. */
static double weigh(struct weights *weights, const struct exponentials *side, double c,
                    double centre, double *information)
{
    struct fermi fermi = fermi_at(c, side->least);
    double ratio = exp(side->least - fermi.pivot);
    size_t rows = side->work->layout.rows;
    pair spread = {0}, cubes = {0}, slope = {0};
    for (size_t i = 0; i < rows; i += 2) {
        struct fraction fraction = fraction_at(side, fermi, ratio, i);
        pair inverse = 1 / (fermi.scale * fraction.part + fraction.rest);
        pair weight = fraction.part * inverse;
        pair deviation = fermi.scale * weight - (pair){centre, i + 1 < rows ? centre : 0};
        *(pair *)(weights->first + i) = weight;
        *(pair *)(weights->second + i) = weight * weight;
        cubes += weight * weight * weight;
        spread += deviation * deviation;
        slope += weight * (fraction.rest * inverse);
    }
    weights->layout = &side->work->layout;
    weights->scale = fermi.scale;
    weights->third = cubes[0] + cubes[1];
    *information += fermi.scale * (slope[0] + slope[1]);
    return spread[0] + spread[1];
}

static void estimate_two_sides(struct estimate *estimate,
                               const struct exponentials sides[DIRECTIONS],
                               struct weights weights[DIRECTIONS])
{
    double n[] = {estimate->side[FORWARD].samples, estimate->side[REVERSE].samples};
    double nu = 1 / n[FORWARD] + 1 / n[REVERSE];
    double c = balance_root(sides), spread = 0, information = 0;
    for (int d = 0; d < DIRECTIONS; d++)
        spread +=
            weigh(&weights[d], &sides[d], sign_of(d) * c, n[!d] / (n[0] + n[1]), &information);
    balance_assess(estimate, weights);

    double sum = weights[FORWARD].scale * weights[FORWARD].summary.mean * n[FORWARD];
    estimate->delta_f = c - log(n[REVERSE] / n[FORWARD]);
    estimate->overlap = sum * nu / 2;
    estimate->overlap_second_order = estimate->overlap * (1 - estimate->convergence);
    estimate->mse_overlap = fmax(0, 1 / sum - nu);

    /* This is 1/(S (1 + a)) - nu, in a form that does not cancel when the map is nearly perfect. */
    double mse = spread < 1e-28 * (n[0] + n[1]) ? 0 : nu * spread / information;
    estimate->error_independent = sqrt(mse);

    /* Each direction's share of it grows by the inefficiency of that direction's weights. */
    double shares[DIRECTIONS], correlated = 0;
    for (int d = 0; d < DIRECTIONS; d++) {
        estimate->side[d].inefficiency = summary_inefficiency(&weights[d].summary);
        shares[d] = fmax(0, estimate->side[d].variance_share / estimate->side[d].inefficiency);
    }
    for (int d = 0; d < DIRECTIONS; d++) {
        double share = shares[0] + shares[1] > 0 ? shares[d] / (shares[0] + shares[1]) : 0.5;
        estimate->side[d].variance_share = share ? mse * share * estimate->side[d].inefficiency : 0;
        correlated += estimate->side[d].variance_share;
    }
    estimate->error = sqrt(correlated);
}

struct estimate estimate_from_work(const struct work work[DIRECTIONS])
{
    struct estimate estimate = estimate_none();
    struct weights weights[DIRECTIONS] = {0};
    struct exponentials sides[] = {{.work = &work[FORWARD]}, {.work = &work[REVERSE]}};
    for (int d = 0; d < DIRECTIONS; d++) {
        size_t n = work[d].layout.rows;
        estimate.side[d].samples = n;
        estimate.side[d].invalid = work[d].invalid;
        if (!n || work[d].invalid)
            continue;
        sides[d].factor = weights[d].first = series_new_column(n);
        weights[d].second = series_new_column(n);
        estimate_one_side(&estimate.side[d], &sides[d], d);
    }
    if (weights[FORWARD].first && weights[REVERSE].first && isfinite(sides[FORWARD].least) &&
        isfinite(sides[REVERSE].least))
        estimate_two_sides(&estimate, sides, weights);
    for (int d = 0; d < DIRECTIONS; d++) {
        free(weights[d].first);
        free(weights[d].second);
    }
    return estimate;
}

struct estimate estimate_from_work_head(const struct work work[DIRECTIONS], double share)
{
    struct work head[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct layout *layout = &work[d].layout;
        size_t *chain_end = allocate(layout->chains, sizeof *chain_end), rows = 0;
        double *value = allocate((size_t)(share * layout->rows) + layout->chains, sizeof *value);
        for (size_t chain = 0; chain < layout->chains; chain++) {
            size_t begin = chain_begin(layout, chain);
            size_t kept = (size_t)(share * (double)(layout->chain_end[chain] - begin));
            if (kept)
                memcpy(value + rows, work[d].value + begin, kept * sizeof *value);
            chain_end[chain] = rows += kept;
        }
        head[d] = (struct work){{rows, layout->chains, chain_end, NULL}, value, work[d].invalid};
    }
    struct estimate estimate = estimate_from_work(head);
    for (int d = 0; d < DIRECTIONS; d++) {
        free((void *)head[d].layout.chain_end);
        free((void *)head[d].value);
    }
    return estimate;
}
