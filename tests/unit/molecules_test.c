/* Molecules: every kernel against the reference, and the reference against itself by other ways. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/maps/probe.h"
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

static double size_of(struct motion a, struct motion b)
{
    return sqrt(length_squared(plus(a.straight, -1, b.straight)) +
                length_squared(plus(a.turning, -1, b.turning)));
}

static struct pose random_pose(void)
{
    struct point at[2];
    for (int i = 0; i < 2; i++)
        at[i] = (struct point){gsl_rng_get(generator()), gsl_rng_get(generator()),
                               gsl_rng_get(generator())};
    return (struct pose){at[0], rotation_of_point(at[1])};
}

static void check_kernel(struct sampler *tested, struct sampler *reference)
{
    struct molecules *fast = &tested->matter.molecules, *plain = &reference->matter.molecules;
    struct pair_sums sums = molecules_refresh(fast), expected = molecules_refresh(plain);
    expect_near(sums.energy, expected.energy, energy_tolerance * sqrt(fast->count));
    expect_near(sums.virial, expected.virial, force_tolerance * fast->count);
    FOR_PARTICLES (&tested->state.mobile, species, i) {
        expect_near(size_of(fast->force[i], plain->force[i]), 0, force_tolerance);
        struct pose poses[] = {molecule_pose(plain, i), random_pose()};
        for (int p = 0; p < 2; p++) {
            /* Deeper overlaps are held finite, each kernel in its own way. */
            double energy =
                fmin(1e6, molecules_pose_energy(plain, (int)species, poses[p], i, INFINITY));
            expect_near(fmin(1e6, molecules_pose_energy(fast, (int)species, poses[p], i, INFINITY)),
                        energy, energy_tolerance + 3e-6 * fabs(energy));
        }
    }
}

Test(molecules, every_kernel_matches_the_reference)
{
    for_each_pair(check_kernel);
}

static double energy_after(struct molecules *molecules, uint32_t m, struct motion by)
{
    struct pose pose = molecule_pose(molecules, m), moved = pose;
    struct point step = box_point(by.straight, molecules->configuration.box_length);
    moved.at = point_plus(pose.at, step);
    moved.turn = turned(pose.turn, scaled(molecules->each[m].inverse_gyration, by.turning));
    molecules_set_pose(molecules, m, moved);
    double energy = molecules_refresh(molecules).energy;
    molecules_set_pose(molecules, m, pose);
    return energy;
}

/* The step is so short that hardly a pair crosses a cut-off within it. */
static void check_derivatives(struct sampler *tested, struct sampler *reference)
{
    (void)tested;
    static const double h = 1e-4;
    struct molecules *plain = &reference->matter.molecules;
    int misses = 0;
    for (uint32_t m = plain->count - 1, tries = 0; tries < 6; tries++, m = tries) {
        molecules_refresh(plain);
        struct motion force = plain->force[m], way = {random_pose().turn.v, random_pose().turn.v};
        double slope =
            (energy_after(plain, m,
                          (struct motion){scaled(h, way.straight), scaled(h, way.turning)}) -
             energy_after(plain, m,
                          (struct motion){scaled(-h, way.straight), scaled(-h, way.turning)})) /
            (2 * h);
        misses += fabs(slope + dot(force.straight, way.straight) +
                       dot(force.turning, way.turning)) > 0.02;
    }
    cr_expect_leq(misses, 1);

    double box = plain->configuration.box_length, virial = molecules_refresh(plain).virial,
           slopes[5];
    for (int i = 0; i < 5; i++) {
        double energy[2];
        for (int side = 0; side < 2; side++) {
            reference->matter.kind->resize(&reference->matter,
                                           box * exp((2 * (i - 2) + 2 * side - 1) * 2e-6));
            energy[side] = molecules_refresh(plain).energy;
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
    struct molecules *plain = &reference->matter.molecules;
    uint32_t m = reference->state.mobile.total / 2;
    int species = composition_species_of(&reference->state.mobile, m);
    struct pose pose = molecule_pose(plain, m), other = pose;
    other.turn = random_pose().turn;
    double before = molecules_refresh(plain).energy;
    double change = molecules_pose_energy(plain, species, other, m, INFINITY) -
                    molecules_pose_energy(plain, species, pose, m, INFINITY);
    molecules_set_pose(plain, m, other);
    double neighbours = molecules_pose_energy(plain, 0, molecule_pose(plain, 0), 0, INFINITY);
    expect_near(molecules_refresh(plain).energy - before, change, 1e-5 * (1 + fabs(change)));
    expect_near(molecules_pose_energy(plain, 0, molecule_pose(plain, 0), 0, INFINITY), neighbours,
                1e-5);
}

Test(molecules, the_energy_of_one_is_the_change_in_that_of_all)
{
    for_each_pair(check_one_against_all);
}

Test(molecules, the_energy_does_not_depend_on_the_ewald_parameter)
{
    struct example *made = example("{'system': {'temperature': 300, %s}}", systems[0]);
    struct sampler sampler;
    relax(&sampler, made->change.state, kernels_available()[0], 7, 40);
    static const double accuracies[] = {1e-6, 1e-5, EWALD_ACCURACY, 1e-3};
    double converged = 0;
    for (size_t i = 0; i < COUNT_OF(accuracies); i++) {
        struct matter other = {.kind = &molecular_matter};
        molecules_init(&other.molecules, &reference_kernel, made->change.state, accuracies[i]);
        other.kind->place(&other, matter_configuration(&sampler.matter));
        double energy = matter_total(&other).energy;
        converged = i ? converged : energy;
        cr_expect_lt(energy, -300);
        expect_near(energy, converged, 2 * accuracies[i] * fabs(converged));
        other.kind->free(&other);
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
    struct probe probe;
    relax(&sampler, &made->change.state[1], kernels_available()[0], 7, 20);
    probe_init(&probe, &made->change, kernels_available()[0], REVERSE);
    probe_see(&probe, matter_configuration(&sampler.matter), (struct point){0}, NO_PARTICLE);
    double work = probe_work(&probe, &(struct map){.kind = &identity_map},
                             matter_total(&sampler.matter).energy);
    struct molecules *with = &sampler.matter.molecules, *without = &probe.matter.molecules;
    cr_expect(!memcmp(with->charges.sums, without->charges.sums,
                      with->charges.ewald.wave_count * sizeof(double)));
    double own = molecules_pose_energy(with, 1, molecule_pose(with, 27), 27, INFINITY);
    double tail =
        (made->change.state[1].tail.energy - made->change.state[0].tail.energy) / box_volume(10.5);
    expect_near(-work, own + tail, 1e-4);
    probe_free(&probe);
    sampler_free(&sampler);
}

static void check_retracing(struct sampler *tested, struct sampler *reference)
{
    struct molecules *moved = &tested->matter.molecules;
    const struct molecules *start = &reference->matter.molecules;
    double step = tested->step / 2, energy = dynamics_energy(&tested->matter), farthest = 0;
    for (int leg = 0; leg < 2; leg++) {
        cr_assert(dynamics_run(&tested->matter, step, 12));
        expect_near(dynamics_energy(&tested->matter), energy, 1);
        rigid_dynamics.scale_motions(&tested->matter, -1);
        for (uint32_t m = 0; m < moved->count; m++) {
            struct pose now = molecule_pose(moved, m), then = molecule_pose(start, m);
            double box = moved->configuration.box_length;
            double apart = sqrt(length_squared(box_offset(now.at, then.at, box)));
            farthest = fmax(farthest, apart);
            if (m < tested->state.mobile.total)
                cr_expect(isfinite(state_field_at(&tested->state, 0, now.at, box)));
            if (!leg)
                continue;
            expect_near(apart + sqrt(length_squared(plus(now.turn.v, -1, then.turn.v))), 0, 1e-4);
            expect_near(size_of(moved->motion[m], start->motion[m]), 0, 1e-3);
        }
    }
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
    return ((struct sampler *)sampler)->matter.molecules.configuration.orientations[2];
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
