#include "worker/kernel/grid.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

static size_t word_count(const struct grid *grid)
{
    return (size_t)grid->words * grid->side * (grid->side + 2 * GRID_MARGIN);
}

void grid_init(struct grid *grid, double side)
{
    uint32_t wanted = (uint32_t)fmax(2, round(side));
    *grid = (struct grid){.words = (wanted + 31) / 32};
    grid->bits_a_word = wanted / grid->words;
    grid->side = grid->words * grid->bits_a_word;
    grid->bits = allocate(word_count(grid), sizeof *grid->bits);
}

void grid_free(struct grid *grid)
{
    free(grid->bits);
    free(grid->open);
}

static void add_open_point(struct grid *grid, uint32_t x, uint32_t y, uint32_t z)
{
    if (grid->open_count == grid->open_capacity) {
        grid->open_capacity = 2 * grid->open_capacity + 256;
        grid->open = reallocate(grid->open, grid->open_capacity, sizeof *grid->open);
    }
    double spacing = TICKS_A_BOX / grid->side;
    grid->open[grid->open_count++] = (struct point){grid->shift.x + (uint32_t)(x * spacing),
                                                    grid->shift.y + (uint32_t)(y * spacing),
                                                    grid->shift.z + (uint32_t)(z * spacing)};
}

static uint32_t open_bits(const struct grid *grid, uint32_t line)
{
    return ~line & UINT32_MAX >> (32 - grid->bits_a_word);
}

static void fold_margins(const struct grid *grid, uint32_t *sheet)
{
    int side = (int)grid->side;
    for (int y = 0; y <= (int)grid->widest_core; y++) {
        sheet[y] |= sheet[side + y];
        sheet[side - 1 - y] |= sheet[-1 - y];
    }
}

void grid_begin(struct grid *grid, struct point shift)
{
    grid->shift = shift;
    grid->widest_core = 0;
    memset(grid->bits, 0, word_count(grid) * sizeof *grid->bits);
}

void grid_strike(struct grid *grid, const struct kernel *kernel, struct point at, double core)
{
    /* A core must be narrower than a word. A smaller one only leaves more points to evaluate. */
    double radius = core * grid->side, most = (grid->bits_a_word - 1.5) / 2;
    radius = radius < most ? radius : most;
    if (radius > grid->widest_core)
        grid->widest_core = radius;
    if (radius > 0)
        kernel->strike(grid, at, radius);
}

void grid_end(struct grid *grid)
{
    for (uint32_t word = 0; word < grid->words; word++)
        for (uint32_t x = 0; x < grid->side; x++)
            fold_margins(grid, grid_sheet(grid, word, x));
}

void grid_lay(struct grid *grid, const struct slots *slots, struct point shift, const double *core)
{
    double per_length = 1 / slots->cell.length;
    grid_begin(grid, shift);
    FOR_PARTICLES (&slots->composition, species, i)
        grid_strike(grid, slots->kernel, particle_point(slots, i), core[species] * per_length);
    grid_end(grid);
}

double grid_operations(const struct grid *grid, uint32_t cores)
{
    enum { TO_STRIKE_A_LINE = 3 };
    return cores * TO_STRIKE_A_LINE * pow(2 * grid->widest_core + 2, 2);
}

double grid_finest_side(double core, uint32_t particles)
{
    /* In core radii. At this spacing a core is under eight lines wide, which one vector strikes at
     * once. */
    static const double finest_spacing = 0.255, most_points_a_particle = 200;
    return fmin(1 / (finest_spacing * core), cbrt(most_points_a_particle * particles));
}

size_t grid_count_open(const struct grid *grid)
{
    size_t open = 0;
    for (uint32_t word = 0; word < grid->words; word++)
        for (uint32_t x = 0; x < grid->side; x++)
            for (uint32_t y = 0; y < grid->side; y++)
                open += __builtin_popcount(open_bits(grid, grid_sheet(grid, word, x)[y]));
    return open;
}

void grid_collect(struct grid *grid)
{
    grid->open_count = 0;
    for (uint32_t word = 0; word < grid->words; word++)
        for (uint32_t x = 0; x < grid->side; x++) {
            const uint32_t *sheet = grid_sheet(grid, word, x);
            for (uint32_t y = 0; y < grid->side; y++)
                for (uint32_t bits = open_bits(grid, sheet[y]); bits; bits &= bits - 1)
                    add_open_point(grid, x, y, word * grid->bits_a_word + __builtin_ctz(bits));
        }
}
