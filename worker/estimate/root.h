/* The root of the two-sided equation, sum of f = sum of g. */
#pragma once

#include "worker/estimate/estimate.h"
#include "worker/estimate/work_series.h"

#include <math.h>

/* One direction's work, with its exponentials taken once for all passes. */
struct exponentials {
    const struct work *work;
    double least, greatest; /* of the finite work */
    double *factor;         /* exp(least - w) for each row */
};

/* Each direction must have some finite work. Returns C = ΔF + ln(n1/n0). */
double balance_root(const struct exponentials sides[DIRECTIONS]);

/* Far outside this range libm takes a slow path to say 0 or infinity. */
static inline double fast_exp(double x)
{
    return x < -700 ? 0 : x > 700 ? 1e304 : exp(x);
}

/* The weight 1/(1 + exp(w - c)) is written scale/(scale + odds). The scale takes out the size of
 * the greatest weight, so that sums stay exact however far apart the directions lie. */
struct fermi {
    double pivot;
    double log_scale, scale;
};

static inline struct fermi fermi_at(double c, double least_work)
{
    double pivot = fmax(c, least_work);
    return (struct fermi){pivot, c - pivot, exp(c - pivot)};
}

static inline double fermi_odds(struct fermi fermi, double work)
{
    return fast_exp(work - fermi.pivot);
}

/* Two rows at a time: every x86-64 and ARM64 processor has that, so results do not depend on it. */
typedef double pair __attribute__((vector_size(16), aligned(8)));

/* The weight over its scale is part/(scale part + rest), and the odds are rest/part. */
struct fraction {
    pair part, rest;
};

/* Of the rows `row` and `row + 1`; a row past the end has weight 0. `ratio` is exp(least - pivot).
 */
static inline struct fraction fraction_at(const struct exponentials *side, struct fermi fermi,
                                          double ratio, size_t row)
{
    bool both = row + 1 < side->work->layout.rows;
    /* Factors underflow 700 above the least work, so they serve only if the pivot is well below. */
    if (ratio > 1e-250)
        return (struct fraction){{side->factor[row], both ? side->factor[row + 1] : 0},
                                 {ratio, ratio}};
    const double *work = side->work->value + row;
    return (struct fraction){{1, both},
                             {fermi_odds(fermi, work[0]), both ? fermi_odds(fermi, work[1]) : 1}};
}
