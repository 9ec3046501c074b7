/* What the battery of maps cannot see of a learned one: many particles at once, and gradients. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/maps/learned/examples.h"
#include "worker/maps/learned/learned.h"

#include <gsl/gsl_linalg.h>
#include <string.h>

enum { PARTICLES = 24, COORDINATES = 3 * PARTICLES };

/* The fluid's force is continuous at its cut-off, so that differences of the work are smooth. */
#define FLUID "'particles': 24, 'box_length': 3.8, 'temperature': 1.5, 'potential': 'wca'"

static const char *const systems[] = {
    "'type': 'chemical_potential'",
    ("'type': 'solute_change', 'solute_from': {'type': 'wca'}, 'solute_to': {'type': 'wca', "
     "'sigma': 1.3}"),
    "'type': 'cavity', 'radius_from': 1, 'radius_to': 1.2",
    "'type': 'cavity', 'radius_from': 0.8, 'radius_to': 0",
};

struct scene {
    const struct change *change;
    double box;
    struct map_spec spec;
    struct map map;
    enum direction direction;
    struct point points[PARTICLES];
    struct vector positions[PARTICLES];
};

static void sample(struct scene *scene)
{
    struct sampler sampler;
    relax(&sampler, &scene->change->state[scene->direction], &reference_kernel,
          gsl_rng_get(generator()), 30);
    struct cell cell = sampler.system.configuration.cell;
    scene->box = cell.length;
    memcpy(scene->points, sampler.system.configuration.points, sizeof scene->points);
    sampler_free(&sampler);
    for (int i = 0; i < PARTICLES; i++)
        scene->positions[i] = cell_position(&cell, scene->points[i]);
}

static void rebuild(struct scene *scene)
{
    map_free(&scene->map);
    scene->map = map_build(&scene->spec, scene->change);
}

static void for_each_scene(void (*check)(struct scene *), double width)
{
    for (size_t i = 0; i < 4 * COUNT_OF(systems); i++) {
        struct scene scene = {.change =
                                  &example("{'system': {" FLUID ", %s}}", systems[i / 4])->change,
                              .direction = i % 2};
        scene.spec = random_learned_map(scene.change, width);
        rebuild(&scene);
        sample(&scene);
        check(&scene);
        map_free(&scene.map);
        map_spec_free(&scene.spec);
    }
}

/* Rounding errors grow by the inverse of each step's slope, which a wild map takes down to 0.01. */
static void check_round_trip(struct scene *scene)
{
    struct vector at[PARTICLES];
    double box = scene->box;
    memcpy(at, scene->positions, sizeof at);
    double there =
        map_apply(&scene->map, scene->direction, &(struct view){cube(scene->box), PARTICLES, at});
    for (int i = 0; i < PARTICLES; i++) {
        cr_expect_leq(fmax(fabs(at[i].x), fmax(fabs(at[i].y), fabs(at[i].z))), box / 2);
        cr_expect_geq(sqrt(length_squared(at[i])),
                      scene->change->state[!scene->direction].field->cavity_radius);
    }
    expect_near(there + map_apply(&scene->map, !scene->direction,
                                  &(struct view){cube(scene->box), PARTICLES, at}),
                0, 1e-6);
    for (int i = 0; i < PARTICLES; i++)
        expect_near(sqrt(length_squared(plus(at[i], -1, scene->positions[i]))), 0, 1e-8 * box);
}

Test(learned, is_a_bijection_whatever_its_coefficients)
{
    for_each_scene(check_round_trip, 0.03);
    for_each_scene(check_round_trip, 0.3);
    for_each_scene(check_round_trip, 1e4);
}

static void check_jacobian(struct scene *scene)
{
    static const double h = 1e-6;
    gsl_matrix *jacobian = gsl_matrix_alloc(COORDINATES, COORDINATES);
    double image[2][COORDINATES];
    struct vector at[PARTICLES];
    for (int column = 0; column < COORDINATES; column++) {
        struct vector along = {column % 3 == 0, column % 3 == 1, column % 3 == 2};
        for (int side = 0; side < 2; side++) {
            memcpy(at, scene->positions, sizeof at);
            at[column / 3] = plus(at[column / 3], side ? h : -h, along);
            map_apply(&scene->map, scene->direction,
                      &(struct view){cube(scene->box), PARTICLES, at});
            memcpy(image[side], at, sizeof at);
        }
        for (int row = 0; row < COORDINATES; row++)
            gsl_matrix_set(jacobian, row, column, (image[1][row] - image[0][row]) / (2 * h));
    }
    int sign;
    gsl_permutation *order = gsl_permutation_alloc(COORDINATES);
    gsl_linalg_LU_decomp(jacobian, order, &sign);
    expect_near(map_apply(&scene->map, scene->direction,
                          &(struct view){cube(scene->box), PARTICLES, scene->positions}),
                gsl_linalg_LU_lndet(jacobian), 1e-5);
    gsl_permutation_free(order);
    gsl_matrix_free(jacobian);
}

Test(learned, the_jacobian_is_the_determinant_over_all_coordinates)
{
    for_each_scene(check_jacobian, 0.1);
}

/* Positions are rounded to 1e-9 before the energy is taken, which limits the differences. */
static void check_gradient(struct scene *scene)
{
    static const double h = 3e-5;
    struct configurations one[] = {{1, scene->points, &scene->box},
                                   {1, scene->points, &scene->box}};
    struct examples examples;
    examples_init(&examples, scene->change, &reference_kernel, one);
    union learned_weights gradient, *weights = &scene->spec.learned->weights;
    example_work(&examples, &scene->map, scene->direction, 0, &gradient);
    double largest = 0;
    for (size_t k = 0; k < COUNT_OF(gradient.all); k++)
        largest = fmax(largest, fabs(gradient.all[k]));
    cr_expect_gt(largest, 1);
    for (size_t k = 0; k < COUNT_OF(gradient.all); k++) {
        double middle = weights->all[k], work[2];
        for (int side = 0; side < 2; side++) {
            weights->all[k] = middle + (side ? h : -h);
            rebuild(scene);
            work[side] = example_work(&examples, &scene->map, scene->direction, 0, NULL);
        }
        weights->all[k] = middle;
        expect_near(gradient.all[k], (work[1] - work[0]) / (2 * h), 3e-3 + 1e-4 * largest);
    }
    examples_free(&examples);
}

Test(learned, the_gradient_matches_finite_differences)
{
    for_each_scene(check_gradient, 0.01);
}
