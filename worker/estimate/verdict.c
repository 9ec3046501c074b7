#include "worker/estimate/verdict.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const verdict_names[] = {"converged", "unconverged", "inconsistent", "unchecked"};

/* In each direction. */
static const double least_support = 20;
static const double least_independent_samples = 50;

/* a counts as near 0 if it is within either of these: a size, and a number of its own errors. */
static const double small_convergence = 0.1;
static const double convergence_errors = 3;

/* The same for a contradiction of the fluctuation theorem, which needs more support to be told from
 * a run that is merely short. */
static const double contradicting_convergence = 0.02;
static const double contradicting_errors = 6;
static const double contradicting_support = 100;

enum verdict verdict_worse(enum verdict one, enum verdict other)
{
    static const int gravity[] = {[VERDICT_CONVERGED] = 0,
                                  [VERDICT_UNCHECKED] = 1,
                                  [VERDICT_UNCONVERGED] = 2,
                                  [VERDICT_INCONSISTENT] = 3};
    return gravity[other] > gravity[one] ? other : one;
}

void judgement_warn(struct judgement *judgement, enum verdict verdict, const char *code,
                    const char *format, ...)
{
    if (judgement->verdict == VERDICT_CONVERGED)
        judgement->verdict = verdict;
    if (judgement->warning_count == MAX_WARNINGS)
        return;
    struct warning *warning = &judgement->warnings[judgement->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

void judgement_withdraw(struct judgement *judgement, const char *code)
{
    size_t kept = 0;
    for (size_t i = 0; i < judgement->warning_count; i++)
        if (strcmp(judgement->warnings[i].code, code) != 0)
            judgement->warnings[kept++] = judgement->warnings[i];
    judgement->warning_count = kept;
}

double estimate_support(const struct estimate *estimate)
{
    double forward = estimate->side[FORWARD].support, reverse = estimate->side[REVERSE].support;
    return estimate_is_two_sided(estimate) && forward >= 0 && reverse >= 0 ? fmin(forward, reverse)
                                                                           : 0;
}

bool side_is_reliable(const struct estimate *estimate, enum direction direction)
{
    const struct side *side = &estimate->side[direction];
    double mse = side->error * side->error;
    if (!(mse < 1 / least_support) || side->independent_samples < least_independent_samples)
        return false;
    if (!estimate_is_two_sided(estimate))
        return true;
    /* The bound counts one value as one sample, so it says nothing of many origins, whose reverse
     * exponential average has an infinite variance as soon as particles have a core. */
    if (estimate->binned ? direction == REVERSE && mse > 0
                         : estimate_mse_bound(estimate, direction) > 2 * mse + 1e-12)
        return false;
    return fabs(side->delta_f - estimate->delta_f) <=
           4 * hypot(side->error, estimate->error) + 1e-9;
}

static void judge_one_side(struct judgement *judgement, const struct estimate *estimate)
{
    const struct side *sides = estimate->side;
    enum direction used = sides[FORWARD].invalid || !sides[FORWARD].samples ? REVERSE : FORWARD;
    if (sides[!used].invalid)
        judgement_warn(judgement, VERDICT_UNCHECKED, "invalid_estimator",
                       "Without a map that takes one wall of the cavity onto the other, the %s and "
                       "two-sided estimators are invalid. Use the shell map.",
                       direction_names[!used]);
    else
        judgement_warn(judgement, VERDICT_UNCHECKED, "one_direction",
                       "Only the %s direction has samples, so a bias cannot be seen and the error "
                       "may be far too small. Sample both directions.",
                       direction_names[used]);
    if (isfinite(sides[used].delta_f) && !side_is_reliable(estimate, used))
        judgement_warn(judgement, VERDICT_UNCHECKED, "few_samples",
                       "Only about %.0f independent samples carry the %s estimate, which is too "
                       "few to trust it or its error. Take more samples.",
                       fmax(1, sides[used].support), direction_names[used]);
}

static void judge_two_sides(struct judgement *judgement, const struct estimate *estimate,
                            const char *remedy)
{
    const struct side *sides = estimate->side;
    double a = estimate->convergence, errors = fabs(a) / estimate->convergence_error;
    double support = estimate_support(estimate);
    double independent =
        fmin(sides[FORWARD].independent_samples, sides[REVERSE].independent_samples);

    if (a > 0.9)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "no_overlap",
                       "The forward and reverse work do not overlap (a = %.2f), so neither the "
                       "estimate nor its error means anything. Take far more samples, or %s.",
                       a, remedy);
    else if (!(independent >= least_independent_samples))
        judgement_warn(judgement, VERDICT_UNCONVERGED, "few_samples",
                       "One direction has only about %.0f independent samples, too few to judge "
                       "the error. Take at least %.0f times as many.",
                       fmax(1, independent),
                       ceil(2 * least_independent_samples / fmax(1, independent)));
    else if (support < least_support)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "poor_overlap",
                       "Only about %.0f independent samples of one direction reach the overlap, so "
                       "the error cannot be trusted. Take at least %.0f times as many samples, or "
                       "%s.",
                       fmax(1, support), ceil(2 * least_support / fmax(1, support)), remedy);
    else if (support >= contradicting_support && fabs(a) > contradicting_convergence &&
             errors > contradicting_errors)
        judgement_warn(judgement, VERDICT_INCONSISTENT, "fluctuation_theorem",
                       "The two directions contradict the fluctuation theorem: a = %.3f is %.0f "
                       "standard errors from 0. Check that both states are in equilibrium.",
                       a, fmin(errors, 999));
    else if (fabs(a) > small_convergence && !(errors <= convergence_errors))
        judgement_warn(judgement, VERDICT_UNCONVERGED, "convergence_measure",
                       "The convergence measure a = %.2f is not yet near 0. Take more samples.", a);
}

void judge_with_remedy(struct judgement *judgement, const struct estimate *estimate,
                       const char *remedy)
{
    const struct side *sides = estimate->side;
    bool usable[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++)
        usable[d] = sides[d].samples && !sides[d].invalid;

    if (!sides[FORWARD].samples && !sides[REVERSE].samples)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "no_samples",
                       "The job ended before it took any sample. Allow it more time.");
    else if (!usable[FORWARD] || !usable[REVERSE])
        judge_one_side(judgement, estimate);
    else if (estimate_is_two_sided(estimate))
        judge_two_sides(judgement, estimate, remedy);

    for (int d = 0; d < DIRECTIONS; d++)
        if (usable[d] && isinf(sides[d].delta_f))
            judgement_warn(judgement, VERDICT_UNCONVERGED, "no_finite_work",
                           "No %s sample had finite work, so there is no estimate. Take far more "
                           "samples, or %s.",
                           direction_names[d], remedy);
}

void judge_estimate(struct judgement *judgement, const struct estimate *estimate)
{
    judge_with_remedy(judgement, estimate, "use a better map or a smaller change");
}

void judge_supplied_estimate(struct judgement *judgement, const struct estimate *estimate)
{
    judge_with_remedy(judgement, estimate, "add a state in between, or switch more slowly");
}

bool judgement_has_enough_samples(const struct judgement *judgement,
                                  const struct estimate *estimate)
{
    if (judgement->verdict == VERDICT_UNCHECKED)
        return side_is_reliable(estimate, FORWARD) || side_is_reliable(estimate, REVERSE);
    return judgement->verdict != VERDICT_UNCONVERGED;
}
