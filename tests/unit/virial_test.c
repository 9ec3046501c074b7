/* The bounds that the second virial coefficient sets, against values that are known. */
#include "tests/unit/support.h"
#include "worker/model/binding.h"
#include "worker/sampling/virial_check.h"

#define INSERTION "{'system': {'type': 'chemical_potential', "

static bool is_refused(const struct change *change, double delta_f, double error)
{
    struct judgement judgement = {0};
    struct bounds bounds = virial_bounds_of_change(change, cubed(change->state->cell.length));
    bool refused = judge_by_virial(&judgement, bounds, (struct best){delta_f, error});
    cr_expect(refused == (judgement.verdict == VERDICT_UNCONVERGED));
    return refused;
}

/* Hirschfelder, Curtiss and Bird's B2 over 2 pi sigma^3 / 3, at kT = epsilon. */
Test(virial, lennard_jones_has_its_tabulated_coefficient)
{
    const struct state *state =
        example(INSERTION "'particles': 8, 'box_length': 100, 'temperature': 1}}")->change.state;
    struct mayer_integral integral = mayer_of_fluid(state);
    expect_near((integral.exclusion - integral.binding) / 2 / (2 * M_PI / 3), -2.5381, 1e-3);
}

Test(virial, an_estimate_that_misses_a_well_is_refused)
{
    const struct change *change =
        &example(INSERTION "'particles': 20, 'box_length': 150, 'temperature': 1, "
                           "'potential': 'ideal', 'solute': {'epsilon': 12}}}")
             ->change;
    cr_expect(is_refused(change, 0, 0.002));
    cr_expect(!is_refused(change, -1.541, 0.002) && !is_refused(change, 0, 0.5));
}

Test(virial, so_is_one_that_misses_the_well_that_it_starts_from)
{
    const struct change *change =
        &example("{'system': {'type': 'solute_change', 'particles': 64, 'density': 1e-4, "
                 "'temperature': 1, 'solute_from': {'epsilon': 8}, 'solute_to': {'epsilon': 1}}}")
             ->change;
    cr_expect(is_refused(change, 0, 0.002) && !is_refused(change, 0.67, 0.002));
}

Test(virial, so_is_a_vapour_of_water_without_its_dimers)
{
    const struct change *change =
        &example(INSERTION "'fluid': 'water', 'particles': 64, 'density': 1e-5, "
                           "'temperature': 350}}")
             ->change;
    cr_expect(is_refused(change, -0.004, 0.009) && !is_refused(change, -0.11, 0.001));
}

Test(virial, a_liquid_has_no_bounds)
{
    const struct change *change =
        &example(INSERTION "'particles': 64, 'density': 0.8, 'temperature': 1}}")->change;
    cr_expect(!is_refused(change, 50, 0) && !is_refused(change, -50, 0));
}
