/* What one chain of a window has measured, in memory that does not grow with the run.
 *
 * Bennett's identity, ΔF = C + ln(<g> / <f>), holds for any C, and pilot runs have found one near
 * the best. So a step needs only the sums of its weights, and no work is kept. */
#pragma once

#include "worker/estimate/blocks.h"
#include "worker/protocols/phase/phase.h"

/* Inward is toward the end, and is the forward direction of a step. Each has three columns, for its
 * weight and that squared and cubed. */
enum column {
    INWARD_WEIGHT = 0,
    OUTWARD_WEIGHT = 3,
    ENERGY_A_PARTICLE = 6,
    COMPRESSION, /* βp/ρ; only at the end and its sides */
    FIRST_MARK,
};

struct sums {
    struct blocks blocks;
    double operations;
    struct signs signs;
};

struct sums sums_make(const struct phase *phase);
void sums_fields(const struct record *record, struct sums *sums);
void signs_fields(const struct record *record, struct signs *signs);
