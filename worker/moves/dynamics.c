#include "worker/moves/dynamics.h"

#include "common/memory.h"
#include "common/widest.h"

#include <stdlib.h>

/* The three-stage splitting of Blanes, Casas and Sanz-Serna (SIAM J. Sci. Comput. 36, A1556, 2014),
 * which has a far smaller error in the energy than three steps of leapfrog. */
#define OUTER_KICK 0.11888010966548
#define OUTER_DRIFT 0.29619504261126
static const double drifts[FORCES_A_STEP] = {OUTER_DRIFT, 1 - 2 * OUTER_DRIFT, OUTER_DRIFT};
static const double kicks[FORCES_A_STEP] = {0.5 - OUTER_KICK, 0.5 - OUTER_KICK, 2 * OUTER_KICK};

/* Loops over groups of this many numbers become vector instructions on any processor. Forces and
 * velocities are followed by as many zeros. */
enum { GROUP = WIDEST_VECTOR };

void dynamics_init(struct dynamics *dynamics, struct system *system, const struct kernel *kernel)
{
    size_t room = system->force_count + GROUP;
    *dynamics = (struct dynamics){system, kernel, allocate(room, sizeof(struct triple)),
                                  allocate(3 * room, sizeof(float))};
}

void dynamics_free(struct dynamics *dynamics)
{
    free(dynamics->velocity);
    free(dynamics->scratch);
}

static size_t freedoms(const struct dynamics *dynamics)
{
    return 3 * (size_t)dynamics->system->force_count;
}

/* Widened, so that rounding to ticks leaves nothing within it. */
static double wall_of(const struct system *system, int species)
{
    double radius = field_hard_radius(&system->state->field[species]);
    return radius ? radius + 1e-9 * system->configuration.cell.length : 0;
}

double dynamics_longest_move(const struct dynamics *dynamics)
{
    const struct system *system = dynamics->system;
    double wall = 0;
    for (int s = 0; s < system->state->mobile.species; s++)
        wall = fmax(wall, wall_of(system, s));
    return cell_width(&system->configuration.cell) / 2 - wall;
}

IN_WIDEST_VECTORS static void add_scaled(float *restrict to, float by, const float *restrict from,
                                         size_t count)
{
    for (size_t first = 0; first < count; first += GROUP)
        for (int k = 0; k < GROUP; k++)
            to[first + k] += by * from[first + k];
}

static void kick(struct dynamics *dynamics, double time)
{
    add_scaled((float *)dynamics->velocity, (float)time, (float *)dynamics->system->force,
               freedoms(dynamics));
}

IN_WIDEST_VECTORS static bool has_squares_below(const float *values, size_t count, float bound)
{
    int32_t failed[GROUP] = {}, any = 0;
    for (size_t first = 0; first < count; first += GROUP)
        for (int k = 0; k < GROUP; k++)
            failed[k] |= !(values[first + k] * values[first + k] < bound);
    for (int k = 0; k < GROUP; k++)
        any |= failed[k];
    return !any;
}

/* Truncation is the same for a move and its opposite, so it can be undone exactly. */
static inline uint32_t straight_way(float ticks, float velocity)
{
    return (uint32_t)(int32_t)(ticks * velocity);
}

IN_WIDEST_VECTORS static void fly_straight(uint32_t *restrict at, float ticks,
                                           const float *restrict velocity, size_t count)
{
    size_t first = 0;
    for (; first + GROUP <= count; first += GROUP)
        for (int k = 0; k < GROUP; k++)
            at[first + k] += straight_way(ticks, velocity[first + k]);
    for (; first < count; first++)
        at[first] += straight_way(ticks, velocity[first]);
}

/* A bound from below on how near the origin each straight way comes, squared and in ticks. */
IN_WIDEST_VECTORS static void find_approaches(float *restrict nearest,
                                              const struct point *restrict at, float ticks,
                                              const struct triple *restrict v, size_t count)
{
    for (size_t first = 0; first < count; first += GROUP)
        for (int k = 0; k < GROUP; k++) {
            size_t i = first + k;
            float x = (float)(int32_t)at[i].x, y = (float)(int32_t)at[i].y;
            float z = (float)(int32_t)at[i].z;
            float outward = ticks * (x * v[i].x + y * v[i].y + z * v[i].z);
            nearest[i] = x * x + y * y + z * z + outward - fabsf(outward);
        }
}

/* How far a site gets from `at`, with its velocity reflected if it meets the wall. */
static struct vector flight(struct vector at, struct vector *velocity, double time, double wall)
{
    double approach = -dot(at, *velocity), speed2 = length_squared(*velocity);
    double discriminant = approach * approach - speed2 * (length_squared(at) - wall * wall);
    double until =
        approach > 0 && discriminant > 0 ? (approach - sqrt(discriminant)) / speed2 : time;
    if (until >= time)
        return scaled(time, *velocity);
    struct vector there = scaled(fmax(0, until), *velocity), normal = plus(at, 1, there);
    *velocity = plus(*velocity, -2 * dot(normal, *velocity) / length_squared(normal), normal);
    return plus(there, time - fmax(0, until), *velocity);
}

/* Puts each particle that the wall may reflect where a straight flight must start, to end as its
 * true one does. A cell with a wall is a cube. */
static void meet_wall(struct dynamics *dynamics, int species, double time, float ticks)
{
    static const double rounding = 1.0001;
    const struct system *system = dynamics->system;
    const struct cell *cell = &system->configuration.cell;
    double wall = wall_of(system, species);
    if (!wall)
        return;
    uint32_t first = composition_first(&system->state->mobile, species);
    uint32_t count = system->state->mobile.count[species];
    struct point *at = system->configuration.points + first;
    struct triple *v = dynamics->velocity + first;
    float near = (float)pow(rounding * wall / cell->length * TICKS_A_BOX, 2);
    find_approaches(dynamics->scratch, at, ticks, v, count);
    for (uint32_t i = 0; i < count; i++) {
        if (!(dynamics->scratch[i] < near))
            continue;
        struct vector velocity = vector_of(v[i]);
        struct vector way = flight(cell_position(cell, at[i]), &velocity, time, wall);
        v[i] = triple_of(velocity);
        at[i] = point_minus(cell_point(cell, at[i], way),
                            (struct point){straight_way(ticks, v[i].x), straight_way(ticks, v[i].y),
                                           straight_way(ticks, v[i].z)});
    }
}

static bool drift(struct dynamics *dynamics, double time)
{
    struct system *system = dynamics->system;
    const struct configuration now = system->configuration;
    const struct triple *velocity = dynamics->velocity;
    uint32_t mobile = system->state->mobile.total;
    system_moved(system);
    if (!has_squares_below((const float *)velocity, freedoms(dynamics),
                           (float)pow(dynamics_longest_move(dynamics) / time, 2) / 3))
        return false;
    float ticks = (float)(time * TICKS_A_BOX / now.cell.length);
    for (int s = 0; s < system->state->mobile.species; s++)
        meet_wall(dynamics, s, time, ticks);
    if (now.cell.is_cube)
        fly_straight((uint32_t *)now.points, ticks, (const float *)velocity, 3 * (size_t)mobile);
    for (uint32_t i = 0; i < mobile && !now.cell.is_cube; i++)
        now.points[i] = cell_point(&now.cell, now.points[i], scaled(time, vector_of(velocity[i])));
    for (uint32_t m = 0; m < system->sites.rigid_count; m++)
        if (system->sites.inverse_gyration[m])
            now.orientations[m] =
                turned(now.orientations[m], scaled(time * system->sites.inverse_gyration[m],
                                                   vector_of(velocity[mobile + m])));
    return true;
}

bool dynamics_run(struct dynamics *dynamics, double time_step, int steps)
{
    system_energy(dynamics->system);
    kick(dynamics, OUTER_KICK * time_step);
    for (int stage = 0, last = FORCES_A_STEP * steps - 1; stage <= last; stage++) {
        if (!drift(dynamics, drifts[stage % FORCES_A_STEP] * time_step))
            return false;
        if (stage < last)
            system_find_forces(dynamics->system);
        else
            system_energy(dynamics->system);
        kick(dynamics, (stage < last ? kicks[stage % FORCES_A_STEP] : OUTER_KICK) * time_step);
    }
    return true;
}

IN_WIDEST_VECTORS static double sum_of_squares(const float *values, size_t count)
{
    double sums[GROUP] = {}, sum = 0;
    for (size_t first = 0; first < count; first += GROUP)
        for (int k = 0; k < GROUP; k++)
            sums[k] += values[first + k] * values[first + k];
    for (int k = 0; k < GROUP; k++)
        sum += sums[k];
    return sum;
}

double dynamics_kinetic_energy(const struct dynamics *dynamics)
{
    return sum_of_squares((const float *)dynamics->velocity, freedoms(dynamics)) / 2;
}

double dynamics_energy(struct dynamics *dynamics)
{
    return system_energy(dynamics->system) + dynamics_kinetic_energy(dynamics);
}

void dynamics_scale_velocities(struct dynamics *dynamics, double factor)
{
    float *velocity = (float *)dynamics->velocity;
    for (size_t first = 0, count = freedoms(dynamics); first < count; first += GROUP)
        for (int k = 0; k < GROUP; k++)
            velocity[first + k] *= (float)factor;
}

void dynamics_stir(struct dynamics *dynamics, double kept, struct stream stream, uint64_t sweep)
{
    size_t count = dynamics->system->force_count, room = count + GROUP;
    float *first = dynamics->scratch;
    struct slot_vectors noise = {first, first + room, first + 2 * room};
    dynamics->kernel->forces->noise(noise, count, stream, sweep);
    dynamics_scale_velocities(dynamics, kept);
    dynamics->kernel->forces->add(dynamics->velocity, (float)sqrt(1 - kept * kept), noise, count);
}

void dynamics_descend(struct dynamics *dynamics, double longest, int steps)
{
    /* A force that does this much work along the longest step gets half of that step. */
    static const double gentle_work = 10;
    struct system *system = dynamics->system;
    for (int step = 0; step < steps; step++) {
        system_find_forces(system);
        for (uint32_t i = 0; i < system->force_count; i++) {
            struct vector force = vector_of(system->force[i]);
            double size = sqrt(length_squared(force));
            dynamics->velocity[i] =
                isfinite(size) ? triple_of(scaled(1 / (size + gentle_work / longest), force))
                               : (struct triple){};
        }
        drift(dynamics, fmin(longest, dynamics_longest_move(dynamics) / 2));
    }
}

void dynamics_save(const struct dynamics *dynamics, struct buffer *to)
{
    system_save(dynamics->system, to);
    buffer_append(to, dynamics->velocity, freedoms(dynamics) * sizeof(float));
}

void dynamics_restore(struct dynamics *dynamics, struct cursor from)
{
    system_restore(dynamics->system, &from);
    cursor_read(&from, dynamics->velocity, freedoms(dynamics) * sizeof(float));
}
