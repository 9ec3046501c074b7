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
    cr_assert(state_can_flow(&state));
    state.flows = true;
    return state;
}

static void for_each_pair(void (*check)(struct sampler *tested, struct sampler *reference))
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        struct state state = flowing_state(systems[i]);
        if (i == 0)
            state.stretch = (struct vector){0.25, 0, -0.2};
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++) {
            check_against_reference(&state, *kernel, 40, check);
        }
    }
}

static struct vector of_particle(struct slot_vectors all, const struct sampler *sampler, uint32_t i)
{
    uint32_t slot = sampler->matter.slots.slot_of[i];
    return (struct vector){all.x[slot], all.y[slot], all.z[slot]};
}

static double apart(struct vector a, struct vector b)
{
    return sqrt(length_squared(plus(a, -1, b)));
}

/* A particle's pair terms add up to some hundreds, each to seven digits. */
static void check_forces_and_noise(struct sampler *tested, struct sampler *reference)
{
    struct matter *fast = &tested->matter, *plain = &reference->matter;
    struct pair_sums sums = matter_total(fast), expected = matter_total(plain);
    expect_near(sums.energy, expected.energy, 1e-3);
    expect_near(slots_total(&fast->slots).energy, expected.energy, 1e-3);
    expect_near(point_dynamics.potential_energy(fast), point_dynamics.potential_energy(plain),
                1e-3);
    expect_near(sums.virial, expected.virial, 1e-2);
    point_dynamics.find_forces(fast);
    point_dynamics.stir(fast, 0.5, tested->stream, 3);
    point_dynamics.stir(plain, 0.5, tested->stream, 3);
    for (uint32_t i = 0; i < tested->state.mobile.total; i++) {
        expect_near(apart(of_particle(fast->flow.force, tested, i),
                          of_particle(plain->flow.force, reference, i)),
                    0, 1e-3);
        expect_near(apart(of_particle(fast->flow.velocity, tested, i),
                          of_particle(plain->flow.velocity, reference, i)),
                    0, 1e-4);
    }
}

Test(flow, forces_and_noise_match_the_reference)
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
    struct configuration now = matter_configuration(&tested->matter);
    double energy = matter_total(&reference->matter).energy;
    for (uint32_t i = 0; i < tested->state.mobile.total; i++)
        energy += state_field_at(&tested->state, 0, now.points[i], now.box_length);
    expect_near(point_dynamics.potential_energy(&tested->matter), energy, 1e-3);
    check_forces_and_noise(tested, reference);
}

Test(flow, a_solute_between_two_shapes_feels_both)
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
        state.flows = true;
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++)
            check_against_reference(&state, *kernel, 40, check_field);
    }
}

static void check_retracing(struct sampler *tested, struct sampler *reference)
{
    struct matter *moved = &tested->matter;
    double energy = dynamics_energy(moved), box = matter_box_length(moved), farthest = 0;
    for (int leg = 0; leg < 2; leg++) {
        cr_assert(dynamics_run(moved, tested->step / 4, 20));
        expect_near(dynamics_energy(moved), energy, 1);
        point_dynamics.scale_motions(moved, -1);
        for (uint32_t i = 0; i < tested->state.mobile.total; i++) {
            struct vector way = box_offset(particle_point(&moved->slots, i),
                                           particle_point(&reference->matter.slots, i), box);
            farthest = fmax(farthest, sqrt(length_squared(way)));
            if (leg)
                expect_near(sqrt(length_squared(way)), 0, 1e-4);
        }
    }
    cr_expect_gt(farthest, 0.2);
}

Test(flow, a_trajectory_keeps_its_energy_and_retraces_itself)
{
    for_each_pair(check_retracing);
}

Test(flow, a_restarted_chain_goes_on_alike)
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
        struct configuration now = matter_configuration(&sampler.matter);
        energies[sweep] = state_box_energy(state, now.box_length);
        FOR_PARTICLES (&state->mobile, species, i)
            energies[sweep] += state_field_at(state, (int)species, now.points[i], now.box_length);
        energies[sweep] += sampler.matter.kind->running_energy(&sampler.matter);
    }
    size_t rows = SWEEPS;
    struct summary summary = series_summarise(&(struct layout){rows, 1, &rows, NULL}, energies);
    free(energies);
    sampler_free(&sampler);
    return summary;
}

Test(flow, trajectories_and_displacements_sample_the_same)
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        struct state state = flowing_state(systems[i]);
        state.pace = (struct pace){3, 0.9, .mirrors_heat = i % 2};
        struct summary flowing = mean_energy(&state);
        state.flows = false;
        struct summary displaced = mean_energy(&state);
        expect_near(flowing.mean, displaced.mean, 4 * sqrt(flowing.variance + displaced.variance));
    }
}
