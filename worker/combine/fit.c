#include "worker/combine/fit.h"

#include "common/memory.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>

/* Adds to the normal equations, which are held in place of the covariance and the values. */
static void add_equation(struct correlated *normal, const struct term *terms, size_t count,
                         double value, double weight)
{
    for (const struct term *a = terms; a < terms + count; a++) {
        normal->value[a->index] += weight * a->weight * value;
        for (const struct term *b = terms; b < terms + count; b++)
            normal->covariance[a->index * normal->count + b->index] +=
                weight * a->weight * b->weight;
    }
}

static bool solve_normal_equations(struct correlated *normal)
{
    gsl_matrix_view matrix =
        gsl_matrix_view_array(normal->covariance, normal->count, normal->count);
    gsl_vector_view values = gsl_vector_view_array(normal->value, normal->count);
    return gsl_linalg_cholesky_decomp1(&matrix.matrix) == GSL_SUCCESS &&
           gsl_linalg_cholesky_svx(&matrix.matrix, &values.vector) == GSL_SUCCESS &&
           gsl_linalg_cholesky_invert(&matrix.matrix) == GSL_SUCCESS;
}

static void make_exact(struct correlated *parameters, const struct condition *condition)
{
    correlated_observe(parameters, condition->term, condition->count, condition->value, 0);
    if (condition->count > 1)
        return;
    /* A parameter that is fixed by itself keeps no rounding error. */
    size_t fixed = condition->term->index, count = parameters->count;
    parameters->value[fixed] = condition->value / condition->term->weight;
    for (size_t i = 0; i < count; i++)
        parameters->covariance[fixed * count + i] = parameters->covariance[i * count + fixed] = 0;
}

/* A condition enters with a typical weight, which keeps the equations well scaled, and is made
 * exact afterwards. */
bool fit_solve(struct fit *fit, size_t parameters)
{
    const struct observation *first = fit->observations, *end = first + fit->count;
    const struct condition *conditions = fit->conditions;
    struct correlated *found = &fit->parameters;
    *found = correlated_new(parameters);
    double log_weight = 0;
    for (const struct observation *one = first; one < end; one++) {
        add_equation(found, one->term, one->count, one->value, pow(one->error, -2));
        log_weight -= 2 * log(one->error) / (double)fit->count;
    }
    for (const struct condition *one = conditions; one < conditions + fit->condition_count; one++)
        add_equation(found, one->term, one->count, one->value,
                     exp(log_weight) / (double)one->count);
    if (fit->count + fit->condition_count < parameters || !solve_normal_equations(found))
        return false;
    for (const struct condition *one = conditions; one < conditions + fit->condition_count; one++)
        make_exact(found, one);
    fit->freedom = fit->count + fit->condition_count - parameters;
    fit->chi_squared = 0;
    for (const struct observation *one = first; fit->freedom && one < end; one++)
        fit->chi_squared += pow(fit_residual(found, one).delta_f / one->error, 2);
    return isfinite(fit->chi_squared);
}

struct best fit_residual(const struct correlated *parameters, const struct observation *observation)
{
    struct best fitted = correlated_sum(parameters, observation->term, observation->count);
    double share = 1 - pow(fitted.error / observation->error, 2);
    return (struct best){observation->value - fitted.delta_f,
                         share > 1e-7 ? observation->error * sqrt(share) : 0};
}

/* The chance that the worst of those that are left fits so badly, by Bonferroni's bound. */
static double find_worst(const struct fit *fit, const struct correlated *parameters,
                         const size_t *round, bool *checked, size_t *worst)
{
    double most = 0, count = 0;
    for (size_t i = 0; i < fit->count; i++) {
        struct best residual = fit_residual(parameters, &fit->observations[i]);
        count += checked[i] = !round[i] && residual.error > 0;
        if (checked[i] && fabs(residual.delta_f) > most * residual.error) {
            most = fabs(residual.delta_f) / residual.error;
            *worst = i;
        }
    }
    return count ? fmin(1, 2 * count * gsl_cdf_ugaussian_Q(most)) : 1;
}

double fit_find_outliers(const struct fit *fit, size_t *round)
{
    enum { MOST_ROUNDS = 50 };
    static const double false_alarm = 0.01;
    struct correlated rest = correlated_copy(&fit->parameters);
    bool *checked = allocate(fit->count, sizeof *checked);
    size_t worst = 0;
    double first = find_worst(fit, &rest, round, checked, &worst), chance = first;
    for (size_t turn = 1; turn <= MOST_ROUNDS && chance < false_alarm; turn++) {
        const struct observation *gone = &fit->observations[worst];
        correlated_observe(&rest, gone->term, gone->count, gone->value, -pow(gone->error, 2));
        round[worst] = turn;
        for (size_t i = 0; i < fit->count; i++)
            if (checked[i] && !fit_residual(&rest, &fit->observations[i]).error)
                round[i] = turn;
        chance = find_worst(fit, &rest, round, checked, &worst);
    }
    free(checked);
    correlated_free(&rest);
    return first;
}
