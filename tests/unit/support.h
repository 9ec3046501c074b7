#pragma once

#include "common/job/job.h"
#include "worker/alchemy/alchemy.h"

#include <criterion/criterion.h>
#include <gsl/gsl_rng.h>

#define expect_near(actual, expected, tolerance)                                              \
    cr_expect(fabs((actual) - (expected)) <= (tolerance), "%s is %.12g, not %.12g within %g", \
              #actual, (double)(actual), (double)(expected), (double)(tolerance))

static inline double apart(struct triple a, struct triple b)
{
    return sqrt(length_squared(plus(vector_of(a), -1, vector_of(b))));
}

/* A triclinic cell with the volume of a cube of this length. */
static inline struct cell sheared(double length)
{
    return cell_resized(
        cell_of_edges((struct matrix){{1.05, 0.1, -0.05}, {0, 1, 0.12}, {0, 0, 0.95}}), length);
}

/* Parses JSON in which ' stands for ". */
json_t *parse(const char *text);

/* A job, which must be sound, with its system and its whole change. They live until the next call.
 */
struct example {
    struct job job;
    struct alchemy alchemy;
    struct change change;
};
struct example *example(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The one generator of this test, seeded. */
gsl_rng *generator(void);

/* Drawn evenly with it. */
struct pose random_pose(void);

/* A learned map for the change, whose coefficients are normal with this width. */
struct map_spec random_learned_map(const struct change *change, double width);

/* Starts a sampler, and takes it through so many tuned sweeps after its relaxation. */
void relax(struct sampler *sampler, const struct state *state, const struct kernel *kernel,
           uint64_t seed, long sweeps);

/* The sampler's record, and a sampler that goes on from one. */
struct blob saved(struct sampler *sampler);
void restore(struct sampler *sampler, const struct sampler *like, const struct kernel *kernel,
             const struct blob *blob);

/* Within so many sweeps, a state tries every kind of move that it has. */
enum { SWEEPS_WITH_EVERY_MOVE = 10 };

/* Expects `tested` to go on just as one that is saved and restored after every piece. That takes
 * the place of `other`. */
void check_restart(struct sampler *tested, struct sampler *other);

/* Calls `check` with the same relaxed configuration under a kernel and under the reference. */
void check_against_reference(const struct state *state, const struct kernel *kernel, long sweeps,
                             void (*check)(struct sampler *tested, struct sampler *reference));
