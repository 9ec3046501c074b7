#include "worker/report/stages.h"

#include <math.h>
#include <string.h>

static double error_of(const struct stage *stage)
{
    double error = estimate_best(&stage->estimate).error;
    return isnan(error) ? INFINITY : error;
}

/* The step with the worst verdict, and among those the one with the largest error. */
static size_t stages_weakest(const struct stage *stages, size_t count)
{
    size_t weakest = 0;
    for (size_t s = 1; s < count; s++) {
        enum verdict own = stages[s].judgement.verdict, worst = stages[weakest].judgement.verdict;
        if (own == worst ? error_of(&stages[s]) > error_of(&stages[weakest])
                         : verdict_worse(worst, own) == own)
            weakest = s;
    }
    return weakest;
}

static void add_side(struct side *sum, const struct side *side)
{
    sum->invalid |= side->invalid;
    sum->samples += side->samples;
    sum->delta_f += side->delta_f;
    sum->error = hypot(sum->error, side->error);
    sum->mean_work += side->mean_work;
    sum->inefficiency = fmax(sum->inefficiency, side->inefficiency);
    sum->variance_share += side->variance_share;
    sum->independent_samples = fmin(sum->independent_samples, side->independent_samples);
    sum->support = fmin(sum->support, side->support);
}

/* A step that counts holes at many origins is meant to have a tiny overlap at each, which their
 * number makes up for. So it is the worst only if it has none at all. */
static bool overlaps_less(const struct estimate *step, const struct estimate *worst)
{
    if (isnan(step->overlap) || isnan(worst->overlap))
        return isnan(step->overlap);
    return step->binned == worst->binned ? step->overlap < worst->overlap : worst->binned;
}

struct estimate stages_sum(const struct stage *stages, size_t count)
{
    const struct estimate *thinnest = &stages->estimate;
    struct estimate sum = stages->estimate;
    double variance = pow(sum.error, 2), independent = pow(sum.error_independent, 2);
    for (size_t s = 1; s < count; s++) {
        const struct estimate *step = &stages[s].estimate;
        const struct side *back = &stages[s - 1].estimate.side[REVERSE], *on = &step->side[FORWARD];
        double shared = 2 * sqrt(back->variance_share) * sqrt(on->variance_share);
        variance += pow(step->error, 2) + stages[s].with_previous.correlated * shared;
        independent +=
            pow(step->error_independent, 2) + stages[s].with_previous.independent * shared /
                                                  sqrt(back->inefficiency * on->inefficiency);
        sum.delta_f += step->delta_f;
        sum.mse_overlap += step->mse_overlap;
        thinnest = overlaps_less(step, thinnest) ? step : thinnest;
        if (fabs(step->convergence) > fabs(sum.convergence) || isnan(step->convergence)) {
            sum.convergence = step->convergence;
            sum.convergence_error = step->convergence_error;
        }
        for (int d = 0; d < DIRECTIONS; d++)
            add_side(&sum.side[d], &step->side[d]);
    }
    sum.overlap = thinnest->overlap;
    sum.overlap_second_order = thinnest->overlap_second_order;
    sum.error = sqrt(variance);
    sum.error_independent = sqrt(independent);
    return sum;
}

static bool has_warning(const struct judgement *judgement, const char *code)
{
    for (size_t i = 0; i < judgement->warning_count; i++)
        if (!strcmp(judgement->warnings[i].code, code))
            return true;
    return false;
}

static void pass_on_warnings(struct judgement *judgement, const struct stage *stages, size_t count,
                             size_t step)
{
    for (size_t i = 0; i < stages[step].judgement.warning_count; i++) {
        const struct warning *warning = &stages[step].judgement.warnings[i];
        size_t others = 0;
        for (size_t s = 0; s < count; s++)
            others += s != step && has_warning(&stages[s].judgement, warning->code);
        if (has_warning(judgement, warning->code))
            continue;
        if (others)
            judgement_warn(judgement, VERDICT_CONVERGED, warning->code,
                           "Step %zu (and %zu more): %s", step + 1, others, warning->message);
        else
            judgement_warn(judgement, VERDICT_CONVERGED, warning->code, "Step %zu: %s", step + 1,
                           warning->message);
    }
}

void stages_judge(struct judgement *judgement, const struct stage *stages, size_t count)
{
    size_t weakest = stages_weakest(stages, count);
    judgement->verdict = verdict_worse(judgement->verdict, stages[weakest].judgement.verdict);
    pass_on_warnings(judgement, stages, count, weakest);
    for (size_t s = 0; s < count; s++)
        pass_on_warnings(judgement, stages, count, s);
}

json_t *stages_sum_to_json(const struct stage *stages, size_t count, enum verdict verdict)
{
    struct estimate sum = stages_sum(stages, count);
    json_t *out = estimate_to_json(json_incref(stages[0].map), &sum, verdict);
    /* These are exponential in a step's dissipation, so they do not follow from the sum. */
    for (int d = 0; d < DIRECTIONS; d++) {
        double needed = 0, bound = 0;
        bool reliable = true;
        for (size_t s = 0; s < count; s++) {
            needed += estimate_samples_needed(&stages[s].estimate, d);
            bound += estimate_mse_bound(&stages[s].estimate, d);
            reliable &= side_is_reliable(&stages[s].estimate, d);
        }
        json_t *side = json_object_get(out, direction_names[d]);
        json_object_set_new(side, "samples_needed", json_figure(needed));
        json_object_set_new(side, "mse_bound", json_figure(bound));
        json_object_set_new(side, "reliable", json_boolean(reliable));
        json_object_set_new(side, "note",
                            json_string("These are sums over the steps. Where one is null or not "
                                        "reliable, the stages say why."));
    }
    return out;
}

json_t *stage_estimates(const struct stage *stage, enum verdict verdict)
{
    return stage->estimates ? json_incref(stage->estimates)
                            : json_pack("[o]", estimate_to_json(json_incref(stage->map),
                                                                &stage->estimate, verdict));
}

json_t *stages_to_json(const struct stage *stages, size_t count, bool final, double kelvin)
{
    json_t *list = json_array();
    size_t weakest = stages_weakest(stages, count);
    for (size_t s = 0; s < count; s++) {
        const struct stage *stage = &stages[s];
        struct figures entry = figures_begin();
        figures_add_json(&entry, "from", json_incref(stage->from), NULL);
        figures_add_json(&entry, "to", json_incref(stage->to), NULL);
        figures_add_json(&entry, "weakest", json_boolean(s == weakest), NULL);
        add_headline(&entry, final, &stage->estimate, &stage->judgement);
        figures_add_json(&entry, "estimates", stage_estimates(stage, stage->judgement.verdict),
                         NULL);
        add_physical(&entry, estimate_best(&stage->estimate), kelvin);
        if (stage->sampling)
            figures_add_json(&entry, "sampling", json_incref(stage->sampling), NULL);
        json_array_append_new(list, figures_end(&entry));
    }
    return list;
}
