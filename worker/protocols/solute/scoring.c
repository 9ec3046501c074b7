#include "worker/protocols/solute/scoring.h"

#include "common/json.h"
#include "common/memory.h"
#include "worker/maps/push.h"
#include "worker/measure/measure.h"
#include "worker/protocols/solute/evidence.h"

#include "worker/protocols/solute/schedule.h"

#include <stdlib.h>

enum { FIRST_SAMPLES = 2000, WIDEST_SPACING = 64, TRAINED_SPACING = 4 };

/* A pilot run ends when its best map has ample support; or has some, and the pilot run has had its
 * share of the job; or when it has had the most that it may. */
static const double ample_support = 400, some_support = 15;
static const double pilot_share = 0.01, most_pilot_share = 0.1;
static const double longest_pilot_seconds = 30, least_seconds_to_scan_m = 10;

/* `auto` tries its costlier maps if the job will take this many times as long as its first pilot
 * run.
 */
static const double jobs_worth_a_wide_pilot = 200;

/* How one of the pilot run's maps did. */
struct score {
    struct estimate estimate;
    long spacing[DIRECTIONS]; /* the best for this map */
    struct forecast forecast; /* at that spacing */
};

/* What the job's own map might be, and any m that a compared map needs. */
static void list_candidates(struct step *step)
{
    struct plan *plan = &step->plan;
    struct pass *pass = &plan->pass;
    const struct map_spec *own = step->brief.maps;
    bool scans = step_needs(step, NEEDS_SCAN);
    if (step_chooses_map(step)) {
        step->alchemy->kind->candidates(pass, &step->change,
                                        scans ? &full_ladder : pass->measure->ladders[plan->wide]);
        if (step->place.count && push_map(&pass->maps[pass->map_count], &step->change))
            pass->map_count++;
        if (plan->psi_star.rows)
            pass_add_map(pass, plan->psi_star);
    } else {
        if (map_spec_need(own) != NEEDS_SCAN)
            pass_add_map(pass, *plan_fitted(plan, own));
        if (scans)
            ladder_add(pass->maps, &pass->map_count, &full_ladder);
    }
}

void scoring_begin(struct step *step)
{
    struct plan *plan = &step->plan;
    /* A large fluid has more origins in each sample, and each sample costs more. */
    double particles = step->change.state->mobile.total;
    long samples = step_sweeps(step, (long)(FIRST_SAMPLES * fmax(0.1, fmin(1, 500 / particles))));
    plan_begin_pass(plan, TO_SCORE, 0, 1, samples);
    list_candidates(step);
    /* The more a sample's maps cost, the more it pays to make it independent. */
    bool trained = map_kind(plan->pass.maps)->is_trained;
    long spacing =
        trained ? TRAINED_SPACING : step_sweeps(step, 1 + (long)plan->pass.map_count / 3);
    for (int d = 0; d < DIRECTIONS; d++) {
        plan->pass.spacing[d] = step_spacing_or(step, spacing);
        plan->goal[d] = trained ? samples / TRAINED_SPACING : samples;
    }
}

/* The inefficiency at spacing k is taken as 1 + memory/k, so the variance for a given work,
 * (1 + memory/k)(k sweep + evaluation), is least at k = sqrt(memory evaluation/sweep).
 * Correlation that decays smoothly makes a somewhat wider spacing better still. Not so along a
 * trajectory, where close samples cancel each other's noise. */
static struct score score_of(const struct step *step, size_t map)
{
    struct map_work work = evidence_work(step, map);
    struct score score = {.estimate = map_work_estimate(&work, 1)};
    map_work_free(&work);
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct side *side = &score.estimate.side[d];
        double tried = step->plan.pass.spacing[d], inefficiency = fmax(1, side->inefficiency);
        double memory = (inefficiency - 1) * tried, sweep = step->states[d].sweep_operations;
        double evaluation = ensemble_map_operations(&step->states[d], map);
        double ratio = memory * evaluation / sweep;
        double best = fmin(WIDEST_SPACING, step->place.uses_dynamics ? fmax(1, floor(sqrt(ratio)))
                                                                     : floor(sqrt(2 * ratio) + 1));
        long spacing = score.spacing[d] = step_spacing_or(step, (long)best);
        double variance =
            side->variance_share * side->samples / inefficiency * (1 + memory / spacing);
        score.forecast.variance[d] = isfinite(variance) ? variance : 0;
        score.forecast.operations[d] = spacing * sweep + evaluation;
    }
    return score;
}

/* Variance times work. A map that few samples support has probably not shown all its variance yet.
 */
static double score_expense(const struct score *score)
{
    const struct forecast *forecast = &score->forecast;
    double root = 0, support = estimate_support(&score->estimate);
    for (int d = 0; d < DIRECTIONS; d++)
        root += sqrt(forecast->variance[d] * forecast->operations[d]);
    return support > 0 ? root * root * (1 + 10 / support) : INFINITY;
}

/* A stage's length was set for its push map, which in long runs gains less than the noise of a
 * pilot run. So another must clearly beat it. */
static double candidate_expense(const struct step *step, const struct score *scores, size_t map)
{
    static const double favour = 0.75;
    bool pushes = step->place.count && step->plan.pass.maps[map].type == MAP_RADIAL;
    return score_expense(&scores[map]) * (pushes ? favour : 1);
}

/* The candidate with the least variance for its work or, for "m": "auto", the greatest overlap. */
static size_t best_candidate(const struct step *step, const struct score *scores)
{
    enum map_need need = map_spec_need(step->brief.maps);
    size_t best = 0;
    for (size_t i = 1; i < step->plan.pass.map_count; i++)
        if (need == NEEDS_CHOICE
                ? candidate_expense(step, scores, i) < candidate_expense(step, scores, best)
                : need == NEEDS_SCAN &&
                      scores[i].estimate.overlap > fmax(0, scores[best].estimate.overlap))
            best = i;
    return best;
}

static bool is_enough(const struct step *step, const struct score *best)
{
    const struct brief *brief = &step->brief;
    bool scans = step_needs(step, NEEDS_SCAN);
    double support = estimate_support(&best->estimate), spent = evidence_operations(step);
    double expected = schedule_expected_operations(brief, &best->forecast);
    double most = most_pilot_share * schedule_most_operations(brief, &best->forecast);
    if (scans && !brief->limits.max_seconds)
        most = fmax(most, least_seconds_to_scan_m * OPERATIONS_A_SECOND);
    /* A scan of m is asked for in its own right, so it does not stop at a share of the job. */
    bool had_share = spent >= pilot_share * expected && !scans;
    /* A direction that the map makes invalid will never have support. */
    bool hopeless = best->estimate.side[FORWARD].invalid || best->estimate.side[REVERSE].invalid;
    return support >= ample_support || (support >= some_support && had_share) || hopeless ||
           2 * spent > fmin(most, longest_pilot_seconds * OPERATIONS_A_SECOND);
}

static bool deserves_wide_pilot(const struct step *step, const struct score *best)
{
    const struct plan *plan = &step->plan;
    double gathering = fmax(evidence_operations(step) / 10, 0.1 * OPERATIONS_A_SECOND) *
                       (double)state_sweep_worth(step->change.state);
    return step_chooses_map(step) && !plan->wide &&
           !schedule_is_hopeless(&step->brief, &best->forecast) &&
           schedule_expected_operations(&step->brief, &best->forecast) >
               jobs_worth_a_wide_pilot * plan->pass.measure->wide_price * gathering;
}

/* The scanned values of m with their figures, for the plots; NULL if there are none. */
static json_t *m_scan_of(const struct pass *pilot, const struct score *scores)
{
    json_t *scan = json_array();
    for (size_t i = 0; i < pilot->map_count; i++) {
        const struct estimate *estimate = &scores[i].estimate;
        if (map_kind(&pilot->maps[i])->has_m)
            json_array_append_new(
                scan,
                json_pack("{sf so so so so so}", "m", pilot->maps[i].m, "overlap",
                          json_figure(estimate->overlap), "delta_f", json_figure(estimate->delta_f),
                          "error", json_figure(estimate->error), "mean_work_forward",
                          json_figure(estimate->side[FORWARD].mean_work), "mean_work_reverse",
                          json_figure(estimate->side[REVERSE].mean_work)));
    }
    if (json_array_size(scan) > 1)
        return scan;
    json_decref(scan);
    return NULL;
}

static double best_m(const struct pass *pilot, const struct score *scores)
{
    double overlap[LADDER_RUNGS] = {0};
    for (size_t i = 0; i < pilot->map_count; i++)
        for (size_t rung = 0; rung < LADDER_RUNGS; rung++)
            if (map_kind(&pilot->maps[i])->has_m && pilot->maps[i].m == full_ladder.m[rung])
                overlap[rung] = scores[i].estimate.overlap;
    return ladder_peak(overlap);
}

static void adopt(struct plan *plan, const struct score *scores, size_t best)
{
    struct method *method = &plan->method;
    map_spec_free(&method->map);
    method->map = map_spec_copy(&plan->pass.maps[best]);
    for (int d = 0; d < DIRECTIONS; d++)
        method->spacing[d] = scores[best].spacing[d];
    method->forecast = scores[best].forecast;

    plan->has_method = true;
}

static void settle_method(struct step *step, const struct score *scores, size_t best)
{
    struct plan *plan = &step->plan;
    adopt(plan, scores, best);
    json_decref(plan->m_scan);
    plan->m_scan = m_scan_of(&plan->pass, scores);
    if (step_needs(step, NEEDS_SCAN))
        plan->method.m = best_m(&plan->pass, scores);
}

/* The caller frees them. */
static struct score *scores_of(const struct step *step)
{
    struct score *scores = allocate(step->plan.pass.map_count, sizeof *scores);
    for (size_t map = 0; map < step->plan.pass.map_count; map++)
        scores[map] = score_of(step, map);
    return scores;
}

bool scoring_can_price(const struct step *step)
{
    return step->plan.purpose == TO_SCORE && !step->plan.has_method && evidence_is_complete(step);
}

struct price scoring_price(const struct step *step)
{
    /* With less support the variance is no guide, but it is surely not below 1 / support. */
    static const double telling_support = 5;
    struct score *scores = scores_of(step);
    const struct score *best = &scores[best_candidate(step, scores)];
    double support = estimate_support(&best->estimate), spent = evidence_operations(step);
    double a_support = spent / fmax(1, support) / OPERATIONS_A_SECOND;
    struct price price = {support >= telling_support ? score_expense(best) / OPERATIONS_A_SECOND
                                                     : a_support,
                          some_support * a_support};
    free(scores);
    return price;
}

enum purpose scoring_end(struct step *step)
{
    struct plan *plan = &step->plan;
    struct score *scores = scores_of(step);
    size_t best = best_candidate(step, scores);
    plan->forecast = scores[best].forecast;

    enum purpose next = GOES_ON;
    if (!is_enough(step, &scores[best])) {
        plan->goal[FORWARD] *= 2;
        plan->goal[REVERSE] *= 2;
    } else if (deserves_wide_pilot(step, &scores[best])) {
        plan->wide = true;
        next =
            plan->pass.measure->tries_psi_star && !plan->psi_star.rows ? TO_GATHER_RADII : TO_SCORE;
    } else {
        settle_method(step, scores, best);
        next = TO_PRODUCE;
    }
    free(scores);
    return next;
}
