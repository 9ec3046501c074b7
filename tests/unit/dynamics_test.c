/* Trajectories of atoms: every kernel against the reference, and against Metropolis moves. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/moves/dynamics.h"

#define SPECIES(name, sigma, count)                                \
    "{'species': {'name': '" name "', 'sites': [{'sigma': " #sigma \
    ", 'epsilon': 1}]}, 'count': " #count "}"
#define INSERTION "'type': 'chemical_potential', "

static const char *const systems[] = {
    INSERTION "'particles': 101, 'density': 0.8",
    INSERTION "'particles': 64, 'pressure': 1, 'potential': {'cutoff': 1.8, 'shift': true}",
    INSERTION "'particles': 37, 'density': 0.6, 'potential': {'type': 'mie', 'n': 14.5, 'm': 6.2}",
    INSERTION "'particles': 50, 'density': 0.6, 'solute': 'hard_sphere'",
    INSERTION
    "'box_length': 5, 'solute': 'B', 'fluid': [" SPECIES("A", 1, 33) ", " SPECIES("B", 1.1, 18) "]",
    "'type': 'cavity', 'particles': 45, 'density': 0.6, 'radius_from': 0, 'radius_to': 1.2",
};

/* So many that they lie in cells. */
static const char *const large_system =
    INSERTION "'particles': 1100, 'density': 0.8, 'potential': 'wca'";

/* For the loops alone: more slots than are laid out at once, whole vectors, and other fields. */
static const char *const layouts[] = {
    INSERTION "'box_length': 8, 'solute': 'A', 'fluid': [" SPECIES("A", 1, 16) ", " SPECIES(
        "B", 0.9, 300) "]",
    INSERTION "'particles': 32, 'density': 0.3, 'solute': {'type': 'wca', 'sigma': 1.7}",
    INSERTION "'particles': 9, 'density': 0.1, 'solute': {'type': 'mie', 'n': 9, 'm': 5}",
    INSERTION "'particles': 40, 'density': 0.5, "
              "'solute': {'type': 'table', 'r': [0, 1, 1.5, 2], 'u': [9, 1, -1, 0]}",
};

static struct state flowing_state(const char *system)
{
    struct state state = example("{'system': {'temperature': 1.5, %s}}", system)->change.state[1];
    cr_assert(state_suits_dynamics(&state));
    state.uses_dynamics = true;
    state.pace = (struct pace){.steps = 4, .motion_kept = 0.9};
    return state;
}

static void for_each_pair(void (*check)(struct sampler *tested, struct sampler *reference))
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        struct state state = flowing_state(systems[i]);
        if (i == 0) {
            state.cell = sheared(state.cell.length);
            state = state_for_many_origins(&state);
        }
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++) {
            check_against_reference(&state, *kernel, 40, check);
        }
    }
}

/* A particle's pair terms add up to some hundreds, each to seven digits. */
static void check_forces_and_noise(struct sampler *tested, struct sampler *reference)
{
    struct system *fast = &tested->system, *plain = &reference->system;
    struct totals sums = system_totals(fast), expected = system_totals(plain);
    expect_near(sums.energy, expected.energy, 1e-3);
    expect_near(slots_total(system_slots(fast)).energy, system_term_energy(plain, TERM_PAIR), 1e-3);
    expect_near(sums.virial, expected.virial, 1e-2);
    system_find_forces(fast);
    dynamics_stir(&tested->dynamics, 0.5, tested->stream, 3);
    dynamics_stir(&reference->dynamics, 0.5, tested->stream, 3);
    for (uint32_t i = 0; i < tested->state.mobile.total; i++) {
        expect_near(apart(fast->force[i], plain->force[i]), 0, 1e-3);
        expect_near(apart(tested->dynamics.velocity[i], reference->dynamics.velocity[i]), 0, 1e-4);
    }
}

Test(dynamics, forces_and_noise_match_the_reference)
{
    for_each_pair(check_forces_and_noise);
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        struct state state = flowing_state(layouts[i]);
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++)
            check_against_reference(&state, *kernel, 40, check_forces_and_noise);
    }
}

static void check_field(struct sampler *tested, struct sampler *reference)
{
    struct configuration now = tested->system.configuration;
    double energy = system_term_energy(&reference->system, TERM_PAIR);
    for (uint32_t i = 0; i < tested->state.mobile.total; i++)
        energy += field_energy(tested->state.field,
                               length_squared(cell_position(&now.cell, now.points[i])));
    expect_near(system_energy(&tested->system), energy, 1e-3);
    check_forces_and_noise(tested, reference);
}

Test(dynamics, a_solute_between_two_shapes_feels_both)
{
    static const struct {
        const char *from;
        int terms;
    } starts[] = {{"'type': 'wca'", 1}, {"'type': 'wca', 'epsilon': 2", 2}, {"'epsilon': 1", 2}};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const struct alchemy *alchemy =
            &example("{'system': {'type': 'solute_change', 'particles': 40, 'density': 0.5, "
                     "'temperature': 1.5, 'solute_from': {%s, 'sigma': 1}, "
                     "'solute_to': {'type': 'wca', 'sigma': 1.5}}}",
                     starts[i].from)
                 ->alchemy;
        struct state state = alchemy_change(alchemy, 0, 0.3).state[1];
        cr_expect_eq(state.field->term_count, starts[i].terms);
        state.uses_dynamics = true;
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++)
            check_against_reference(&state, *kernel, 40, check_field);
    }
}

static void check_retracing(struct sampler *tested, struct sampler *reference)
{
    struct dynamics *moved = &tested->dynamics;
    const struct configuration *now = &tested->system.configuration;
    double energy = dynamics_energy(moved), farthest = 0;
    for (int leg = 0; leg < 2; leg++) {
        cr_assert(dynamics_run(moved, tested->step / 4, 20));
        expect_near(dynamics_energy(moved), energy, 1);
        dynamics_scale_velocities(moved, -1);
        for (uint32_t i = 0; i < tested->state.mobile.total; i++) {
            struct vector way =
                cell_offset(&now->cell, now->points[i], reference->system.configuration.points[i]);
            farthest = fmax(farthest, sqrt(length_squared(way)));
            if (leg)
                expect_near(sqrt(length_squared(way)), 0, 1e-4);
        }
    }
    cr_expect_gt(farthest, 0.2);
}

Test(dynamics, a_trajectory_keeps_its_energy_and_retraces_itself)
{
    for_each_pair(check_retracing);
}

Test(dynamics, does_the_same_in_cells)
{
    struct state state = flowing_state(large_system);
    check_against_reference(&state, kernel_selected(), 10, check_forces_and_noise);
    check_against_reference(&state, kernel_selected(), 40, check_retracing);
    check_against_reference(&state, kernel_selected(), 10, check_restart);
}

Test(dynamics, a_restarted_chain_goes_on_alike)
{
    for_each_pair(check_restart);
}

/* Of the pairs, the field and the box. */
static struct summary mean_energy(const struct state *state)
{
    enum { SWEEPS = 12000 };
    struct sampler sampler;
    relax(&sampler, state, kernel_selected(), 11, 1000);
    double *energies = allocate(SWEEPS, sizeof *energies);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        sampler_sweep(&sampler, false);
        energies[sweep] = state_box_energy(state, sampler.system.configuration.cell.length) +
                          system_energy(&sampler.system);
    }
    size_t rows = SWEEPS;
    struct summary summary = series_summarise(&(struct layout){rows, 1, &rows, NULL}, energies);
    free(energies);
    sampler_free(&sampler);
    return summary;
}

Test(dynamics, trajectories_and_displacements_sample_the_same)
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        struct state state = flowing_state(systems[i]);
        state.pace = (struct pace){3, 0.9, .mirrors_heat = i % 2};
        struct summary flowing = mean_energy(&state);
        state.uses_dynamics = false;
        struct summary displaced = mean_energy(&state);
        expect_near(flowing.mean, displaced.mean, 4 * sqrt(flowing.variance + displaced.variance));
    }
}
