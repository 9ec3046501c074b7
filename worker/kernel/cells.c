#include "worker/kernel/cells.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_PARTICLES = 1000, /* below this, all pairs are as fast */
    FEWEST_COLUMNS = 4,
    LAYERS_A_COLUMN_WIDTH = 8,
    PARTICLES_A_CUBE = 8, /* in a dilute fluid, narrower columns would be mostly padding */
};

/* Column width over cut-off. The excess is the room for particles to move between sorts. */
static const double narrowest_column = 1.1;

static uint32_t round_up(uint32_t slot, uint32_t lanes)
{
    return (slot + lanes - 1) & -lanes;
}

static uint32_t part_of(uint32_t coordinate, uint32_t parts)
{
    return (uint64_t)coordinate * parts >> 32;
}

static size_t start_count(const struct cells *cells)
{
    return (size_t)cells->columns * cells->columns * (cells->layers + 1);
}

static uint32_t most_columns(uint32_t count)
{
    return count < FEWEST_PARTICLES ? 0 : (uint32_t)cbrt((double)count / PARTICLES_A_CUBE);
}

static void set_columns(struct cells *cells, uint32_t columns)
{
    cells->columns = columns;
    cells->layers = LAYERS_A_COLUMN_WIDTH * columns;
    cells->length = round_up(cells->count, cells->lanes) + columns * columns * cells->lanes;
}

uint32_t cells_init(struct cells *cells, uint32_t first, uint32_t count, uint32_t lanes)
{
    *cells = (struct cells){.count = count, .first = first, .lanes = lanes};
    set_columns(cells, most_columns(count));
    cells->start = allocate(start_count(cells), sizeof *cells->start);
    return cells->length;
}

void cells_fit(struct cells *cells, double cutoff)
{
    double columns = cutoff ? fmin(1 / (narrowest_column * cutoff), most_columns(cells->count)) : 0;
    cells->cutoff = cutoff;
    set_columns(cells, columns < FEWEST_COLUMNS ? 0 : (uint32_t)columns);
}

void cells_fit_narrow(struct cells *cells, double cutoff)
{
    uint32_t columns = most_columns(cells->count);
    cells->cutoff = cutoff;
    /* No column may be in reach both ways round the box. */
    set_columns(cells, columns && cutoff < 0.5 - 1.0 / columns ? columns : 0);
}

void cells_free(struct cells *cells)
{
    free(cells->start);
}

static uint32_t *column_starts(const struct cells *cells, uint32_t x, uint32_t y)
{
    return cells->start + (size_t)(x * cells->columns + y) * (cells->layers + 1);
}

static uint32_t *layer_start(const struct cells *cells, struct point at)
{
    return column_starts(cells, part_of(at.x, cells->columns), part_of(at.y, cells->columns)) +
           part_of(at.z, cells->layers);
}

/* A counting sort. It is stable, so the layout depends on the points alone. */
void cells_sort(struct cells *cells, const struct point *points, uint32_t *slot_of)
{
    uint32_t count = cells->count;
    if (!cells->columns) {
        for (uint32_t i = 0; i < count; i++)
            slot_of[i] = cells->first + i;
        return;
    }
    memset(cells->start, 0, start_count(cells) * sizeof *cells->start);
    for (uint32_t i = 0; i < count; i++)
        slot_of[i] = (*layer_start(cells, points[i]))++;
    uint32_t next = cells->first;
    for (size_t column = 0; column < start_count(cells); column += cells->layers + 1) {
        for (uint32_t layer = 0; layer <= cells->layers; layer++) {
            uint32_t size = cells->start[column + layer];
            cells->start[column + layer] = next;
            next += size;
        }
        next = round_up(next, cells->lanes);
    }
    for (uint32_t i = 0; i < count; i++)
        slot_of[i] += *layer_start(cells, points[i]);
}

static int add_column(const struct cells *cells, const uint32_t *start, uint32_t low, uint32_t high,
                      struct span *spans)
{
    uint32_t begin = start[low] & -cells->lanes, end = round_up(start[high + 1], cells->lanes);
    if (low <= high) {
        spans[0] = (struct span){begin, end};
        return 1;
    }
    /* The layers wrap around. Rounding to whole vectors must not make the pieces overlap. */
    spans[0] = (struct span){start[0], end};
    spans[1] =
        (struct span){begin > end ? begin : end, round_up(start[cells->layers], cells->lanes)};
    return 2;
}

int cells_near(const struct cells *cells, struct point at, double margin, struct span *spans)
{
    uint32_t n = cells->columns;
    if (!n) {
        spans[0] = (struct span){cells->first, cells->first + cells->length};
        return 1;
    }
    uint32_t depth = (uint32_t)((cells->cutoff + margin) * TICKS_A_BOX) + 1;
    uint32_t low = part_of(at.z - depth, cells->layers),
             high = part_of(at.z + depth, cells->layers);
    uint32_t x = part_of(at.x, n), y = part_of(at.y, n);
    uint32_t xs[] = {(x ? x : n) - 1, x, x + 1 < n ? x + 1 : 0};
    uint32_t ys[] = {(y ? y : n) - 1, y, y + 1 < n ? y + 1 : 0};
    int count = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            count +=
                add_column(cells, column_starts(cells, xs[i], ys[j]), low, high, spans + count);
    return count;
}

/* Adds the slots of some layers of a column. */
static struct span *add_layers(struct span *next, const uint32_t *start, int bottom, int top,
                               uint32_t from)
{
    *next = (struct span){start[bottom] > from ? start[bottom] : from, start[top]};
    return next + (next->begin < next->end);
}

/* An interval along one axis, counted in parts of the box from one box further down. So truncation
 * rounds down, also after a cut-off is taken off. */
struct interval {
    double low, high;
};

static struct interval interval_of(uint32_t low, uint32_t high, uint32_t parts)
{
    return (struct interval){parts * (1 + low / TICKS_A_BOX), parts * (1 + high / TICKS_A_BOX)};
}

static double gap_squared(struct interval interval, int part)
{
    double above = part - interval.high, below = interval.low - (part + 1);
    double gap = above > below ? above : below;
    return gap > 0 ? gap * gap : 0;
}

static int wrapped(int part, int parts)
{
    return part < parts ? part : part < 2 * parts ? part - parts : part - 2 * parts;
}

int cells_around(const struct cells *cells, struct point low, struct point high, uint32_t from,
                 struct span *spans)
{
    int n = (int)cells->columns, layers = (int)cells->layers;
    if (!n) {
        spans[0] = (struct span){from, cells->first + cells->count};
        return from < spans->end;
    }
    struct interval xs = interval_of(low.x, high.x, n), ys = interval_of(low.y, high.y, n),
                    zs = interval_of(low.z, high.z, layers);
    double reach = cells->cutoff * n;
    struct span *next = spans;
    for (int x = (int)(xs.low - reach); x <= (int)(xs.high + reach); x++)
        for (int y = (int)(ys.low - reach); y <= (int)(ys.high + reach); y++) {
            const uint32_t *start = column_starts(cells, wrapped(x, n), wrapped(y, n));
            double left = reach * reach - gap_squared(xs, x) - gap_squared(ys, y);
            if (start[layers] <= from || left <= 0)
                continue;
            double depth = LAYERS_A_COLUMN_WIDTH * sqrt(left);
            int bottom = (int)(zs.low - depth) - layers, top = (int)(zs.high + depth) + 1 - layers;
            if (top - bottom >= layers)
                bottom = 0, top = layers;
            if (bottom < 0)
                next = add_layers(next, start, bottom + layers, layers, from);
            if (top > layers)
                next = add_layers(next, start, 0, top - layers, from);
            next =
                add_layers(next, start, bottom < 0 ? 0 : bottom, top > layers ? layers : top, from);
        }
    return (int)(next - spans);
}

size_t cells_most_spans(const struct cells *cells)
{
    size_t columns = most_columns(cells->count);
    return 2 * columns * columns + 1;
}

uint32_t cells_column_end(const struct cells *cells, struct point at)
{
    return column_starts(cells, part_of(at.x, cells->columns),
                         part_of(at.y, cells->columns))[cells->layers];
}

double cells_widest_margin(const struct cells *cells)
{
    return cells->columns ? 1.0 / cells->columns - cells->cutoff : 1;
}

double cells_row_length(const struct cells *cells)
{
    enum { OPERATIONS_A_SPAN = 40 };
    if (!cells->columns)
        return cells->length;
    double column = (double)cells->length / (cells->columns * cells->columns);
    return 9 * (column * (2 * cells->cutoff + 1.0 / cells->layers) + OPERATIONS_A_SPAN);
}
