/* The reciprocal part of Ewald's sum, built once for each instruction set like vector.c. */
#include "worker/kernel/vector.h"

typedef float stored_floats __attribute__((vector_size(4 * LANES), aligned(4)));

/* The functions of waves.h along one axis, times `scale`. */
INLINE void wave_functions(stored_floats *functions, words coordinates, int most, floats scale)
{
    struct phasors first = phasors_of(coordinates);
    floats cosine = first.cosine, sine = first.sine;
    functions[0] = scale;
    functions[1] = scale * cosine;
    functions[2] = scale * sine;
    for (int n = 2; n <= most; n++) {
        functions[2 * n - 1] = functions[2 * n - 3] * cosine - functions[2 * n - 2] * sine;
        functions[2 * n] = functions[2 * n - 2] * cosine + functions[2 * n - 3] * sine;
    }
}

/* A vector of sites has its functions of x, which carry the charge, then of y, then of z. */
struct wave_table {
    stored_floats *all;
    size_t functions, vectors;
};

INLINE stored_floats *table_axis(struct wave_table table, size_t vector, int axis)
{
    return table.all + (axis * table.vectors + vector) * table.functions;
}

/* Runs its second argument, in which DEPTH is a constant, for the depth that the first gives. */
#define AT_DEPTH(number, statement) \
    case number: {                  \
        enum { DEPTH = (number) };  \
        statement;                  \
    } break
#define FOR_DEPTH(depth, statement) \
    switch (depth) {                \
        AT_DEPTH(0, statement);     \
        AT_DEPTH(1, statement);     \
        AT_DEPTH(2, statement);     \
        AT_DEPTH(3, statement);     \
        AT_DEPTH(4, statement);     \
        AT_DEPTH(5, statement);     \
        AT_DEPTH(6, statement);     \
        AT_DEPTH(7, statement);     \
        AT_DEPTH(8, statement);     \
    }
_Static_assert(MOST_WAVE_NUMBER == 8, "FOR_DEPTH has a case for each depth");

INLINE void sum_column(struct wave_table table, const struct wave_column *column, int depth,
                       double *sums)
{
    floats sum[MOST_WAVE_FUNCTIONS] = {0};
    for (size_t v = 0; v < table.vectors; v++) {
        floats across = table_axis(table, v, 0)[column->a] * table_axis(table, v, 1)[column->b];
        const stored_floats *z = table_axis(table, v, 2);
        sum[0] += across;
#pragma GCC unroll 16
        for (int c = 1; c <= 2 * depth; c++)
            sum[c] += across * z[c];
    }
#pragma GCC unroll 17
    for (int c = 0; c <= 2 * depth; c++)
        sums[c] = sum_of(sum[c]);
}

/* The derivative of a function, over 2 pi. */
INLINE floats slope_of(const stored_floats *functions, int index)
{
    int n = (index + 1) / 2;
    return index % 2 ? (float)-n * functions[index + 1] : (float)n * functions[index - (index > 0)];
}

struct along_z {
    floats value, slope;
};

INLINE struct along_z pull_along_z(const float *pull, const stored_floats *z,
                                   const stored_floats *slope, int depth)
{
    struct along_z cosines = {(floats){0} + pull[0], {0}}, sines = {0};
#pragma GCC unroll 8
    for (int c = 1; c <= 2 * depth; c += 2) {
        cosines.value += pull[c] * z[c];
        cosines.slope += pull[c] * slope[c];
        sines.value += pull[c + 1] * z[c + 1];
        sines.slope += pull[c + 1] * slope[c + 1];
    }
    return (struct along_z){cosines.value + sines.value, cosines.slope + sines.slope};
}

static void add_wave_forces(const struct waves *waves, struct wave_table table, size_t v)
{
    const stored_floats *x = table_axis(table, v, 0), *y = table_axis(table, v, 1),
                        *z = table_axis(table, v, 2);
    stored_floats slopes[3][MOST_WAVE_FUNCTIONS];
    for (size_t f = 0; f < table.functions; f++)
        for (int axis = 0; axis < 3; axis++)
            slopes[axis][f] = slope_of(table_axis(table, v, axis), (int)f);
    struct lane_vectors force = load_vectors(waves->slots.force, v * LANES);
    for (const struct wave_column *column = waves->columns;
         column < waves->columns + waves->column_count; column++) {
        struct along_z sum = {0};
        FOR_DEPTH(column->depth,
                  sum = pull_along_z(waves->pull + column->first, z, slopes[2], DEPTH))
        force.x += slopes[0][column->a] * y[column->b] * sum.value;
        force.y += x[column->a] * slopes[1][column->b] * sum.value;
        force.z += x[column->a] * y[column->b] * sum.slope;
    }
    store_vectors(waves->slots.force, v * LANES, force);
}

static struct wave_table table_of(const struct waves *waves)
{
    return (struct wave_table){(stored_floats *)waves->functions, 2 * waves->most + 1,
                               (waves->slots.count + LANES - 1) / LANES};
}

void OF_THIS_KERNEL(sum_waves)(struct waves *waves)
{
    const struct site_slots *slots = &waves->slots;
    struct wave_table table = table_of(waves);
    const uint32_t *coordinates[] = {slots->x, slots->y, slots->z};
    for (size_t v = 0; v < table.vectors; v++)
        for (int axis = 0; axis < 3; axis++)
            wave_functions(table_axis(table, v, axis), load_words(coordinates[axis] + v * LANES),
                           waves->most,
                           axis ? (floats){} + 1 : load_floats(slots->weight + v * LANES));
    for (const struct wave_column *column = waves->columns;
         column < waves->columns + waves->column_count; column++)
        FOR_DEPTH(column->depth, sum_column(table, column, DEPTH, waves->sums + column->first))
}

double OF_THIS_KERNEL(waves)(struct waves *waves, struct wanted wanted)
{
    if (wanted.tensor || !waves->slots.sites->cell->is_cube)
        return reference_site_loops.waves(waves, wanted);
    double energy = 0;
    for (size_t k = 0; k < waves->ewald.wave_count; k++) {
        double weighted = waves->weight[k] * waves->sums[k];
        energy += weighted * waves->sums[k];
        waves->pull[k] = (float)(-4 * M_PI * weighted);
    }
    struct wave_table table = table_of(waves);
    for (size_t v = 0; v < table.vectors && wanted.force; v++)
        add_wave_forces(waves, table, v);
    return energy;
}
