#include "worker/combine/correlated.h"

#include "common/memory.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

struct correlated correlated_new(size_t count)
{
    return (struct correlated){count, allocate(count, sizeof(double)),
                               allocate(count * count, sizeof(double))};
}

struct correlated correlated_copy(const struct correlated *values)
{
    size_t count = values->count;
    return (struct correlated){count, duplicate(values->value, count * sizeof(double)),
                               duplicate(values->covariance, count * count * sizeof(double))};
}

void correlated_free(struct correlated *values)
{
    free(values->value);
    free(values->covariance);
    *values = (struct correlated){};
}

/* Rounding can leave a variance of 0 just below it. NaN stays. */
static double root_of(double variance)
{
    return variance < 0 ? 0 : sqrt(variance);
}

double correlated_error(const struct correlated *values, size_t index)
{
    return root_of(values->covariance[index * values->count + index]);
}

struct best correlated_sum(const struct correlated *values, const struct term *terms, size_t count)
{
    double sum = 0, variance = 0;
    for (const struct term *a = terms; a < terms + count; a++) {
        sum += a->weight * values->value[a->index];
        for (const struct term *b = terms; b < terms + count; b++)
            variance +=
                a->weight * b->weight * values->covariance[a->index * values->count + b->index];
    }
    return (struct best){sum, root_of(variance)};
}

void correlated_with_sum(const struct correlated *values, const struct term *terms, size_t count,
                         double *with)
{
    for (size_t i = 0; i < values->count; i++)
        with[i] = 0;
    for (const struct term *term = terms; term < terms + count; term++)
        for (size_t i = 0; i < values->count; i++)
            with[i] += term->weight * values->covariance[term->index * values->count + i];
}

void correlated_observe(struct correlated *values, const struct term *terms, size_t count,
                        double value, double variance)
{
    double *with = allocate(values->count, sizeof *with);
    correlated_with_sum(values, terms, count, with);
    for (const struct term *term = terms; term < terms + count; term++) {
        value -= term->weight * values->value[term->index];
        variance += term->weight * with[term->index];
    }
    for (size_t i = 0; i < values->count; i++) {
        double gain = with[i] / variance;
        values->value[i] += gain * value;
        for (size_t j = 0; gain && j < values->count; j++)
            values->covariance[i * values->count + j] -= gain * with[j];
    }
    free(with);
}

void correlated_widen(struct correlated *values, double factor)
{
    for (size_t i = 0; i < values->count * values->count; i++)
        values->covariance[i] *= factor * factor;
}

double scatter_chance(double chi_squared, double freedom)
{
    return freedom > 0 ? gsl_cdf_chisq_Q(fmin(chi_squared, 1e6 * freedom), freedom) : 1;
}

double scatter_factor(double chi_squared, double freedom)
{
    return !isnan(chi_squared) && scatter_chance(chi_squared, freedom) < 0.05
               ? sqrt(chi_squared / freedom)
               : 1;
}
