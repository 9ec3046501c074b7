#include "worker/kernel/mesh.h"

#include "common/widest.h"

/* A spline's points along one axis, and two lanes of 0. */
typedef float row __attribute__((vector_size(4 * ROW_MARGIN), aligned(4), may_alias));

#define INLINE static inline __attribute__((always_inline))

/* The spline's pieces, times 120, as polynomials in the way from one point of the mesh to the next.
 * The highest power comes first. */
static const row pieces[SPLINE_ORDER] = {{-1, 5, -10, 10, -5, 1}, {5, -20, 30, -20, 5},
                                         {-10, 20, 0, -20, 10},   {10, 20, -60, 20, 10},
                                         {-5, -50, 0, 50, 5},     {1, 26, 66, 26, 1}};

/* A point's splines along each axis. A shift of the whole mesh changes nothing, so they begin at
 * the point below it. */
struct stencil {
    row weight[3], slope[3];
    size_t x[SPLINE_ORDER], y[SPLINE_ORDER]; /* their sum is where a row of them starts */
};

INLINE void find_stencil(struct stencil *stencil, const struct mesh *mesh, struct point at)
{
    const uint32_t coordinates[] = {at.x, at.y, at.z};
    int first[3];
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        uint64_t place = (uint64_t)coordinates[axis] * mesh->size[axis];
        float way = (float)(uint32_t)place * 0x1p-32F;
        row weight = pieces[0] / 120, slope = {};
#pragma GCC unroll 5
        for (int power = 1; power < SPLINE_ORDER; power++) {
            slope = slope * way + weight;
            weight = weight * way + pieces[power] / 120;
        }
        first[axis] = (int)(place >> 32);
        stencil->weight[axis] = weight;
        stencil->slope[axis] = slope;
    }
    size_t length = mesh_row_length(mesh);
#pragma GCC unroll 6
    for (int k = 0; k < SPLINE_ORDER; k++) {
        int x = first[0] + k, y = first[1] + k;
        stencil->x[k] = length * mesh->size[1] * (x < mesh->size[0] ? x : x - mesh->size[0]);
        stencil->y[k] = length * (y < mesh->size[1] ? y : y - mesh->size[1]) + first[2];
    }
}

IN_WIDEST_VECTORS void mesh_spread(const struct mesh *given, const struct site_slots *slots)
{
    const struct mesh mesh = *given;
    size_t length = mesh_row_length(&mesh), all = mesh_rows(&mesh) * length;
    memset(mesh.values, 0, all * sizeof *mesh.values);
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        struct stencil stencil;
        find_stencil(&stencil, &mesh, site_slot_point(slots, slot));
        row along_z = slots->weight[slot] * stencil.weight[2], sheet[SPLINE_ORDER];
#pragma GCC unroll 6
        for (int j = 0; j < SPLINE_ORDER; j++)
            sheet[j] = stencil.weight[1][j] * along_z;
        for (int i = 0; i < SPLINE_ORDER; i++) {
            float *plane = mesh.values + stencil.x[i], weight = stencil.weight[0][i];
#pragma GCC unroll 6
            for (int j = 0; j < SPLINE_ORDER; j++)
                *(row *)(plane + stencil.y[j]) += weight * sheet[j];
        }
    }
    for (float *first = mesh.values; first < mesh.values + all; first += length)
        *(row *)first += *(row *)(first + mesh.size[2]);
}

void mesh_wrap(const struct mesh *mesh)
{
    size_t length = mesh_row_length(mesh), all = mesh_rows(mesh) * length;
    for (float *first = mesh->values; first < mesh->values + all; first += length)
        memcpy(first + mesh->size[2], first, sizeof(row));
}

INLINE float dot_product(const row *a, const row *b)
{
    row terms = *a * *b;
    return (terms[0] + terms[1]) + (terms[2] + terms[3]) + (terms[4] + terms[5]);
}

/* Returns the value at a point, and sets its gradient by the mesh's own coordinates. */
INLINE float interpolate(const struct mesh *mesh, struct point at, struct triple *gradient)
{
    struct stencil stencil;
    find_stencil(&stencil, mesh, at);
    row value = {}, by_x = {}, by_y = {};
    for (int i = 0; i < SPLINE_ORDER; i++) {
        const float *plane = mesh->values + stencil.x[i];
        row sum = {}, slope = {};
#pragma GCC unroll 6
        for (int j = 0; j < SPLINE_ORDER; j++) {
            row own = *(const row *)(plane + stencil.y[j]);
            sum += stencil.weight[1][j] * own;
            slope += stencil.slope[1][j] * own;
        }
        value += stencil.weight[0][i] * sum;
        by_x += stencil.slope[0][i] * sum;
        by_y += stencil.weight[0][i] * slope;
    }
    *gradient = (struct triple){dot_product(&by_x, &stencil.weight[2]),
                                dot_product(&by_y, &stencil.weight[2]),
                                dot_product(&value, &stencil.slope[2])};
    return dot_product(&value, &stencil.weight[2]);
}

IN_WIDEST_VECTORS double mesh_value_at(const struct mesh *mesh, struct point at)
{
    return interpolate(mesh, at, &(struct triple){});
}

IN_WIDEST_VECTORS void mesh_gradients(const struct mesh *given, const struct site_slots *slots)
{
    const struct mesh mesh = *given;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        struct triple gradient;
        interpolate(&mesh, site_slot_point(slots, slot), &gradient);
        slots->force.x[slot] = slots->weight[slot] * (float)mesh.size[0] * gradient.x;
        slots->force.y[slot] = slots->weight[slot] * (float)mesh.size[1] * gradient.y;
        slots->force.z[slot] = slots->weight[slot] * (float)mesh.size[2] * gradient.z;
    }
}
