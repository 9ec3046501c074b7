#include "worker/model/cell.h"

struct cell cell_of_edges(struct matrix edges)
{
    double side = edges.x.x;
    if (edges.y.y == side && edges.z.z == side && !edges.x.y && !edges.x.z && !edges.y.z)
        return cube(side);
    struct cell cell = {.length = cbrt(side * edges.y.y * edges.z.z)};
    matrix_add(&cell.shape, 1 / cell.length, edges);
    return cell;
}

bool cells_are_similar(const struct cell *a, const struct cell *b)
{
    if (a->is_cube && b->is_cube)
        return true;
    struct matrix gap = a->shape;
    matrix_add(&gap, -1, b->shape);
    return !(length_squared(gap.x) + length_squared(gap.y) + length_squared(gap.z));
}

/* The inverse of the shape, whose rows are the reciprocal edges. */
static struct matrix reciprocal(const struct cell *cell)
{
    struct matrix edge = transposed(&cell->shape);
    return (struct matrix){cross(edge.y, edge.z), cross(edge.z, edge.x), cross(edge.x, edge.y)};
}

struct vector cell_wave_number(const struct cell *cell, struct vector periods)
{
    if (cell->is_cube)
        return periods;
    struct matrix edge = reciprocal(cell);
    return plus(plus(scaled(periods.x, edge.x), periods.y, edge.y), periods.z, edge.z);
}

static double largest_row(struct matrix m, double (*size)(struct vector))
{
    return fmax(size(m.x), fmax(size(m.y), size(m.z)));
}

double cell_width(const struct cell *cell)
{
    return cell->is_cube ? cell->length
                         : cell->length / sqrt(largest_row(reciprocal(cell), length_squared));
}

static double sum_of_sizes(struct vector a)
{
    return fabs(a.x) + fabs(a.y) + fabs(a.z);
}

/* A matrix's 2-norm is at most the geometric mean of its 1-norm and its infinity norm. */
double cell_fraction(const struct cell *cell, double distance)
{
    if (cell->is_cube)
        return distance / cell->length;
    struct matrix inverse = reciprocal(cell);
    return distance / cell->length *
           sqrt(largest_row(inverse, sum_of_sizes) *
                largest_row(transposed(&inverse), sum_of_sizes));
}
