#include "worker/maps/learned/train.h"

#include "common/memory.h"
#include "worker/estimate/work.h"
#include "worker/maps/learned/layout.h"
#include "worker/maps/learned/learned.h"

#include <gsl/gsl_linalg.h>
#include <stdlib.h>

enum { WEIGHTS = sizeof(union learned_weights) / sizeof(double) };

/* Early rounds have far to go and need few examples, so a batch grows from round to round. */
enum { SMALLEST_BATCH = 8, FIRST_BATCH = 200 };
static const double batch_growth = 1.25, longest_round = 4; /* nominal seconds */

/* The softness is raised from its least until the examples are worth this share of their number. */
static const double least_softness = 2, least_effective = 0.3;

/* Beyond this softness the work has a long tail, and its curvature is less than the covariance. */
static const double normal_softness = 4;

static const double damping = 10;

enum { FEWEST_ROUNDS = 6, MOST_ROUNDS = 200, MOST_IDLE_ROUNDS = 2, MOST_TRIES = 5 };

/* Some examples of one state, spread evenly over all. */
struct batch {
    enum direction direction;
    size_t first, count, of;
    double *work;
    double softness; /* tau */
};

struct round {
    struct examples *examples;
    struct batch batch[DIRECTIONS];
    size_t weights; /* those in use come first */
};

static size_t example_of(const struct batch *batch, size_t i)
{
    return (batch->first + i * batch->of / batch->count) % batch->of;
}

static struct map map_of(const struct round *round, const struct learned_spec *spec)
{
    struct map_spec named = {.type = MAP_LEARNED, .learned = (struct learned_spec *)spec};
    return map_build(&named, round->examples->change);
}

/* Fills the batches' work and, where they are given, each example's gradient. */
static void evaluate(struct round *round, const struct learned_spec *spec,
                     union learned_weights *const gradients[DIRECTIONS])
{
    struct map map = map_of(round, spec);
    for (int d = 0; d < DIRECTIONS; d++) {
        struct batch *batch = &round->batch[d];
        for (size_t i = 0; i < batch->count; i++) {
            double work = example_work(round->examples, &map, d, example_of(batch, i),
                                       gradients ? &gradients[d][i] : NULL);
            batch->work[i] = isnan(work) ? INFINITY : work;
        }
    }
    map_free(&map);
}

/* The examples count with exp(-work / tau). */
struct tilt {
    double least_work, sum;
    double effective; /* the number of examples that they are worth */
};

static double tilted(const struct batch *batch, const struct tilt *tilt, size_t i)
{
    return isfinite(batch->work[i]) ? exp((tilt->least_work - batch->work[i]) / batch->softness)
                                    : 0;
}

static struct tilt tilt_of(const struct batch *batch)
{
    struct tilt tilt = {INFINITY, 0, 0};
    double squares = 0;
    for (size_t i = 0; i < batch->count; i++)
        tilt.least_work = fmin(tilt.least_work, batch->work[i]);
    for (size_t i = 0; i < batch->count; i++) {
        double weight = tilted(batch, &tilt, i);
        tilt.sum += weight;
        squares += weight * weight;
    }
    tilt.effective = squares ? tilt.sum * tilt.sum / squares : 0;
    return tilt;
}

/* At tau = 2 the loss is the Bhattacharyya distance, which is close to what the estimate's variance
 * depends on. A larger tau tends to the mean work, and lets more of the examples count. */
static void choose_softness(struct batch *batch)
{
    batch->softness = least_softness;
    while (batch->softness < 1e12 &&
           tilt_of(batch).effective < least_effective * (double)batch->count)
        batch->softness *= 1.2;
}

/* -ln <exp(-work / tau)> of both directions, which is least for a perfect map. */
static double loss(const struct round *round)
{
    double sum = 0;
    for (const struct batch *batch = round->batch; batch < round->batch + DIRECTIONS; batch++) {
        struct tilt tilt = tilt_of(batch);
        sum += tilt.least_work / batch->softness - log(tilt.sum / (double)batch->count);
    }
    return sum;
}

/* Adds the batch's share of the loss's gradient, and of the lower half of the covariance of the
 * examples' gradients. Near a perfect map that is the Hessian of the mean work. */
static void add_moments(const struct batch *batch, union learned_weights *gradients,
                        gsl_vector *slope, gsl_matrix *curvature)
{
    static const double negligible = 1e-9;
    size_t n = slope->size;
    struct tilt tilt = tilt_of(batch);
    double mean[WEIGHTS] = {0},
           scale = fmin(1, normal_softness / batch->softness) / batch->softness;
    for (size_t i = 0; i < batch->count; i++) {
        double share = tilted(batch, &tilt, i) / tilt.sum;
        for (size_t a = 0; a < n && share > negligible; a++)
            mean[a] += share * gradients[i].all[a];
    }
    for (size_t i = 0; i < batch->count; i++) {
        double share = tilted(batch, &tilt, i) / tilt.sum, *own = gradients[i].all;
        for (size_t a = 0; a < n && share > negligible; a++) {
            double *row = gsl_matrix_ptr(curvature, a, 0),
                   factor = scale * share * (own[a] -= mean[a]);
            for (size_t b = 0; b <= a; b++)
                row[b] += factor * own[b];
        }
    }
    for (size_t a = 0; a < n; a++)
        *gsl_vector_ptr(slope, a) += mean[a] / batch->softness;
}

/* Sets the batches' softness and the natural gradient. Returns the loss, or NaN if there is no way
 * to go. */
static double find_way(struct round *round, const struct learned_spec *spec,
                       union learned_weights *way)
{
    union learned_weights *gradients[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++)
        gradients[d] = allocate(round->batch[d].count, sizeof *gradients[d]);
    evaluate(round, spec, gradients);

    size_t n = round->weights;
    double *entries = allocate(n * n, sizeof *entries), examples = 0;
    gsl_matrix_view curvature = gsl_matrix_view_array(entries, n, n);
    gsl_vector_view slope = gsl_vector_view_array(way->all, n);
    for (int d = 0; d < DIRECTIONS; d++) {
        choose_softness(&round->batch[d]);
        add_moments(&round->batch[d], gradients[d], &slope.vector, &curvature.matrix);
        examples += tilt_of(&round->batch[d]).effective;
        round->examples->operations += 0.5 * (double)(round->batch[d].count * n * n);
        free(gradients[d]);
    }
    /* Damping holds back the weights that few examples have felt. */
    for (size_t a = 0; a < n; a++)
        entries[a * n + a] += (entries[a * n + a] + damping) / examples;
    bool solved = !gsl_linalg_cholesky_decomp1(&curvature.matrix) &&
                  !gsl_linalg_cholesky_svx(&curvature.matrix, &slope.vector);
    free(entries);
    for (size_t a = 0; a < n; a++)
        solved &= isfinite(way->all[a]);
    return solved ? loss(round) : NAN;
}

static struct learned_spec moved(const struct learned_spec *spec, const union learned_weights *way,
                                 double stride)
{
    struct learned_spec next = *spec;
    for (size_t a = 0; a < WEIGHTS; a++) {
        double most = a < MAX_LEARNED_KNOTS ? MAX_LOG_SLOPE : MAX_LEARNED_COEFFICIENT;
        next.weights.all[a] = fmax(-most, fmin(most, spec->weights.all[a] - stride * way->all[a]));
    }
    return next;
}

static double loss_at(struct round *round, const struct learned_spec *spec)
{
    evaluate(round, spec, NULL);
    return loss(round);
}

/* Shortens the stride until the loss falls. Returns by how much it did. */
static double descend(struct round *round, struct learned_spec *spec, double *stride)
{
    union learned_weights way = {0};
    double before = find_way(round, spec, &way);
    for (int tries = 0; tries < MOST_TRIES && isfinite(before); tries++) {
        struct learned_spec next = moved(spec, &way, *stride);
        double after = loss_at(round, &next);
        if (after < before) {
            *spec = next;
            return before - after;
        }
        *stride /= 3;
    }
    return 0;
}

/* Where a solute appears, no gradient leads from the identity to a map that clears room for it. So
 * the start is the best of some psi_m. */
static void choose_start(struct round *round, struct learned_spec *spec)
{
    static const double m_ladder[] = {0, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1};
    const struct change *change = round->examples->change;
    struct learned_spec trial = *spec;
    double least = INFINITY;
    trial.pair_layers = 0;
    for (size_t i = 0; i < COUNT_OF(m_ladder) && state_main_field(&change->state[1])->term_count;
         i++) {
        learned_soften(&trial, change, m_ladder[i]);
        double own = loss_at(round, &trial);
        if (own < least) {
            least = own;
            spec->weights = trial.weights;
        }
    }
}

static double overlap_of(const struct round *round)
{
    struct work work[DIRECTIONS];
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct batch *batch = &round->batch[d];
        work[d] = (struct work){{batch->count, 1, &batch->count, NULL}, batch->work, false};
    }
    return fmax(0, estimate_from_work(work).overlap);
}

/* A round takes three evaluations of each example. The budget must last for several. */
static size_t batch_size(const struct training *training, const struct learned_spec *spec,
                         const struct change *change)
{
    double room = fmin(training->budget / FEWEST_ROUNDS, longest_round * OPERATIONS_A_SECOND);
    double each = 3 * DIRECTIONS *
                  learned_operations(spec, change->state->cell.length, change->state->mobile.total);
    double wanted = FIRST_BATCH * pow(batch_growth, (double)training->rounds);
    return (size_t)fmax(SMALLEST_BATCH, fmin(wanted, room / each));
}

void training_round(struct training *training, struct learned_spec *spec, struct examples *examples)
{
    if (!training->rounds) {
        *spec = learned_layout(examples->change);
        training->stride = 1;
    }
    struct round round = {.examples = examples,
                          .weights = WEIGHTS - (MAX_PAIR_LAYERS - spec->pair_layers) * PAIR_TERMS};
    double spent = examples->operations, effective = 0;
    size_t size = batch_size(training, spec, examples->change);
    bool whole = true;
    for (int d = 0; d < DIRECTIONS; d++) {
        size_t all = examples->state[d].count, count = size < all ? size : all;
        round.batch[d] = (struct batch){
            d, training->rounds, count, all, allocate(count, sizeof(double)), least_softness};
        whole &= count == all;
    }
    if (!training->rounds)
        choose_start(&round, spec);
    training->stride = fmin(1, 2 * training->stride);
    double gain = descend(&round, spec, &training->stride);
    training->overlap = overlap_of(&round);
    for (int d = 0; d < DIRECTIONS; d++) {
        effective += tilt_of(&round.batch[d]).effective;
        free(round.batch[d].work);
    }
    /* Fitting a weight to the examples' noise alone gains about 1 / (2 effective). */
    bool idle = !gain || (whole && gain * effective < 0.05 * (double)round.weights);
    training->idle_rounds = idle ? training->idle_rounds + 1 : 0;
    training->operations += examples->operations - spent;
    training->rounds++;
}

bool training_is_over(const struct training *training)
{
    return training->rounds >= MOST_ROUNDS || training->idle_rounds >= MOST_IDLE_ROUNDS ||
           training->operations >= training->budget;
}
