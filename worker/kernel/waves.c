#include "worker/kernel/waves.h"

#include "common/memory.h"

#include <stdlib.h>

static int number_of(int function)
{
    return (function + 1) / 2;
}

/* Returns its waves. */
static size_t add_column(struct waves *waves, int a, int b, size_t first)
{
    int across = number_of(a) * number_of(a) + number_of(b) * number_of(b);
    if (across > waves->ewald.most_squared)
        return 0;
    int depth = (int)sqrt(waves->ewald.most_squared - across);
    waves->columns[waves->column_count++] = (struct wave_column){a, b, depth, first};
    for (int c = 0; c <= 2 * depth; c++) {
        double signs = (a ? 2 : 1) * (b ? 2 : 1) * (c ? 2 : 1);
        waves->weight[first + c] =
            signs * ewald_weight(&waves->ewald, across + number_of(c) * number_of(c));
    }
    return 2 * depth + 1;
}

void waves_init(struct waves *waves)
{
    waves->most = (int)sqrt(waves->ewald.most_squared);
    size_t functions = 2 * waves->most + 1, count = waves->ewald.wave_count, first = 0;
    waves->columns = allocate(functions * functions, sizeof *waves->columns);
    waves->weight = allocate(count, sizeof *waves->weight);
    waves->sums = allocate(count, sizeof *waves->sums);
    waves->pull = allocate(count, sizeof *waves->pull);
    waves->functions = allocate_aligned(3 * functions * waves->slots.room, sizeof(float));
    for (size_t a = 0; a < functions; a++)
        for (size_t b = 0; b < functions; b++)
            first += add_column(waves, (int)a, (int)b, first);
}

void waves_free(struct waves *waves)
{
    void *arrays[] = {waves->columns, waves->weight, waves->sums, waves->pull, waves->functions};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    site_slots_free(&waves->slots);
}

static void functions_at(double *functions, uint32_t coordinate, int most)
{
    double phase = 2 * M_PI / TICKS_A_BOX * coordinate, cosine = cos(phase), sine = sin(phase);
    functions[0] = 1;
    functions[1] = cosine;
    functions[2] = sine;
    for (int n = 2; n <= most; n++) {
        functions[2 * n - 1] = functions[2 * n - 3] * cosine - functions[2 * n - 2] * sine;
        functions[2 * n] = functions[2 * n - 2] * cosine + functions[2 * n - 3] * sine;
    }
}

void waves_add_charge(const struct waves *waves, double *sums, struct point at, double charge)
{
    double x[MOST_WAVE_FUNCTIONS], y[MOST_WAVE_FUNCTIONS], z[MOST_WAVE_FUNCTIONS] = {};
    functions_at(x, at.x, waves->most);
    functions_at(y, at.y, waves->most);
    functions_at(z, at.z, waves->most);
    for (const struct wave_column *column = waves->columns;
         column < waves->columns + waves->column_count; column++) {
        double across = charge * x[column->a] * y[column->b], *own = sums + column->first;
        for (int c = 0; c <= 2 * column->depth; c++)
            own[c] += across * z[c];
    }
}
