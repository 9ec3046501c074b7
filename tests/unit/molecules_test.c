/* Molecules: every kernel against the reference, and the reference against itself by other ways. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/maps/work.h"
#include "worker/moves/dynamics.h"

#include <gsl/gsl_sort.h>
#include <string.h>

#define FOUR_CHARGES                                                                               \
    "{'sites': [{'sigma': 3.5, 'epsilon': 60, 'charge': 0.3}, {'position': [1.2, 0, 0], 'sigma': " \
    "3, 'epsilon': 90, 'charge': -0.6}, {'position': [1.5, 0.9, 0], 'charge': 0.4}, {'position': " \
    "[-0.5, 0, 0.9], 'sigma': 2.4, 'epsilon': 15, 'charge': -0.1}]}"

/* Each at the end of its change, and part of the way. */
static const char *const systems[] = {
    "'type': 'chemical_potential', 'fluid': 'water', 'particles': 27, 'box_length': 9.8",
    ("'type': 'chemical_potential', 'fluid': 'tip4p', 'solute': 'CO2', 'particles': 37, "
     "'pressure': '1000 bar', 'interactions': {'cutoff': 4.5, 'shift': true}"),
    ("'type': 'solute_change', 'fluid': [{'species': 'N2', 'count': 7}, {'species': 'ethane', "
     "'count': 6}, {'species': 'argon', 'count': 9}], 'solute_from': 'water', "
     "'solute_to': " FOUR_CHARGES ", 'box_length': 14"),
    ("'type': 'cavity', 'fluid': 'CO2', 'particles': 20, 'box_length': 14, 'radius_from': 3, "
     "'radius_to': 4"),
    "'type': 'chemical_potential', 'fluid': 'water', 'particles': 12, 'box_length': 60",
};
/* It has neighbour lists and a mesh. */
#define LARGE_BOX                                                                            \
    "'type': 'chemical_potential', 'temperature': 300, 'fluid': 'water', 'particles': 520, " \
    "'density': 0.033, 'interactions': {'cutoff': 7}"

static const double shares[] = {1, 0.5, 0.8};

static void for_each_pair(void (*check)(struct sampler *tested, struct sampler *reference))
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        struct example *made = example("{'system': {'temperature': 350, %s}}", systems[i]);
        size_t turn = i;
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++) {
            struct change change =
                alchemy_change(&made->alchemy, 0, shares[turn++ % COUNT_OF(shares)]);
            check_against_reference(&change.state[1], *kernel, 20, check);
        }
    }
}

/* Two charges of water are worth up to 250 kT, to seven digits, and the polynomials are good to
 * about as much. A molecule has some tens of such terms. */
static const double energy_tolerance = 4e-4, force_tolerance = 5e-3;

static double energy_in_place_of(struct system *system, uint32_t molecule, struct pose pose)
{
    int species = composition_species_of(&system->state->mobile, molecule);
    return system_energy_of_one(system, NEAR_TERMS, species, pose, molecule, INFINITY) +
           system_energy_of_one(system, LONG_RANGE, species,
                                configuration_pose(system->configuration, molecule), molecule,
                                INFINITY);
}

static void check_kernel(struct sampler *tested, struct sampler *reference)
{
    struct system *fast = &tested->system, *plain = &reference->system;
    uint32_t count = fast->sites.rigid_count;
    struct totals sums = system_totals(fast), expected = system_totals(plain);
    expect_near(sums.energy, expected.energy, energy_tolerance * sqrt(count));
    expect_near(sums.virial, expected.virial, force_tolerance * count);
    for (uint32_t i = 0, mobile = tested->state.mobile.total; i < mobile; i++) {
        expect_near(hypot(apart(fast->force[i], plain->force[i]),
                          apart(fast->force[mobile + i], plain->force[mobile + i])),
                    0, force_tolerance);
        struct pose poses[] = {configuration_pose(plain->configuration, i), random_pose()};
        for (int p = 0; p < 2; p++) {
            /* Deeper overlaps are held finite, each kernel in its own way. */
            double energy = fmin(1e6, energy_in_place_of(plain, i, poses[p]));
            expect_near(fmin(1e6, energy_in_place_of(fast, i, poses[p])), energy,
                        energy_tolerance + 3e-6 * fabs(energy));
        }
    }
}

Test(molecules, every_kernel_matches_the_reference)
{
    for_each_pair(check_kernel);
}

static double energy_after(struct system *system, uint32_t m, double h, struct vector straight,
                           struct vector turning)
{
    struct pose pose = configuration_pose(system->configuration, m);
    system_set_pose(
        system, m,
        (struct pose){cell_point(&system->configuration.cell, pose.at, scaled(h, straight)),
                      turned(pose.turn, scaled(h * system->sites.inverse_gyration[m], turning))});
    double energy = system_energy(system);
    system_set_pose(system, m, pose);
    return energy;
}

/* The step is so short that hardly a pair crosses a cut-off within it. */
static void check_derivatives(struct sampler *tested, struct sampler *reference)
{
    static const double h = 1e-4;
    struct system *plain = &reference->system;
    uint32_t mobile = tested->state.mobile.total;
    int misses = 0;
    for (uint32_t m = plain->sites.rigid_count - 1, tries = 0; tries < 6; tries++, m = tries) {
        system_energy(plain);
        /* A solute only turns. */
        struct vector straight = scaled(m < mobile, random_pose().turn.v),
                      turning = random_pose().turn.v;
        double work = dot(vector_of(plain->force[m]), straight) +
                      dot(vector_of(plain->force[mobile + m]), turning);
        double slope = (energy_after(plain, m, h, straight, turning) -
                        energy_after(plain, m, -h, straight, turning)) /
                       (2 * h);
        misses += fabs(slope + work) > 0.02;
    }
    cr_expect_leq(misses, 1);

    double box = plain->configuration.cell.length, virial = system_totals(plain).virial, slopes[5];
    struct matrix tensor = system_virial_tensor(plain);
    expect_near(trace(&tensor), virial, 1e-3);
    for (int i = 0; i < 5; i++) {
        double energy[2];
        for (int side = 0; side < 2; side++) {
            system_resize(plain, box * exp((2 * (i - 2) + 2 * side - 1) * 2e-6));
            energy[side] = system_energy(plain);
        }
        slopes[i] = (energy[1] - energy[0]) / 4e-6;
    }
    gsl_sort(slopes, 1, 5);
    expect_near(-slopes[2], virial, 0.5);
}

Test(molecules, forces_torques_and_the_virial_match_finite_differences)
{
    for_each_pair(check_derivatives);
}

static void check_one_against_all(struct sampler *tested, struct sampler *reference)
{
    (void)tested;
    struct system *plain = &reference->system;
    uint32_t m = reference->state.mobile.total / 2;
    struct pose pose = configuration_pose(plain->configuration, m), other = pose;
    other.turn = random_pose().turn;
    double before = system_energy(plain), own = energy_in_place_of(plain, m, pose);
    system_set_pose(plain, m, other);
    double change = energy_in_place_of(plain, m, other) - own;
    expect_near(system_energy(plain) - before, change, 1e-5 * (1 + fabs(change)));
}

Test(molecules, the_energy_of_one_is_the_change_in_that_of_all)
{
    for_each_pair(check_one_against_all);
}

static double energy_with(const struct sampler *sampler, const struct kernel *kernel,
                          struct ewald_settings ewald)
{
    struct interactions interactions = *sampler->state.interactions;
    struct state state = sampler->state;
    struct system system;
    interactions.ewald = ewald;
    state.interactions = &interactions;
    system_init(&system, kernel, &state, false);
    system_place(&system, sampler->system.configuration);
    double energy = system_energy(&system);
    system_free(&system);
    return energy;
}

Test(molecules, a_mesh_gives_the_energy_of_the_direct_sum)
{
    struct sampler sampler;
    relax(&sampler, example("{'system': {" LARGE_BOX "}}")->change.state, kernel_selected(), 7,
          -40);
    cr_assert(sampler.system.terms[TERM_EWALD_MESH].own);
    double converged =
        energy_with(&sampler, kernel_selected(), (struct ewald_settings){.accuracy = 1e-6});
    cr_expect_lt(converged, -5000);
    expect_near(system_energy(&sampler.system), converged, EWALD_ACCURACY * fabs(converged));
    sampler_free(&sampler);
}

Test(molecules, the_energy_does_not_depend_on_the_ewald_parameter)
{
    struct example *made = example("{'system': {'temperature': 300, %s}}", systems[0]);
    struct sampler sampler;
    relax(&sampler, made->change.state, kernels_available()[0], 7, 40);
    static const double accuracies[] = {1e-6, 1e-5, EWALD_ACCURACY, 1e-3};
    double converged = 0;
    for (size_t i = 0; i < COUNT_OF(accuracies); i++) {
        double energy = energy_with(&sampler, &reference_kernel,
                                    (struct ewald_settings){.accuracy = accuracies[i]});
        converged = i ? converged : energy;
        cr_expect_lt(energy, -300);
        expect_near(energy, converged, 2 * accuracies[i] * fabs(converged));
    }
    sampler_free(&sampler);
}

/* Both states have the same waves to the last bit, and the solute's own energy has none. */
Test(molecules, an_uncharged_solute_leaves_the_reciprocal_sum_alone)
{
    struct example *made =
        example("{'system': {'type': 'chemical_potential', 'temperature': 300, 'fluid': "
                "'water', 'solute': 'ethane', 'particles': 27, 'box_length': 10.5}}");
    struct sampler sampler;
    struct image image;
    struct system *with = &sampler.system, *without = &image.system;
    relax(&sampler, &made->change.state[1], kernels_available()[0], 7, 20);
    image_init(&image, made->change.state, kernels_available()[0]);
    double work = image_work(&image, with, &(struct map){.kind = &identity_map}, REVERSE);
    cr_expect_eq(system_long_range_energy(with), system_long_range_energy(without));
    double own = system_energy_of_one(with, ALL_TERMS, 1,
                                      configuration_pose(with->configuration, 27), 27, INFINITY);
    double tail =
        (made->change.state[1].tail.energy - made->change.state[0].tail.energy) / cubed(10.5);
    expect_near(-work, own + tail, 1e-4);
    image_free(&image);
    sampler_free(&sampler);
}

static void check_retracing(struct sampler *tested, struct sampler *reference)
{
    struct dynamics *moved = &tested->dynamics;
    const struct configuration *own = &tested->system.configuration;
    double step = tested->step / 2, energy = dynamics_energy(moved), farthest = 0;
    for (int leg = 0; leg < 2; leg++) {
        cr_assert(dynamics_run(moved, step, 12));
        expect_near(dynamics_energy(moved), energy, 1);
        dynamics_scale_velocities(moved, -1);
        for (uint32_t m = 0; m < tested->system.sites.rigid_count; m++) {
            struct pose now = configuration_pose(*own, m),
                        then = configuration_pose(reference->system.configuration, m);
            double way = sqrt(length_squared(cell_offset(&own->cell, now.at, then.at)));
            farthest = fmax(farthest, way);
            if (leg)
                expect_near(way + sqrt(length_squared(plus(now.turn.v, -1, then.turn.v))), 0, 1e-4);
        }
    }
    for (uint32_t i = 0; i < tested->system.force_count; i++)
        expect_near(apart(moved->velocity[i], reference->dynamics.velocity[i]), 0, 1e-3);
    cr_expect_gt(farthest, 0.2);
}

Test(molecules, a_trajectory_keeps_its_energy_and_retraces_itself)
{
    for_each_pair(check_retracing);
}

Test(molecules, a_restart_after_every_piece_equals_an_unbroken_run)
{
    for_each_pair(check_restart);
}

/* Over even orientations, each entry of the rotation matrix is uniform between -1 and 1. */
static void expect_even(struct rotation (*next)(void *), void *context, int draws)
{
    double sums[9] = {0}, squares[9] = {0};
    for (int n = 0; n < draws; n++) {
        struct rotation turn = next(context);
        for (int axis = 0; axis < 3; axis++) {
            struct vector v = rotated(turn, (struct vector){axis == 0, axis == 1, axis == 2});
            double entries[] = {v.x, v.y, v.z};
            for (int i = 0; i < 3; i++) {
                sums[3 * axis + i] += entries[i] / draws;
                squares[3 * axis + i] += entries[i] * entries[i] / draws;
            }
        }
    }
    for (int i = 0; i < 9; i++) {
        expect_near(sums[i], 0, 4 * sqrt(1.0 / 3 / draws));
        expect_near(squares[i], 1.0 / 3, 4 * sqrt(4.0 / 45 / draws));
    }
}

static struct rotation drawn(void *context)
{
    (void)context;
    return random_pose().turn;
}

/* So many sweeps apart, a solute has forgotten how it was turned. */
static struct rotation of_solute(void *sampler)
{
    for (int sweep = 0; sweep < 20; sweep++)
        sampler_sweep(sampler, false);
    return ((struct sampler *)sampler)->system.configuration.orientations[2];
}

Test(molecules, orientations_are_even_when_drawn_and_when_sampled)
{
    expect_even(drawn, NULL, 100000);
    struct sampler sampler;
    relax(
        &sampler,
        &example("{'system': {'type': 'chemical_potential', 'temperature': 300, 'fluid': 'ethane', "
                 "'particles': 2, 'box_length': 20}}")
             ->change.state[1],
        kernels_available()[0], 7, 100);
    expect_even(of_solute, &sampler, 2000);
    sampler_free(&sampler);
}
