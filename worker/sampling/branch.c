#include "worker/sampling/branch.h"

/* In particles a sigma^3, on either side of the critical density. */
static const double thinnest_liquid = 0.2, densest_vapour = 0.45;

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
