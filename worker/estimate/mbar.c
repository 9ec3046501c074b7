/* Sample n is ascribed to state k with the share p_nk, proportional to N_k exp(f_k - w_nk). The
 * free energies make sum_n p_nk = N_k, which is the minimum of a convex function with the Hessian
 * H = diag(sum_n p_n) - sum_n p_n p_n^T. State 0 is held fixed and left out of H.
 *
 * The states without samples come last here. They take no share from the others, but have one of
 * their own, as if N_k were 1. Their free energies and errors are the limit of N_k going to 0. */
#include "worker/estimate/mbar.h"

#include "common/memory.h"
#include "common/widest.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PASSES = 100 };

/* A share below this cannot show in any sum. */
static const double negligible = 1e-18;

/* Rows are taken this many at a time. Every processor does the same operations on each of them, so
 * wider vectors change only the speed. */
enum { ROWS = 8 };
typedef double lanes __attribute__((vector_size(ROWS * sizeof(double)), aligned(8)));
typedef int64_t lane_bits __attribute__((vector_size(ROWS * sizeof(double)), aligned(8)));

#define INLINED static inline __attribute__((always_inline))

struct solver {
    struct work *work;
    size_t states, sampled;
    size_t *place;    /* here, of each of the caller's states */
    double *samples;  /* N_k */
    double *offset;   /* f_k + ln N_k */
    double *excess;   /* sum_n p_nk - N_k; the sum alone for a state without samples */
    double *products; /* sum_n p_ni p_nj, for j <= i */
    gsl_matrix *hessian;
};

static const struct layout *layout_of(const struct solver *solver, size_t state)
{
    return &solver->work[state * solver->states + !state].layout;
}

INLINED void raise_to(lanes *x, const lanes *least)
{
    lane_bits below = (lane_bits)(*x - *least) >> 63;
    *x = (lanes)(((lane_bits)*least & below) | ((lane_bits)*x & ~below));
}

/* exp(x) for x <= 300, as 2^n exp(r) with |r| < 0.35. It stops at e^-300, whose square is no
 * denormal. */
INLINED void exponentiate(lanes *x)
{
    static const double rounder = 0x1.8p52, ln2_high = 0x1.62e42feep-1,
                        ln2_low = 0x1.a39ef35793c76p-33;
    const lanes least = (lanes){0} - 300;
    raise_to(x, &least);
    lanes rounded = *x * M_LOG2E + rounder, n = rounded - rounder;
    lanes r = *x - n * ln2_high - n * ln2_low, r2 = r * r;
    /* The Padé approximant of order 6 is exact to 1e-18 there. */
    lanes even = 665280 + r2 * (75600 + r2 * (840 + r2)),
          odd = r * (332640 + r2 * (10080 + r2 * 42));
    *x = (lanes)((lane_bits)((even + odd) / (even - odd)) + ((lane_bits)rounded << 52));
}

/* The shares p_n of the samples from `row` on; 0 past the last. */
INLINED void ascribe(const struct solver *solver, size_t state, size_t row, lanes *share)
{
    const struct work *work = solver->work + state * solver->states;
    size_t left = layout_of(solver, state)->rows - row;
    lanes greatest = (lanes){0} + solver->offset[state], sum = {0};
    for (size_t k = 0; k < solver->states; k++) {
        lanes own = {0};
        if (k != state && left >= ROWS)
            own = *(const lanes *)(work[k].value + row);
        for (size_t i = 0; k != state && left < ROWS && i < left; i++)
            own[i] = work[k].value[row + i];
        share[k] = solver->offset[k] - own;
        if (k < solver->sampled)
            raise_to(&greatest, &share[k]);
    }
    for (size_t k = 0; k < solver->sampled; k++) {
        share[k] -= greatest;
        exponentiate(&share[k]);
        sum += share[k];
    }
    for (size_t k = solver->sampled; k < solver->states; k++) {
        const lanes least = (lanes){0} - 300;
        lanes deficit = greatest - share[k];
        raise_to(&deficit, &least);
        share[k] = -deficit;
        exponentiate(&share[k]);
    }
    lanes scale = 1 / sum;
    for (size_t i = left; i < ROWS; i++)
        scale[i] = 0;
    for (size_t k = 0; k < solver->states; k++)
        share[k] *= scale;
}

INLINED double total(const lanes *x)
{
    double sum = 0;
    for (int i = 0; i < ROWS; i++)
        sum += (*x)[i];
    return sum;
}

/* Scales a row's shares by the root of the samples that it stands for, so that their products count
 * them once. */
INLINED void weigh(const struct layout *layout, size_t row, size_t states, lanes *share,
                   lanes *root)
{
    *root = (lanes){0} + 1;
    for (size_t i = 0; layout->size && i < ROWS && row + i < layout->rows; i++)
        (*root)[i] = sqrt(layout->size[row + i]);
    for (size_t k = 0; layout->size && k < states; k++)
        share[k] *= *root;
}

/* Adds one state's samples to the sums, in batches whose shares stay in the cache. */
IN_WIDEST_VECTORS static void add_samples(struct solver *solver, size_t state)
{
    enum { BATCH = 32 };
    size_t states = solver->states, rows = layout_of(solver, state)->rows;
    lanes *shares = reallocate(NULL, BATCH * states, sizeof *shares);
    for (size_t row = 0; row < rows;) {
        const lanes *end = shares;
        lanes roots[BATCH], *root = roots;
        for (lanes *share = shares; share < shares + BATCH * states && row < rows; row += ROWS) {
            ascribe(solver, state, row, share);
            weigh(layout_of(solver, state), row, states, share, root++);
            end = share += states;
        }
        for (size_t i = 0; i < states; i++) {
            lanes sum = {0};
            root = roots;
            for (const lanes *share = shares; share < end; share += states)
                sum += share[i] * *root++;
            if (i < solver->sampled && total(&sum) < negligible)
                continue;
            /* Counting what leaves the sample's own state keeps the digits of a small flow. */
            solver->excess[i] += i == state ? 0 : total(&sum);
            solver->excess[state] -= i == state || i >= solver->sampled ? 0 : total(&sum);
            for (size_t j = 0; j <= i; j++) {
                lanes products = {0};
                for (const lanes *share = shares; share < end; share += states)
                    products += share[i] * share[j];
                solver->products[i * states + j] += total(&products);
            }
        }
    }
    free(shares);
}

/* Takes the sums at `f`, and returns the size of the gradient. */
static double take_sums(struct solver *solver, const double *f)
{
    size_t states = solver->states;
    double size = 0;
    for (size_t k = 0; k < states; k++)
        solver->offset[k] = f[k] + log(solver->samples[k]);
    memset(solver->excess, 0, states * sizeof(double));
    memset(solver->products, 0, states * states * sizeof(double));
    for (size_t state = 0; state < solver->sampled; state++)
        add_samples(solver, state);
    for (size_t k = 0; k < solver->sampled; k++)
        size = hypot(size, solver->excess[k]);
    return size;
}

static double product(const struct solver *solver, size_t i, size_t j)
{
    return solver->products[i > j ? i * solver->states + j : j * solver->states + i];
}

/* A sample's shares add up to 1, so each row of the whole H adds up to 0. */
static bool factor_hessian(struct solver *solver)
{
    for (size_t i = 1; i < solver->sampled; i++) {
        double diagonal = 0;
        for (size_t j = 0; j < solver->sampled; j++) {
            diagonal += j == i ? 0 : product(solver, i, j);
            if (j)
                gsl_matrix_set(solver->hessian, i - 1, j - 1, -product(solver, i, j));
        }
        gsl_matrix_set(solver->hessian, i - 1, i - 1, diagonal);
    }
    return gsl_linalg_cholesky_decomp1(solver->hessian) == GSL_SUCCESS;
}

/* Newton's method, with the step halved until the gradient shrinks. Leaves H factored. */
static bool find_free_energies(struct solver *solver, double *f)
{
    size_t states = solver->sampled;
    double *step = allocate(states, sizeof *step), size = INFINITY;
    gsl_vector_view unknowns = gsl_vector_view_array(step + 1, states - 1);
    bool solved = false;
    for (int pass = 0; pass < MOST_PASSES && !solved; pass++) {
        double new_size = take_sums(solver, f), longest = 0;
        if (pass && !(new_size < size)) {
            for (size_t k = 1; k < states; k++)
                f[k] += step[k] /= 2;
            continue;
        }
        size = new_size;
        memcpy(step, solver->excess, states * sizeof *step);
        if (!factor_hessian(solver) || gsl_linalg_cholesky_svx(solver->hessian, &unknowns.vector))
            break;
        for (size_t k = 1; k < states; k++) {
            f[k] -= step[k];
            longest = fabs(step[k]) <= longest ? longest : fabs(step[k]);
        }
        solved = longest < 1e-8;
    }
    free(step);
    return solved;
}

/* One pass is enough, unless the guess was so far off that the shares were cut. */
static bool find_unsampled(struct solver *solver, double *f)
{
    bool solved = solver->sampled == solver->states;
    for (int pass = 0; pass < MOST_PASSES && !solved; pass++) {
        take_sums(solver, f);
        solved = true;
        for (size_t k = solver->sampled; k < solver->states; k++) {
            f[k] -= log(solver->excess[k]);
            solved &= fabs(log(solver->excess[k])) < 1e-8;
        }
    }
    return solved;
}

/* A figure is a weighted sum of the free energies. To first order a sample moves f by -H^-1 p_n, so
 * it moves the figure by its `response` times p_n. A state without samples also moves with those
 * that it overlaps, and so passes its weight on. Returns the variance for independent samples. */
static double find_response(const struct solver *solver, const double *weights, double *response)
{
    double variance = 0, *passed = duplicate(weights, solver->sampled * sizeof *weights);
    for (size_t u = solver->sampled; u < solver->states; u++) {
        response[u] = weights[u];
        for (size_t j = 0; j < solver->sampled; j++)
            passed[j] += weights[u] * product(solver, u, j);
        for (size_t v = solver->sampled; v < solver->states; v++)
            variance += weights[u] * weights[v] * product(solver, u, v);
    }
    for (size_t j = 0; j < solver->sampled; j++) {
        for (size_t k = 1; j && k < solver->sampled; k++)
            response[j] += gsl_matrix_get(solver->hessian, j - 1, k - 1) * passed[k];
        variance += passed[j] * response[j] - weights[j] * weights[j] / solver->samples[j];
    }
    free(passed);
    return fmax(0, variance);
}

/* push[j * stride + row], for each figure j but the first. */
IN_WIDEST_VECTORS static void find_pushes(const struct solver *solver, size_t state,
                                          const double *responses, size_t figures, double *push,
                                          size_t stride)
{
    size_t states = solver->states;
    lanes *share = reallocate(NULL, states, sizeof *share);
    for (size_t row = 0; row < stride; row += ROWS) {
        ascribe(solver, state, row, share);
        for (size_t j = 1; j < figures; j++) {
            lanes sum = {0};
            for (size_t k = 1; k < states; k++)
                sum += responses[j * states + k] * share[k];
            *(lanes *)(push + j * stride + row) = sum;
        }
    }
    free(share);
}

/* The variance of the sum of the samples' pushes tells how much their memory widens each error. */
static void allow_for_memory(struct mbar *mbar, const struct solver *solver,
                             const double *responses, size_t figures)
{
    double *correlated = allocate(figures, sizeof(double));
    double *independent = allocate(figures, sizeof(double));
    for (size_t state = 0; state < solver->sampled; state++) {
        const struct layout *layout = layout_of(solver, state);
        size_t stride = (layout->rows + ROWS - 1) / ROWS * ROWS;
        double *push = series_new_column(figures * stride);
        find_pushes(solver, state, responses, figures, push, stride);
        for (size_t j = 1; j < figures && layout->rows > 1; j++) {
            struct summary summary = series_summarise(layout, push + j * stride);
            correlated[j] += summary.variance * pow(summary.samples, 2);
            independent[j] += summary.variance_independent * pow(summary.samples, 2);
        }
        free(push);
    }
    for (size_t j = 1; j < figures; j++)
        mbar->error[j] = mbar->error_independent[j] *
                         (independent[j] > 0 ? sqrt(correlated[j] / independent[j]) : 1);
    free(correlated);
    free(independent);
}

static void find_overlap(const struct solver *solver, double *overlap)
{
    for (size_t i = 0; i < solver->states; i++)
        for (size_t j = 0; j < solver->states; j++)
            if (solver->place[j] < solver->sampled)
                overlap[i * solver->states + j] =
                    product(solver, solver->place[i], solver->place[j]) /
                    solver->samples[solver->place[i]];
}

static void find_figures(struct mbar *mbar, const struct solver *solver, const double *f,
                         const double *weights, size_t sums)
{
    size_t states = solver->states, figures = states + sums;
    double *responses = allocate(figures * states, sizeof *responses);
    double *own = allocate(states, sizeof *own);
    for (size_t j = 1; j < figures; j++) {
        for (size_t k = 0; k < states; k++) {
            size_t place = solver->place[k];
            own[place] = j < states ? (k == j) - (k == 0) : weights[(j - states) * states + k];
            mbar->free_energy[j] += own[place] * f[place];
        }
        mbar->error_independent[j] = sqrt(find_response(solver, own, responses + j * states));
    }
    allow_for_memory(mbar, solver, responses, figures);
    find_overlap(solver, mbar->overlap);
    free(own);
    free(responses);
}

static double samples_in(const struct layout *layout)
{
    double samples = layout->size ? 0 : (double)layout->rows;
    for (size_t row = 0; layout->size && row < layout->rows; row++)
        samples += layout->size[row];
    return samples;
}

static struct solver solver_open(const struct work *work, size_t states)
{
    struct solver solver = {allocate(states * states, sizeof *work),
                            states,
                            .place = allocate(states, sizeof(size_t)),
                            .samples = allocate(states, sizeof(double)),
                            .offset = allocate(states, sizeof(double)),
                            .excess = allocate(states, sizeof(double)),
                            .products = allocate(states * states, sizeof(double))};
    for (size_t k = 0, last = states; k < states; k++) {
        size_t rows = work[k * states + !k].layout.rows;
        solver.place[k] = rows ? solver.sampled++ : --last;
        solver.samples[solver.place[k]] = rows ? samples_in(&work[k * states + !k].layout) : 1;
    }
    for (size_t i = 0; i < states; i++)
        for (size_t j = 0; j < states; j++)
            solver.work[solver.place[i] * states + solver.place[j]] = work[i * states + j];
    solver.hessian = gsl_matrix_calloc(solver.sampled - 1, solver.sampled - 1);
    return solver;
}

static void solver_close(struct solver *solver)
{
    free(solver->work);
    free(solver->place);
    free(solver->samples);
    free(solver->offset);
    free(solver->excess);
    free(solver->products);
    gsl_matrix_free(solver->hessian);
}

bool mbar_solve(struct mbar *mbar, const struct work *work, size_t states, const double *guess,
                const double *weights, size_t sums)
{
    *mbar = (struct mbar){
        states, allocate(states + sums, sizeof(double)), allocate(states + sums, sizeof(double)),
        allocate(states + sums, sizeof(double)), allocate(states * states, sizeof(double))};
    struct solver solver = solver_open(work, states);
    double *f = allocate(states, sizeof *f);
    for (size_t k = 0; k < states; k++)
        f[solver.place[k]] = guess[k];
    bool solved = solver.hessian && find_free_energies(&solver, f) && find_unsampled(&solver, f) &&
                  gsl_linalg_cholesky_invert(solver.hessian) == GSL_SUCCESS;
    if (solved)
        find_figures(mbar, &solver, f, weights, sums);
    free(f);
    solver_close(&solver);
    return solved;
}

bool mbar_solve_weighted(const struct work *work, size_t states, double *f, double *overlap,
                         double *inverse_hessian)
{
    struct solver solver = solver_open(work, states);
    bool solved = solver.hessian && find_free_energies(&solver, f) &&
                  gsl_linalg_cholesky_invert(solver.hessian) == GSL_SUCCESS;
    find_overlap(&solver, overlap);
    for (size_t i = 0; solved && i < states; i++)
        for (size_t j = 0; j < states; j++)
            inverse_hessian[i * states + j] =
                i && j ? gsl_matrix_get(solver.hessian, i - 1, j - 1) : 0;
    solver_close(&solver);
    return solved;
}

void mbar_free(struct mbar *mbar)
{
    free(mbar->free_energy);
    free(mbar->error);
    free(mbar->error_independent);
    free(mbar->overlap);
}
