#include "worker/alchemy/fluid_checks.h"

/* A sound run makes four such tests, or eight at a given pressure. */
static const double unlikely = 1e-4;

/* docs/validation.md has the figures that these lie between. */
static const double most_structure = 15, most_structure_times_density = 1.3;
static const double mild_segregation = 4, most_share_of_full_segregation = 0.2;

/* In particles a sigma^3, on either side of the critical density. */
static const double thinnest_liquid = 0.2, densest_vapour = 0.45;

static bool is_frozen(const struct ensemble *ensemble)
{
    for (long chain = 0; chain < ensemble->chains; chain++)
        if (ensemble->tallies[chain].mobility < LEAST_MOBILITY)
            return true;
    return false;
}

/* A droplet in a thin vapour has a large structure factor outright. A bubble in a liquid has a
 * modest one, where a liquid should have next to none. */
bool seems_separated(double density, double structure)
{
    return structure > most_structure || structure * density > most_structure_times_density;
}

static bool is_separated(const struct ensemble *ensemble)
{
    const struct state *state = ensemble->state;
    double density =
        state_core_volume(state) / state_particles(state) * ensemble_density(ensemble).mean;
    return seems_separated(density, ensemble_mean(ensemble, STRUCTURE_FACTOR).mean);
}

/* In a small box even a slab of one species alone gives only a modest figure, so that is the
 * measure.
 */
bool seems_demixed(const struct composition *mobile, int species, double segregation)
{
    double share = (double)mobile->count[species] / mobile->total;
    double slab = mobile->total * pow(sin(M_PI * share) / M_PI, 2) / (3 * share * (1 - share));
    double most = fmax(mild_segregation, most_share_of_full_segregation * slab);
    return segregation > fmin(most, most_structure);
}

static bool is_demixed(const struct ensemble *ensemble)
{
    const struct composition *mobile = &ensemble->state->mobile;
    for (int s = 0; s < mobile->species && mobile->species > 1; s++)
        if (seems_demixed(mobile, s, ensemble_mean(ensemble, SEGREGATION + s).mean))
            return true;
    return false;
}

/* The phase that a job at a given pressure is meant to be in. */
static enum branch branch_meant(const struct system_spec *spec)
{
    if (spec->box.branch == BRANCH_SUPERCRITICAL || spec->start == START_AUTO)
        return spec->box.branch;
    return spec->start == START_LIQUID ? BRANCH_LIQUID : BRANCH_VAPOUR;
}

enum branch branch_at(const struct system_spec *spec, double density)
{
    enum branch meant = branch_meant(spec);
    if (meant == BRANCH_LIQUID && density < thinnest_liquid)
        return BRANCH_VAPOUR;
    return meant == BRANCH_VAPOUR && density > densest_vapour ? BRANCH_LIQUID : meant;
}

const struct warning *warning_of_branch(const struct system_spec *spec, double density)
{
    static const struct warning boiled = {
        "boiled_away",
        "the liquid has boiled away, so the estimate is not that of the liquid. Raise the pressure "
        "or lower the temperature. If you mean the vapour, set system.start to \"vapour\"."};
    static const struct warning condensed = {
        "condensed",
        "the vapour has condensed, so the estimate is not that of the vapour. Lower the pressure "
        "or raise the temperature. If you mean the liquid, set system.start to \"liquid\"."};
    enum branch found = branch_at(spec, density);
    return found == branch_meant(spec) ? NULL : found == BRANCH_VAPOUR ? &boiled : &condensed;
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

static const struct {
    bool (*holds)(const struct ensemble *);
    const char *code, *message; /* which follows "In state 0 " */
} wrong_phases[] = {
    {is_frozen, "frozen",
     "the particles hardly leave their places: the fluid has frozen or turned to a glass, and the "
     "estimate is not that of a fluid. Raise the temperature, or lower the density or pressure."},
    {is_separated, "phase_separation",
     "the density is far from even: the fluid has separated into liquid and vapour, or is about "
     "to, so the estimate depends on the size of the box. Choose a state further from the "
     "two-phase region."},
    {is_demixed, "demixed",
     "the species are far from evenly mixed: the mixture has separated, or is about to, so the "
     "estimate depends on the size of the box. Raise the temperature, or choose a composition that "
     "mixes."},
    {0},
};

static bool judge_phase(struct judgement *judgement, const struct alchemy *alchemy,
                        const struct ensemble *ensemble, int state)
{
    if (!state_potential(ensemble->state)->cutoff ||
        ensemble->state->mobile.total < FEWEST_FOR_PHASES)
        return false;
    bool wrong = false;
    for (size_t i = 0; wrong_phases[i].holds; i++)
        if (wrong_phases[i].holds(ensemble)) {
            judgement_warn(judgement, VERDICT_UNCONVERGED, wrong_phases[i].code, "In state %d %s",
                           state, wrong_phases[i].message);
            wrong = true;
        }
    const struct warning *other_branch = warning_of_chains(alchemy, ensemble);
    if (other_branch)
        judgement_warn(judgement, VERDICT_UNCONVERGED, other_branch->code, "In state %d %s", state,
                       other_branch->message);
    return wrong || other_branch;
}

static bool judge_stationarity(struct judgement *judgement, const struct ensemble *ensemble,
                               int state, long equilibration_sweeps)
{
    if (ensemble_has_overlaps(ensemble)) {
        judgement_warn(judgement, VERDICT_UNCONVERGED, "overlapping_spheres",
                       "In state %d some hard spheres still overlapped, as they do at the start. "
                       "Raise sampling.equilibration_sweeps, or lower the density.",
                       state);
        return true;
    }
    static const char *const names[] = {"energy", "volume"};
    static const char *const codes[] = {"energy_drift", "volume_drift"};
    struct stationarity chances[] = {ensemble_stationarity(ensemble, ENERGY),
                                     ensemble_stationarity(ensemble, EXPANSION)};
    bool doubtful = false;
    for (int i = 0; i < 2; i++)
        if (chances[i].drift < unlikely) {
            judgement_warn(judgement, VERDICT_UNCONVERGED, codes[i],
                           "The %s of state %d was still drifting while it was sampled. Raise "
                           "sampling.equilibration_sweeps well above %ld.",
                           names[i], state, equilibration_sweeps);
            doubtful = true;
        }
    int worse = chances[1].disagreement < chances[0].disagreement;
    if (chances[worse].disagreement < unlikely)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "chains_disagree",
                       "The chains of state %d disagree on its %s by more than their errors "
                       "allow. Raise sampling.equilibration_sweeps, and take more samples.",
                       state, names[worse]);
    return doubtful || chances[worse].disagreement < unlikely;
}

/* The two states are nearly the same fluid, so one warning of a kind is enough. */
struct condition judge_fluid(struct judgement *judgement, const struct alchemy *alchemy,
                             const struct ensemble states[2], long equilibration_sweeps)
{
    bool unsettled = judge_stationarity(judgement, &states[0], 0, equilibration_sweeps) ||
                     judge_stationarity(judgement, &states[1], 1, equilibration_sweeps);
    bool wrong_phase = judge_phase(judgement, alchemy, &states[0], 0) ||
                       judge_phase(judgement, alchemy, &states[1], 1);
    return (struct condition){unsettled || wrong_phase, wrong_phase};
}

void remark_on_phase(struct judgement *remarks, const struct system_spec *spec, enum branch found)
{
    if (spec->start != START_AUTO)
        return;
    if (spec->box.near_boiling && found == spec->box.branch)
        judgement_warn(remarks, VERDICT_CONVERGED, "near_boiling",
                       "This pressure is close to the boiling point. The chains began as a %s, "
                       "which may be metastable here. Set system.start to \"liquid\" or \"vapour\" "
                       "to say which you mean.",
                       found == BRANCH_VAPOUR ? "vapour" : "liquid");
    else if (found == BRANCH_VAPOUR)
        judgement_warn(remarks, VERDICT_CONVERGED, "vapour",
                       "At this temperature and pressure the liquid boils away, so the result is "
                       "that of the vapour. For the liquid, raise the pressure or lower the "
                       "temperature. Set system.start to \"vapour\" if you mean this.");
}
