/* Counter-based random numbers. A draw is named by what it is for, so no generator has a state to
 * save, and nothing depends on how a run is cut into tasks. */
#pragma once

#include "worker/model/cell.h"

/* Philox needs no intrinsics, and their headers take longer to compile than most of our files. */
#define R123_USE_SSE 0
#include <Random123/philox.h>

/* The fewest with which Philox passes BigCrush (Salmon et al., SC11). */
enum { PHILOX_ROUNDS = 7 };

/* At most 16. A stored chain goes on by these numbers, so new ones come last. */
enum random_purpose {
    RANDOM_START,
    RANDOM_MOVES,
    RANDOM_GRID,
    RANDOM_ORIGINS,
    RANDOM_PROBE,
    RANDOM_VOLUME,
    RANDOM_SWAPS,
    RANDOM_MOTION,
    RANDOM_TRAJECTORY,
    RANDOM_JUMPS,
    RANDOM_FIRST_TURNS,
    RANDOM_PAIRS,
};

struct stream {
    uint64_t seed;
    uint32_t id; /* below 2^28; tells a job's chains apart */
};

struct draw {
    uint32_t word[4];
};

static inline struct draw random_draw(struct stream stream, enum random_purpose purpose,
                                      uint64_t sweep, uint32_t index)
{
    philox4x32_key_t key = {{(uint32_t)stream.seed, (uint32_t)(stream.seed >> 32)}};
    philox4x32_ctr_t counter = {
        {index, (uint32_t)sweep, (uint32_t)(sweep >> 32), stream.id << 4 | purpose}};
    philox4x32_ctr_t bits = philox4x32_R(PHILOX_ROUNDS, counter, key);
    return (struct draw){{bits.v[0], bits.v[1], bits.v[2], bits.v[3]}};
}

/* A draw holds one uniform point and, independent of it, one number strictly between 0 and 1. */
static inline struct point draw_point(struct draw draw)
{
    return (struct point){draw.word[0], draw.word[1], draw.word[2]};
}

static inline double draw_fraction(struct draw draw)
{
    return (draw.word[3] + 0.5) / TICKS_A_BOX;
}

/* Or three normal numbers, by Box and Muller. */
static inline struct vector draw_normals(struct draw draw)
{
    double first = sqrt(-2 * log((draw.word[0] + 0.5) / TICKS_A_BOX));
    double second = sqrt(-2 * log(draw_fraction(draw))), unit = 2 * M_PI / TICKS_A_BOX;
    return (struct vector){first * cos(unit * draw.word[1]), first * sin(unit * draw.word[1]),
                           second * cos(unit * draw.word[2])};
}
