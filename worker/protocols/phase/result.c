#include "worker/protocols/phase/result.h"

#include "common/job/advice.h"
#include "worker/report/chemistry.h"
#include "worker/sampling/branch.h"

#include <stdio.h>

/* A crystal of N particles has a βF/N lower than in bulk by about this over N (Vega and Noya, J.
 * Chem. Phys. 127, 154113, 2007, for hard spheres). */
static const double small_crystal_term = 7;

static const char *const too_few = "There are too few samples for an error.";
static const char *const no_unit = "A pressure needs a temperature.";

#define ADD(figures, key, member, why) \
    figures_add_with_error(figures, key, value->member, error->member, why)

/* From the members that are `times_kt` in the solution, which must be in scope. */
#define ADD_MOLAR(figures, key, member)                              \
    add_molar_energy(figures, key, solution->answer.times_kt.member, \
                     solution->error.times_kt.member)

static bool has_kelvin(const struct system_spec *system)
{
    return system->scales.units != UNITS_REDUCED && system->scales.temperature;
}

static double mass_unit(const struct system_spec *system)
{
    return system->scales.units == UNITS_REDUCED ? 0
                                                 : system->scales.mass * DALTON_PER_CUBIC_ANGSTROM;
}

static void add_densities(struct figures *figures, const struct system_spec *system,
                          const struct phase_figures *value, const struct phase_figures *error)
{
    double unit = mass_unit(system);
    ADD(figures, "density", density, too_few);
    if (unit)
        figures_add_with_error(figures, "mass_density", unit * value->density,
                               unit * error->density, too_few);
    ADD(figures, "pressure", pressure, isnan(value->pressure) ? no_unit : too_few);
}

static json_t *phase_to_json(const struct path_estimate *estimate, const struct solution *solution)
{
    const struct phase *phase = estimate->phase;
    const struct phase_figures *value = &solution->answer.phases[phase->number];
    const struct phase_figures *error = &solution->error.phases[phase->number];
    struct figures figures = figures_begin();
    figures_add_json(&figures, "name", json_string(phase->spec->name), NULL);
    ADD(&figures, "free_energy", free_energy, too_few);
    ADD(&figures, "excess_free_energy", excess, too_few);
    ADD(&figures, "chemical_potential", chemical_potential, too_few);
    ADD(&figures, "excess_chemical_potential", excess_chemical_potential, too_few);
    ADD(&figures, "energy", energy, too_few);
    ADD(&figures, "entropy", entropy, too_few);
    add_densities(&figures, &phase->job->system, value, error);
    if (phase->sites) {
        double constant = phase->spec->lattice->sides[0] * phase->spacing * cbrt(value->volume);
        figures_add_with_error(&figures, "lattice_constant", constant,
                               constant * error->volume / value->volume / 3, too_few);
    }
    figures_add_json(&figures, "particles", json_integer(phase->composition.total), NULL);
    figures_add_json(&figures, "steps", json_integer(estimate->path->count - 1 - END), NULL);
    if (has_kelvin(&phase->job->system)) {
        int p = phase->number;
        ADD_MOLAR(&figures, "free_energy", phases[p].free_energy);
        ADD_MOLAR(&figures, "excess_free_energy", phases[p].excess);
        ADD_MOLAR(&figures, "chemical_potential", phases[p].chemical_potential);
        ADD_MOLAR(&figures, "excess_chemical_potential", phases[p].excess_chemical_potential);
        ADD_MOLAR(&figures, "energy", phases[p].energy);
    }
    if (phase->composition.species > 1)
        figures_note(&figures,
                     "In a mixture the chemical potentials are those of the mean particle, "
                     "G/N. For one species, use a chemical_potential job.");
    return figures_end(&figures);
}

static json_t *state_of(const struct path_estimate *estimate, const struct solution *solution)
{
    int number = estimate->phase->number;
    const struct phase_figures *value = &solution->answer.phases[number],
                               *error = &solution->error.phases[number];
    struct figures figures = figures_begin();
    figures_add_json(&figures, "state", json_integer(number), NULL);
    figures_add_json(&figures, "name", json_string(estimate->phase->spec->name), NULL);
    add_densities(&figures, &estimate->phase->job->system, value, error);
    ADD(&figures, "volume", volume, too_few);
    ADD(&figures, "energy_per_particle", energy, too_few);
    return figures_end(&figures);
}

static json_t *both_densities(const struct answer *answer, double unit)
{
    return json_figures(
        (double[]){unit * answer->phases[0].density, unit * answer->phases[1].density},
        MOST_PHASES);
}

static json_t *coexistence_to_json(const struct system_spec *system,
                                   const struct solution *solution)
{
    const struct answer *value = &solution->answer, *error = &solution->error;
    const struct phase_spec *phases = system->whole.phases;
    int thin = !whole_spec_dense(&system->whole);
    bool has_temperature = system->scales.temperature;
    struct figures figures = figures_begin();
    figures_add_json(&figures, "between", json_pack("[ss]", phases[0].name, phases[1].name), NULL);
    figures_add_with_error(&figures, "temperature", has_temperature ? value->kt : NAN,
                           has_temperature ? error->kt : NAN,
                           has_temperature
                               ? too_few
                               : "Hard spheres melt at one pressure over kT, at any temperature.");
    figures_add_with_error(&figures, "pressure",
                           system->pressure ? system->pressure : value->phases[thin].pressure,
                           system->pressure ? 0 : error->phases[thin].pressure,
                           isnan(value->phases[thin].pressure) ? no_unit : too_few);
    figures_add_json(&figures, "densities", both_densities(value, 1), NULL);
    figures_add_json(&figures, "densities_error", both_densities(error, 1), NULL);
    if (mass_unit(system)) {
        figures_add_json(&figures, "mass_densities", both_densities(value, mass_unit(system)),
                         NULL);
        figures_add_json(&figures, "mass_densities_error", both_densities(error, mass_unit(system)),
                         NULL);
    }
    ADD(&figures, "latent_heat", latent_heat, too_few);
    figures_add(&figures, "difference_error", error->gap, too_few);
    if (has_kelvin(system))
        ADD_MOLAR(&figures, "latent_heat", latent_heat);
    return figures_end(&figures);
}

static void remark_on_melting(struct judgement *remarks, const struct system_spec *system,
                              const struct answer *answer)
{
    if (system->whole.count < MOST_PHASES || !whole_spec_lattice(&system->whole))
        return;
    int dense = whole_spec_dense(&system->whole);
    double gap = small_crystal_term / (double)system->fluid.particles;
    double growth = 1 / answer->phases[!dense].density - 1 / answer->phases[dense].density;
    double unit = system_spec_pressure_unit(system);
    bool by_pressure = !system->pressure && isfinite(unit);
    char same_cutoff[160] = "";
    if (fluid_spec_pair(&system->fluid, 0, 0)->is_cut)
        snprintf(same_cutoff, sizeof same_cutoff,
                 " Set %s.cutoff to %.10g in each run: its default grows with the box, and moves "
                 "the melting point too.",
                 system->fluid.has_species ? "interactions" : "potential",
                 fluid_spec_cutoff(&system->fluid, NO_SPECIES));
    judgement_warn(
        remarks, VERDICT_CONVERGED, "small_crystal",
        "A crystal of %ld particles is more stable than a large one, by about %.2g kT a "
        "particle, which the errors leave out. In bulk the melting %s would be about %.2g %s. "
        "To get there, repeat with more particles and extrapolate in 1/N.%s",
        system->fluid.particles, gap, by_pressure ? "pressure" : "temperature",
        by_pressure ? gap / growth * unit : gap / answer->latent_heat * answer->kt,
        by_pressure ? "higher" : "lower", same_cutoff);
    if (answer->pressure_over_kt < 0)
        judgement_warn(
            remarks, VERDICT_CONVERGED, "below_triple_point",
            "The pressure is negative: this temperature is below the triple point, where "
            "the crystal sublimes and both phases are only metastable.");
}

/* The step with the least overlap, and the greatest convergence measure of any. */
static struct estimate weakest_of(const struct path_estimate *estimates, int count)
{
    struct estimate weakest = estimate_none();
    for (int p = 0; p < count; p++)
        for (long s = END; s < estimates[p].path->count - 1; s++) {
            const struct estimate *step = &estimates[p].findings[s].step;
            weakest.overlap = fmin(weakest.overlap, step->overlap);
            if (!(fabs(step->convergence) <= fabs(weakest.convergence)))
                weakest.convergence = step->convergence;
        }
    return weakest;
}

static void add_phases(struct figures *own, const struct path_estimate *estimates,
                       const struct solution *solution)
{
    const struct system_spec *system = &estimates->phase->job->system;
    const char *why = "Neither are there figures of the phases.";
    json_t *states = json_array();
    for (int p = 0; p < system->whole.count && solution; p++)
        json_array_append_new(states, state_of(&estimates[p], solution));
    if (system->whole.count == 1) {
        figures_add_json(own, "phase", solution ? phase_to_json(estimates, solution) : NULL, why);
    } else {
        figures_add_json(own, "coexistence",
                         solution ? coexistence_to_json(system, solution) : NULL, why);
        figures_add_json(own, "phases",
                         solution ? json_pack("[oo]", phase_to_json(&estimates[0], solution),
                                              phase_to_json(&estimates[1], solution))
                                  : NULL,
                         why);
    }
    figures_add_json(own, "states", states, NULL);
    static const char *const of_a_change[] = {
        "mbar", "exact", "tail_correction", "effective_density", "sampling", NULL};
    for (const char *const *key = of_a_change; *key; key++)
        figures_add_json(
            own, *key, NULL,
            "Some figures belong to a change at the origin, and not to a whole phase.");
    add_ewald(own, system,
              solution ? solution->answer.phases[whole_spec_dense(&system->whole)].volume : NAN);
}

json_t *whole_result(const struct path_estimate *estimates, const struct solution *solution,
                     struct result_parts parts)
{
    const struct job *job = estimates->phase->job;
    const struct system_spec *system = &job->system;
    struct best best = {solution ? solution->answer.delta_f : NAN,
                        solution ? solution->error.delta_f : NAN};
    struct estimate weakest = weakest_of(estimates, solution ? system->whole.count : 0);
    json_t *advice = job_advice(job);
    struct judgement remarks = *parts.remarks;
    if (solution)
        remark_on_melting(&remarks, system, &solution->answer);
    if (solution && system->whole.count == 1)
        remark_on_phase(
            &remarks, system,
            branch_at(system, solution->answer.phases->density * estimates->phase->core_volume));
    add_advice(&remarks, advice);

    parts.best = &best;
    parts.weakest = &weakest;
    parts.why_no_stages = "The steps of a whole phase are in its plots.";
    parts.remarks = &remarks;
    if (has_kelvin(system))
        parts.kelvin = solution ? solution->answer.kt : system->scales.temperature;
    parts.error_in_kelvin = solution ? solution->error.times_kt.delta_f : 0;

    struct figures own = figures_begin();
    add_phases(&own, estimates, solution);
    json_t *result = result_build(&parts, &own);
    json_decref(advice);

    return result;
}
