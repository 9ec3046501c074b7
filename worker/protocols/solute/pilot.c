/* A state machine, whose states are the purposes of a pass:
 *
 *     settle ──▶ gather radii ──▶ learn ──▶ score maps ──▶ production
 *      ↺              ▲                       ↺ │
 *                     └─────────────────────────┘  `auto` tries its costlier maps
 *
 * On the way right, a pass that the step does not need is skipped. */
#include "worker/protocols/solute/pilot.h"

#include "worker/maps/map.h"
#include "worker/protocols/solute/evidence.h"
#include "worker/protocols/solute/learning.h"
#include "worker/protocols/solute/scoring.h"

#include <stdlib.h>

/* A round of settling tunes for a while, and then watches the fluid for twice as long. If that
 * drifts, the next round is twice as long. */
enum { FIRST_SETTLING_SWEEPS = 350, LONGEST_SETTLING = 30000 };
static const double settled_chance = 0.003;

enum { GATHERED_RADII = 1000000, GATHERING_SPACING = 2, MOST_GATHERED_SAMPLES = 50000 };

static enum purpose after_radii(const struct step *step)
{
    if (step_needs(step, NEEDS_TRAINING) && !step->plan.learning.begun)
        return TO_LEARN;
    bool open = step->brief.sampling.sweeps_between_samples == AUTOMATIC ||
                step_chooses_map(step) || step_needs(step, NEEDS_SCAN);
    return open ? TO_SCORE : TO_PRODUCE;
}

static void settle_begin(struct step *step)
{
    struct plan *plan = &step->plan;
    const struct sampling *sampling = &step->brief.sampling;
    bool watched = sampling->equilibration_sweeps == AUTOMATIC, first = !plan->pass.number;
    long tuning = !watched ? sampling->equilibration_sweeps
                  : first  ? step_sweeps(step, FIRST_SETTLING_SWEEPS)
                           : plan->pass.spacing[FORWARD];
    long watching = watched ? 2 * tuning : 0;
    plan_begin_pass(plan, TO_SETTLE, (first ? RELAXATION_SWEEPS : 0) + tuning,
                    watched ? watching : 1, watched ? sampling->chains : 0);
    plan->equilibration_sweeps += tuning + watching;
}

static bool has_settled(const struct ensemble *ensemble)
{
    return ensemble_stationarity(ensemble, ENERGY).drift >= settled_chance &&
           ensemble_stationarity(ensemble, EXPANSION).drift >= settled_chance &&
           !ensemble_has_overlaps(ensemble);
}

static enum purpose settle_end(struct step *step)
{
    if (step->brief.sampling.equilibration_sweeps == AUTOMATIC &&
        step->plan.equilibration_sweeps < step_sweeps(step, LONGEST_SETTLING / 2) &&
        !(has_settled(&step->states[0]) && has_settled(&step->states[1])))
        return TO_SETTLE;
    return step_needs(step, NEEDS_RADII) ? TO_GATHER_RADII : after_radii(step);
}

static void radii_begin(struct step *step)
{
    /* About half the particles lie within half a box length of the origin. */
    long samples = 2L * GATHERED_RADII / step->change.state->mobile.total;
    plan_begin_pass(&step->plan, TO_GATHER_RADII, 0, step_sweeps(step, GATHERING_SPACING),
                    step_sweeps(step, (long)fmin(samples, MOST_GATHERED_SAMPLES)));
}

static enum purpose radii_end(struct step *step)
{
    struct radii radii[] = {evidence_radii(step, 0), evidence_radii(step, 1)};
    map_spec_free(&step->plan.psi_star);
    step->plan.psi_star = psi_star_fit(radii, &step->change);
    free(radii[0].r);
    free(radii[1].r);
    return after_radii(step);
}

static enum purpose learning_end(struct step *step)
{
    return after_radii(step);
}

static void list_production_maps(struct step *step)
{
    struct plan *plan = &step->plan;
    bool has_identity = false;
    for (size_t m = 0; m < step->brief.map_count; m++) {
        const struct map_spec *given = &step->brief.maps[m];
        struct map_spec map =
            map_spec_need(given) == NEEDS_CHOICE ? plan->method.map : *plan_fitted(plan, given);
        if (map_spec_need(&map) == NEEDS_SCAN)
            map.m = plan->method.m;
        pass_add_map(&plan->pass, map);
        has_identity |= map_is_identity(&map);
    }
    /* A stage reports its own map alone, and needs the identity only for a learned one's gain. */
    if (!has_identity && (!step->place.count || map_kind(plan->pass.maps)->is_trained))
        pass_add_map(&plan->pass, (struct map_spec){.type = MAP_IDENTITY});
}

static void production_begin(struct step *step)
{
    struct plan *plan = &step->plan;
    long spacing = step_spacing_or(step, 1);
    plan_begin_pass(plan, TO_PRODUCE, 0, spacing, 0);
    list_production_maps(step);
    for (int d = 0; d < DIRECTIONS; d++)
        if (plan->has_method)
            plan->pass.spacing[d] = plan->method.spacing[d];
        else
            plan->forecast.operations[d] =
                step->states[d].sweep_operations * (double)(spacing + (long)step->brief.map_count);
    if (plan->has_method)
        plan->forecast = plan->method.forecast;
    map_spec_free(&plan->method.map);
    plan->has_method = false;
}

static const struct {
    void (*begin)(struct step *);
    enum purpose (*end)(struct step *); /* what comes next, once the goal is met */
} passes[PURPOSES] = {
    [TO_SETTLE] = {settle_begin, settle_end},    [TO_GATHER_RADII] = {radii_begin, radii_end},
    [TO_LEARN] = {learning_begin, learning_end}, [TO_SCORE] = {scoring_begin, scoring_end},
    [TO_PRODUCE] = {production_begin, NULL},
};

void pilot_begin(struct step *step)
{
    passes[TO_SETTLE].begin(step);
}

void pilot_advance(struct step *step)
{
    /* A released plan may have its method already, and have gone on to try a learned map. */
    enum purpose next = step->plan.has_method ? TO_PRODUCE : passes[step->plan.purpose].end(step);
    if (next == GOES_ON)
        return;
    step->plan.earlier_operations += evidence_operations(step);
    passes[next].begin(step);
}
