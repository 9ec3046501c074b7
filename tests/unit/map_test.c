/* One battery over every map. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/maps/psi_star.h"
#include "worker/maps/work.h"

#include <gsl/gsl_randist.h>

#define INSERTION \
    "{'type': 'chemical_potential', 'particles': 216, 'box_length': 6.2, 'temperature': 1.2}"
#define CAVITY(from, to)                                                          \
    "{'type': 'cavity', 'particles': 50, 'box_length': 6.2, 'temperature': 1.2, " \
    "'radius_from': " #from ", 'radius_to': " #to "}"

static const char *const cases[][2] = {
    {INSERTION, "'identity'"},
    {CAVITY(1, 2), "'shell'"},
    {CAVITY(2.5, 0), "{'type': 'shell', 'outer_radius': 2.8}"},
    {INSERTION, "{'type': 'psi_m', 'm': 0}"},
    {INSERTION, "{'type': 'psi_m', 'm': 0.0005}"},
    {INSERTION, "{'type': 'psi_m', 'm': 1}"},
    {INSERTION, "{'type': 'psi_q', 'r': [0.9, 1.1, 2], 'q': [-3, 1, 0]}"},
    {INSERTION, "'psi_star'"},
    {CAVITY(1, 1.5), "'psi_star'"},
    {INSERTION, "{'type': 'radial', 'r': [0, 0.1, 1, 2.5], 'psi': [0, 0.7, 1.1, 2.5]}"},
    {CAVITY(1, 0.5), "{'type': 'radial', 'r': [1, 2, 3.1], 'psi': [0.5, 2.2, 3.1]}"},
    {INSERTION, "'learned'"},
    {CAVITY(1, 1.5), "'learned'"},
    {CAVITY(2.9, 2.6), "'learned'"},
    {CAVITY(0, 1), "'learned'"},
    {CAVITY(1, 0), "'learned'"},
};

/* A place in the box, drawn with the Boltzmann factor of the state's field. */
static struct vector draw_position(const struct change *change, int state)
{
    for (;;) {
        double half = change->state->cell.length / 2;
        struct vector at = {gsl_ran_flat(generator(), -half, half),
                            gsl_ran_flat(generator(), -half, half),
                            gsl_ran_flat(generator(), -half, half)};
        if (gsl_rng_uniform(generator()) <
            exp(-1 - field_energy(&change->state[state].field[0], length_squared(at))))
            return at;
    }
}

static struct map_spec fit_to_a_dilute_gas(const struct change *change)
{
    enum { RADII = 100000 };
    struct radii radii[2];
    for (int state = 0; state < 2; state++)
        for (radii[state] = (struct radii){allocate(RADII, sizeof(float)), 0};
             radii[state].count < RADII;) {
            double r = sqrt(length_squared(draw_position(change, state)));
            if (r < change->state->cell.length / 2)
                radii[state].r[radii[state].count++] = (float)r;
        }
    struct map_spec spec = psi_star_fit(radii, change);
    free(radii[0].r);
    free(radii[1].r);
    return spec;
}

static struct map build(const char *system, const char *map, const struct change **built)
{
    struct example *made = example("{'system': %s, 'map': %s}", system, map);
    if (made->job.maps[0].type == MAP_LEARNED)
        made->job.maps[0] = random_learned_map(&made->change, 0.03);
    if (map_spec_need(&made->job.maps[0]) == NEEDS_RADII)
        made->job.maps[0] = fit_to_a_dilute_gas(&made->change);
    *built = &made->change;
    return map_build(&made->job.maps[0], &made->change);
}

typedef void check(const struct change *, const struct map *, enum direction, struct vector);

static void for_each_map(check *run)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct change *change;
        struct map map = build(cases[i][0], cases[i][1], &change);
        for (int n = 0; n < 2000; n++)
            run(change, &map, n % 2, draw_position(change, n % 2));
        map_free(&map);
    }
}

static double move(const struct change *change, const struct map *map, enum direction direction,
                   struct vector *at)
{
    return map_apply(map, direction, &(struct view){change->state->cell, 1, at});
}

static struct vector image(const struct change *change, const struct map *map,
                           enum direction direction, struct vector at)
{
    move(change, map, direction, &at);
    return at;
}

static void check_inverse(const struct change *change, const struct map *map,
                          enum direction direction, struct vector at)
{
    struct vector moved = at;
    double there = move(change, map, direction, &moved);
    double back = move(change, map, !direction, &moved);
    /* A table's slope is the same all over an interval. A smooth one feels the rounding of r^3,
     * over the volume between two knots. */
    expect_near(there + back, 0, map->kind->is_trained ? 1e-11 : 1e-12);
    struct vector miss = {moved.x - at.x, moved.y - at.y, moved.z - at.z};
    expect_near(sqrt(length_squared(miss)), 0, 1e-10 * change->state->cell.length);
}

Test(maps, the_inverse_undoes_the_map)
{
    for_each_map(check_inverse);
}

static void check_jacobian(const struct change *change, const struct map *map,
                           enum direction direction, struct vector at)
{
    double h = 1e-8 * change->state->cell.length, d[3][3];
    struct vector moved = at;
    double log_jacobian = move(change, map, direction, &moved);
    for (int axis = 0; axis < 3; axis++) {
        struct vector step = {h * (axis == 0), h * (axis == 1), h * (axis == 2)};
        struct vector ahead = {at.x + step.x, at.y + step.y, at.z + step.z};
        struct vector behind = {at.x - step.x, at.y - step.y, at.z - step.z};
        /* A table's derivative jumps at a knot, so a difference across one says nothing. */
        if (move(change, map, direction, &ahead) != move(change, map, direction, &behind) &&
            map->knots.count)
            return;
        d[axis][0] = (ahead.x - behind.x) / (2 * h);
        d[axis][1] = (ahead.y - behind.y) / (2 * h);
        d[axis][2] = (ahead.z - behind.z) / (2 * h);
    }
    double determinant = d[0][0] * (d[1][1] * d[2][2] - d[1][2] * d[2][1]) -
                         d[0][1] * (d[1][0] * d[2][2] - d[1][2] * d[2][0]) +
                         d[0][2] * (d[1][0] * d[2][1] - d[1][1] * d[2][0]);
    expect_near(log(determinant), log_jacobian, 1e-5);
}

Test(maps, the_jacobian_matches_finite_differences)
{
    for_each_map(check_jacobian);
}

static void check_range(const struct change *change, const struct map *map,
                        enum direction direction, struct vector at)
{
    struct vector moved = image(change, map, direction, at);
    cr_expect_leq(fmax(fabs(moved.x), fmax(fabs(moved.y), fabs(moved.z))),
                  change->state->cell.length / 2);
    cr_expect_geq(sqrt(length_squared(moved)), change->state[!direction].field[0].cavity_radius);
    double wall = change->state[direction].field[0].cavity_radius;
    expect_near(image(change, map, direction, (struct vector){wall, 0, 0}).x,
                change->state[!direction].field[0].cavity_radius, 1e-5);
    struct vector on_wall = scaled(wall / sqrt(length_squared(at)), at);
    expect_near(sqrt(length_squared(image(change, map, direction, on_wall))),
                change->state[!direction].field[0].cavity_radius, 1e-4);
}

Test(maps, stay_in_the_box_and_take_wall_to_wall)
{
    for_each_map(check_range);
}

/* Two displacements are each other's opposite, so the one tells all. */
Test(maps, a_crystals_displacements_scale_with_one_particle_less_in_the_jacobian)
{
    struct map map = map_of_displacements(0.8);
    struct point lattice[] = {{}, {1U << 31, 1U << 30, 0}}, points[2];
    struct vector away = {0.1, -0.2, 0.05}, drift = {1, 2, 3}, positions[2];
    struct view view = {sheared(6), 2, positions};
    for (int i = 0; i < 2; i++)
        points[i] = cell_point(&view.cell, lattice[i], plus(drift, i ? -1 : 1, away));
    view_take(&view, (struct configuration){view.cell, .points = points}, lattice);
    expect_near(map_apply(&map, FORWARD, &view), log(cubed(0.8)), 1e-12);
    expect_near(sqrt(length_squared(plus(positions[0], -0.8, away))), 0, 1e-8);
    expect_near(map_apply(&map, REVERSE, &view), -log(cubed(0.8)), 1e-12);
    expect_near(sqrt(length_squared(plus(positions[1], 1, away))), 0, 1e-8);
}

Test(maps, psi_q_of_a_constant_is_psi_m_of_one)
{
    const struct change *change;
    struct map q = build(INSERTION, "{'type': 'psi_q', 'r': [0, 3], 'q': [2, 2]}", &change);
    struct map m = build(INSERTION, "{'type': 'psi_m', 'm': 1}", &change);
    for (int i = 1; i < 35; i++)
        expect_near(map_radius(&q, FORWARD, 0.1 * i), map_radius(&m, FORWARD, 0.1 * i), 1e-9);
    map_free(&q);
    map_free(&m);
}

/* In a dilute gas the radial density is exp(-V), which is what psi_m maps onto at m = 1. */
Test(maps, psi_star_of_a_dilute_gas_is_psi_m_of_one_down_to_small_r)
{
    const struct change *change;
    struct map star = build(INSERTION, "'psi_star'", &change);
    struct map m = build(INSERTION, "{'type': 'psi_m', 'm': 1}", &change);
    /* A quantile of 1e5 radii is good to about 0.003, and the table's bends add as much. */
    static const double radii[] = {0.02, 0.05, 0.1, 0.3, 0.6, 1, 1.5, 2, 3};
    for (size_t i = 0; i < COUNT_OF(radii); i++)
        expect_near(map_radius(&star, FORWARD, radii[i]), map_radius(&m, FORWARD, radii[i]), 0.02);
    map_free(&star);
    map_free(&m);
}
