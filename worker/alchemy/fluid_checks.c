#include "worker/alchemy/fluid_checks.h"

#include "common/memory.h"
#include "worker/sampling/branch.h"
#include "worker/sampling/equilibrium.h"

static struct fluid_signs signs_of(const struct ensemble *ensemble)
{
    const struct state *state = ensemble->state;
    struct fluid_signs signs = {
        .composition = &state->mobile,
        .density =
            state_core_volume(state) / state_particles(state) * ensemble_density(ensemble).mean,
        .mobility = NAN,
        .order = NAN,
        .structure = ensemble_mean(ensemble, STRUCTURE_FACTOR).mean,
    };
    for (long chain = 0; chain < ensemble->chains; chain++)
        signs.mobility = fmin(signs.mobility, ensemble->tallies[chain].mobility);
    for (int s = 0; s < state->mobile.species && state->mobile.species > 1; s++)
        signs.segregation[s] = ensemble_mean(ensemble, SEGREGATION + s).mean;
    return signs;
}

static const struct warning *warning_of_chains(const struct alchemy *alchemy,
                                               const struct ensemble *ensemble)
{
    const struct warning *warning = NULL;
    for (long chain = 0; chain < ensemble->chains && !warning; chain++)
        warning = warning_of_branch(
            alchemy->spec,
            state_core_volume(ensemble->state) /
                state_open_volume(ensemble->state, ensemble->tallies[chain].box_length));
    return warning;
}

static bool judge_phase(struct judgement *judgement, const struct alchemy *alchemy,
                        const struct ensemble *ensemble, int state)
{
    if (!state_potential(ensemble->state)->cutoff ||
        ensemble->state->mobile.total < FEWEST_FOR_PHASES)
        return false;
    struct fluid_signs signs = signs_of(ensemble);
    const struct mishap *first = fluid_mishap(&signs, nullptr);
    for (const struct mishap *mishap = first; mishap; mishap = fluid_mishap(&signs, mishap))
        judgement_warn(judgement, VERDICT_UNCONVERGED, mishap->code, "In state %d %s", state,
                       mishap->message);
    const struct warning *other_branch = warning_of_chains(alchemy, ensemble);
    if (other_branch)
        judgement_warn(judgement, VERDICT_UNCONVERGED, other_branch->code, "In state %d %s", state,
                       other_branch->message);
    return first || other_branch;
}

static bool judge_settling(struct judgement *judgement, const struct ensemble *ensemble, int state,
                           long equilibration_sweeps)
{
    if (ensemble_has_overlaps(ensemble)) {
        judgement_warn(judgement, VERDICT_UNCONVERGED, "overlapping_spheres",
                       "In state %d some hard spheres still overlapped, as they do at the start. "
                       "Raise sampling.equilibration_sweeps, or lower the density.",
                       state);
        return true;
    }
    const struct watched quantities[] = {
        {"energy", "energy_drift", ensemble_stationarity(ensemble, ENERGY)},
        {"volume", "volume_drift", ensemble_stationarity(ensemble, EXPANSION)}};
    struct unrest unrest = judge_stationarity(judgement, quantities, COUNT_OF(quantities),
                                              state ? "state 1" : "state 0", equilibration_sweeps);
    return unrest.drifting || unrest.disagreeing;
}

/* The two states are nearly the same fluid, so one warning of a kind is enough. */
struct condition judge_fluid(struct judgement *judgement, const struct alchemy *alchemy,
                             const struct ensemble states[2], long equilibration_sweeps)
{
    bool unsettled = judge_settling(judgement, &states[0], 0, equilibration_sweeps) ||
                     judge_settling(judgement, &states[1], 1, equilibration_sweeps);
    bool wrong_phase = judge_phase(judgement, alchemy, &states[0], 0) ||
                       judge_phase(judgement, alchemy, &states[1], 1);
    return (struct condition){unsettled || wrong_phase, wrong_phase};
}
