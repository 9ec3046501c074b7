#include "worker/report/result.h"

#include "common/constants.h"

#include <math.h>

static const char *const too_few =
    "There are too few samples, or too little overlap, for an error.";

static const char *why_no_side(const struct side *side)
{
    if (side->invalid || (side->only_two_sided && side->samples))
        return "This estimator is invalid: its state cannot reach all configurations of the other.";
    return side->samples ? "The estimate is infinite: no sample had finite work."
                         : "This direction has no samples.";
}

static const char *why_not_two_sided(const struct estimate *estimate)
{
    const struct side *sides = estimate->side;
    if (sides[FORWARD].invalid || sides[REVERSE].invalid)
        return "The two-sided estimator is invalid: without a map, the two states do not hold the "
               "same configurations.";
    if (!sides[FORWARD].samples || !sides[REVERSE].samples)
        return "The two-sided estimator needs samples of both directions.";
    return estimate_is_two_sided(estimate)
               ? too_few
               : "There is no two-sided estimate: in one direction no sample had finite work.";
}

static void add_with_error(struct figures *figures, struct best best, const char *why)
{
    figures_add(figures, "delta_f", best.delta_f, why);
    figures_add(figures, "error", best.error, isfinite(best.delta_f) ? too_few : why);
    figures_add(figures, "mse", best.error * best.error, isfinite(best.delta_f) ? too_few : why);
}

static json_t *two_sided_to_json(const struct estimate *estimate)
{
    const char *why = why_not_two_sided(estimate);
    struct figures figures = figures_begin();
    add_with_error(&figures, (struct best){estimate->delta_f, estimate->error}, why);
    figures_add(&figures, "error_independent", estimate->error_independent, why);
    figures_add(&figures, "mse_overlap", estimate->mse_overlap,
                estimate->binned
                    ? "The overlap gives no error where a configuration has several work values."
                    : why);
    return figures_end(&figures);
}

static json_t *side_to_json(const struct estimate *estimate, enum direction direction)
{
    const struct side *side = &estimate->side[direction];
    const char *why = why_no_side(side);
    bool sampled = side->samples && !side->invalid;
    const char *why_no_mean = sampled ? "The mean work is infinite." : why;
    const char *why_no_bound =
        sampled ? "The bounds need the other direction's dissipation, which is unknown or vast."
                : why;
    struct figures figures = figures_begin();
    add_with_error(&figures, (struct best){side->delta_f, side->error}, why);
    figures_add(&figures, "mean_work", side->mean_work, why_no_mean);
    figures_add(&figures, "dissipation", estimate_dissipation(estimate, direction),
                isfinite(side->mean_work) ? "The dissipation needs an estimate." : why_no_mean);
    figures_add_json(&figures, "samples", json_integer((json_int_t)side->samples), NULL);
    figures_add(&figures, "inefficiency", side->inefficiency,
                isfinite(side->delta_f) ? why_not_two_sided(estimate) : why);
    figures_add(&figures, "samples_needed",
                sampled ? estimate_samples_needed(estimate, direction) : NAN, why_no_bound);
    figures_add(&figures, "mse_bound", sampled ? estimate_mse_bound(estimate, direction) : NAN,
                why_no_bound);
    bool reliable = side_is_reliable(estimate, direction);
    figures_add_json(&figures, "reliable", json_boolean(reliable), NULL);
    if (isfinite(side->delta_f) && !reliable)
        figures_note(&figures, "This one-sided estimate has not converged: it may be biased by far "
                               "more than its error.");
    return figures_end(&figures);
}

static void add_overlap(struct figures *figures, double overlap, const char *why)
{
    figures_add(figures, "overlap", overlap, why);
    if (overlap > 0.5 + 1e-9)
        figures_note(figures,
                     "A true overlap is at most 0.5. A greater one comes from chance, if the "
                     "work is narrow or the samples are few, or else from work that "
                     "contradicts the second law.");
}

json_t *estimate_to_json(json_t *map, const struct estimate *estimate, enum verdict verdict)
{
    const char *why = why_not_two_sided(estimate);
    struct figures figures = figures_begin();
    figures_add_json(&figures, "map", map, NULL);
    figures_add_json(&figures, "two_sided", two_sided_to_json(estimate), NULL);
    for (int d = 0; d < DIRECTIONS; d++)
        figures_add_json(&figures, direction_names[d], side_to_json(estimate, d), NULL);
    add_overlap(&figures, estimate->overlap, why);
    figures_add(&figures, "overlap_second_order", estimate->overlap_second_order, why);
    figures_add(&figures, "convergence", estimate->convergence, why);
    figures_add(&figures, "convergence_error", estimate->convergence_error, why);
    figures_add_json(&figures, "verdict", json_string(verdict_names[verdict]), NULL);
    return figures_end(&figures);
}

void add_headline(struct figures *result, bool final, const struct estimate *estimate,
                  const struct judgement *judgement)
{
    bool sampled = estimate->side[FORWARD].samples || estimate->side[REVERSE].samples;
    const char *why =
        sampled ? why_not_two_sided(estimate) : "There is no two-sided step to have an overlap.";
    figures_add_json(result, "final", json_boolean(final), NULL);
    add_with_error(result, estimate_best(estimate), "There is no estimate: the warnings say why.");
    add_overlap(result, estimate->overlap, why);
    figures_add(result, "convergence", estimate->convergence, why);
    figures_add_json(result, "verdict", json_string(verdict_names[judgement->verdict]), NULL);
    json_t *warnings = json_array();
    for (size_t i = 0; i < judgement->warning_count; i++)
        json_array_append_new(warnings,
                              json_pack("{ss so}", "code", judgement->warnings[i].code, "message",
                                        json_lossy_string(judgement->warnings[i].message)));
    figures_add_json(result, "warnings", warnings, NULL);
}

json_t *best_to_json(struct best best, double unit)
{
    return json_pack("{so so}", "delta_f", json_figure(best.delta_f * unit), "error",
                     json_figure(best.error * unit));
}

json_t *physical_to_json(struct best best, double kelvin)
{
    double kj = kelvin * KJ_PER_MOL_AND_KELVIN;
    return kelvin ? json_pack("{so so}", "kj_per_mol", best_to_json(best, kj), "kcal_per_mol",
                              best_to_json(best, kj / JOULE_A_CALORIE))
                  : NULL;
}

void add_physical(struct figures *result, struct best best, double kelvin)
{
    figures_add_json(result, "physical", physical_to_json(best, kelvin),
                     "Physical units need a temperature in kelvin.");
}

void add_advice(struct judgement *remarks, const json_t *advice)
{
    size_t index;
    const json_t *entry;
    json_array_foreach (advice, index, entry)
        judgement_warn(remarks, VERDICT_CONVERGED,
                       json_string_value(json_object_get(entry, "code")), "%s",
                       json_string_value(json_object_get(entry, "message")));
}
