/* Ewald's reciprocal sum, wave by wave, in a cube of length 1.
 *
 * The waves are real: products X_a(x) Y_b(y) Z_c(z), where function 0 is 1, 2n - 1 is cos(2 pi n x)
 * and 2n is the sine. With S the sum of a wave over all charges, the energy is the sum of
 * weight S^2. */
#pragma once

#include "worker/kernel/site_slots.h"

enum { MOST_WAVE_NUMBER = 8, MOST_WAVE_FUNCTIONS = 2 * MOST_WAVE_NUMBER + 1 };

/* The waves with one X and one Y: those with Z of the functions 0 to 2 depth. */
struct wave_column {
    int a, b, depth;
    size_t first;
};

struct waves {
    struct ewald ewald;
    struct site_slots slots;
    int most; /* of the wave numbers along an axis */
    size_t column_count;
    struct wave_column *columns;
    double *weight, *sums; /* of each wave */

    float *functions; /* each wave function of each axis at each slot */
    float *pull;      /* scratch: a number for each wave */
};

/* Its `ewald` and `slots` must be set. */
void waves_init(struct waves *waves);
void waves_free(struct waves *waves);

/* Adds a charge to the sum of each wave. */
void waves_add_charge(const struct waves *waves, double *sums, struct point at, double charge);
