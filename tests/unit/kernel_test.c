/* Every kernel of this machine against the reference, with and without cells. */
#include "common/memory.h"
#include "tests/unit/support.h"
#include "worker/kernel/grid.h"

#include <string.h>

#define SPECIES(name, sigma, epsilon, count)                                                \
    "{'species': {'name': '" name "', 'sites': [{'sigma': " #sigma ", 'epsilon': " #epsilon \
    "}]}, 'count': " #count "}"
#define MIXTURE(a, b, c)                                                                       \
    "'solute': 'A', 'fluid': [" SPECIES("A", 1, 1, a) ", " SPECIES("B", 0, 0, b) ", " SPECIES( \
        "C", 1.1, 0.8, c) "]"

static const char *const fluids[] = {
    "'particles': 1, 'box_length': 3",
    "'particles': 37, 'density': 0.3",
    "'particles': 216, 'density': 0.9",
    "'particles': 101, 'density': 0.8, 'potential': {'cutoff': 2.5, 'shift': true}",
    "'particles': 90, 'box_length': 20, 'potential': {'sigma': 3.5, 'epsilon': 0.7}",
    "'particles': 1003, 'density': 0.8, 'potential': {'cutoff': 1.7}",
    "'particles': 1200, 'density': 0.02, 'potential': {'cutoff': 3}",
    "'particles': 50, 'density': 0.5, 'potential': 'ideal'",
    "'particles': 1000, 'density': 0.8, 'potential': 'wca'",
    "'particles': 60, 'density': 0.7, 'potential': {'type': 'mie', 'n': 14.5, 'm': 6.2}",
    "'particles': 60, 'density': 0.7, 'potential': {'type': 'mie', 'n': 9, 'm': 4, 'shift': true}",
    "'particles': 70, 'density': 0.4, 'potential': 'hard_sphere'",
    ("'particles': 70, 'density': 0.4, 'potential': "
     "{'type': 'table', 'r': [0.7, 1, 1.2, 2], 'u': [50, 0, -1, -0.1]}"),
    "'particles': 100, 'pressure': 1",
    "'particles': 1003, 'pressure': 2, 'potential': {'cutoff': 1.7}",
    "'box_length': 5, " MIXTURE(40, 0, 23) ", 'interactions': {'shift': true}",
    "'pressure': 0.7, " MIXTURE(30, 17, 20),
    "'pressure': 0.7, " MIXTURE(1001, 50, 1002) ", 'interactions': {'cutoff': 1.5}",
};

static void for_each_pair(void (*check)(struct sampler *tested, struct sampler *reference))
{
    for (size_t i = 0; i < COUNT_OF(fluids); i++) {
        const struct state *state =
            example("{'system': {'type': 'chemical_potential', 'temperature': 1.2, %s}}", fluids[i])
                ->change.state;
        for (const struct kernel *const *kernel = kernels_available(); kernel[1]; kernel++) {
            check_against_reference(state, *kernel, 30, check);
        }
    }
}

/* A pair term has a relative error of some 12 roundings of 6e-8, and a particle's terms add up to
 * some tens of kT in size. */
static const double particle_tolerance = 5e-5;

static void check_energies(struct sampler *tested, struct sampler *reference)
{
    struct slots *fast = system_slots(&tested->system), *plain = system_slots(&reference->system);
    struct totals sums = slots_total(fast), expected = slots_total(plain);
    expect_near(sums.energy, expected.energy,
                particle_tolerance * sqrt(fast->composition.total) * 2);
    expect_near(sums.virial, expected.virial,
                particle_tolerance * sqrt(fast->composition.total) * 24);
    for (uint32_t i = 0; i < fast->composition.total; i++) {
        double energy = slots_fresh_energy(plain, i);
        expect_near(slots_fresh_energy(fast, i), energy, particle_tolerance);
        expect_near(slots_particle_energy(fast, i), energy, 4 * particle_tolerance);
        struct point anywhere = draw_point(random_draw(tested->stream, RANDOM_PROBE, 0, i));
        energy = slots_energy_at(plain, 0, anywhere);
        /* An overlap's energy is 1e5 times a difference, and an exponential multiplies the rounding
         * of its argument. */
        double steepness = fast->widest->hard
                               ? 1e5 * (energy > 0)
                               : fast->widest->n * log1p(fabs(energy)) * fabs(energy) / 6;
        expect_near(slots_energy_at(fast, 0, anywhere), energy,
                    particle_tolerance + 3e-6 * fabs(energy) + 3e-7 * steepness);
    }
}

Test(kernel, fresh_and_kept_energies_match_the_reference)
{
    for_each_pair(check_energies);
}

static void check_forces(struct sampler *tested, struct sampler *reference)
{
    const struct potential *widest = state_potential(&tested->state);
    system_find_forces(&tested->system);
    system_find_forces(&reference->system);
    for (uint32_t i = 0; i < tested->state.mobile.total && !widest->hard; i++)
        expect_near(apart(tested->system.force[i], reference->system.force[i]) * widest->sigma, 0,
                    24 * particle_tolerance);
}

Test(kernel, forces_match_the_reference)
{
    for_each_pair(check_forces);
}

static void check_sweep(struct sampler *tested, struct sampler *reference)
{
    struct slots *fast = system_slots(&tested->system), *plain = system_slots(&reference->system);
    reference->proposals.count = tested->proposals.count;
    reference->proposals.step = tested->proposals.step;
    fast->kernel->propose(&tested->proposals, tested->stream, 0);
    plain->kernel->propose(&reference->proposals, tested->stream, 0);
    cr_expect_eq(fast->loops->displace(fast, &tested->proposals),
                 plain->loops->displace(plain, &tested->proposals));
    for (uint32_t i = 0; i < fast->composition.total; i++) {
        struct vector miss =
            ticks_between(moved_point((struct point){0}, &tested->proposals, i),
                          moved_point((struct point){0}, &reference->proposals, i));
        expect_near(sqrt(length_squared(miss)) / TICKS_A_BOX, 0,
                    1e-6 * tested->proposals.step + 1e-9);
        double allowance = reference->proposals.allowance[i];
        expect_near(tested->proposals.allowance[i], allowance,
                    3e-7 * (1 + allowance) + 0x1p-31 * exp(allowance));
        struct point a = particle_point(system_slots(&tested->system), i),
                     b = particle_point(system_slots(&reference->system), i);
        cr_expect(a.x == b.x && a.y == b.y && a.z == b.z, "particle %u went elsewhere", i);
    }
}

Test(kernel, a_sweep_makes_the_same_moves_as_the_reference)
{
    for_each_pair(check_sweep);
}

static void check_grid(struct sampler *tested, struct sampler *reference)
{
    static const double cores[] = {0.85, 0.85, 0.9};
    static const double sides[] = {2, 7, 29, 32, 45, 70};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        struct grid fast, plain;
        struct point shift = draw_point(random_draw(tested->stream, RANDOM_GRID, 0, i));
        grid_init(&fast, sides[i]);
        grid_init(&plain, sides[i]);
        grid_lay(&fast, system_slots(&tested->system), shift, cores);
        grid_collect(&fast);
        grid_lay(&plain, system_slots(&reference->system), shift, cores);
        grid_collect(&plain);
        /* Only a point within rounding of a core's surface may be judged differently. */
        size_t differing = 0;
        for (uint32_t line = 0; line < fast.words * fast.side * fast.side; line++) {
            uint32_t word = line / fast.side / fast.side, x = line / fast.side % fast.side;
            uint32_t bits = grid_sheet(&fast, word, x)[line % fast.side] ^
                            grid_sheet(&plain, word, x)[line % fast.side];
            differing += __builtin_popcount(bits << (32 - fast.bits_a_word));
        }
        cr_expect_leq(differing, 1 + 1e-5 * grid_size(&fast), "%zu points differ", differing);
        cr_expect_eq(grid_count_open(&fast), fast.open_count);
        expect_near((double)fast.open_count, (double)plain.open_count, differing);
        for (size_t p = 0; p < fast.open_count; p += 1 + fast.open_count / 50)
            for (uint32_t j = 0; j < tested->state.mobile.total; j++)
                cr_expect_geq(sqrt(length_squared(ticks_between(
                                  fast.open[p], tested->system.configuration.points[j]))) *
                                  fast.side / TICKS_A_BOX,
                              fmin(fast.widest_core,
                                   0.85 / tested->system.configuration.cell.length * fast.side) -
                                  1e-4);
        grid_free(&fast);
        grid_free(&plain);
    }
}

Test(kernel, strikes_out_the_same_grid_points_as_the_reference)
{
    for_each_pair(check_grid);
}

static void check_running_energy(struct sampler *tested, struct sampler *reference)
{
    uint32_t count = tested->state.mobile.total;
    double accepted[MOVES] = {0};
    for (long end = tested->sweeps + 4L * SWEEPS_WITH_EVERY_MOVE; tested->sweeps < end;) {
        struct piece piece = sampler_advance(tested, false);
        bool first = piece.attempts.accepted && !accepted[piece.move];
        accepted[piece.move] += piece.attempts.accepted;
        if (!first && tested->sweeps < end)
            continue;
        while (tested->stale)
            sampler_advance(tested, false);
        system_place(&reference->system, tested->system.configuration);
        expect_near(slots_kept_energy(system_slots(&tested->system)),
                    system_energy(&reference->system), 4 * particle_tolerance * sqrt(count));
    }
    cr_expect(accepted[MOVE_DISPLACEMENT]);
    cr_expect_eq(accepted[MOVE_VOLUME] > 0, tested->state.pressure > 0);
    cr_expect_eq(accepted[MOVE_SWAP] > 0, tested->state.mobile.species > 1);
}

Test(sampler, the_running_energy_matches_a_recomputed_one_after_every_kind_of_move)
{
    for_each_pair(check_running_energy);
}

Test(sampler, a_restart_after_every_piece_equals_an_unbroken_run)
{
    for_each_pair(check_restart);
}

Test(sampler, the_start_leaves_no_overlap_in_a_dense_liquid_of_any_count)
{
    for (int count = 9; count < 300; count += 17) {
        struct sampler sampler;
        relax(&sampler,
              example("{'system': {'type': 'chemical_potential', 'temperature': 1, 'density': 1, "
                      "'particles': %d}}",
                      count)
                  ->change.state,
              kernels_available()[0], 7, 0);
        for (int i = 0; i < count; i++)
            cr_expect_lt(slots_fresh_energy(system_slots(&sampler.system), i), 50);
        sampler_free(&sampler);
    }
}

Test(cells, are_used_for_a_large_box_with_a_short_cutoff_only)
{
    struct cells cells;
    cells_init(&cells, 0, 1003, 8);
    cells_fit(&cells, 0.5);
    cr_expect_eq(cells.columns, 0);
    cells_fit(&cells, 1.7 / cbrt(1003 / 0.8));
    cr_expect_geq(cells.columns, 4);
    cr_expect_lt(cells_row_length(&cells), 1003);
    cells_free(&cells);
}
