#include "worker/analysis/analysis.h"

#include "common/memory.h"
#include "worker/analysis/fit.h"
#include "worker/analysis/samples.h"
#include "worker/analysis/tree.h"
#include "worker/report/builder.h"

#include <stdlib.h>

/* Samples times states squared: about half a minute. */
static const double most_mbar_operations = 1e10;

static const char why_not_all[] = "MBAR needs each sample's energy in every state "
                                  "(calc-lambda-neighbors = -1 in GROMACS, ifmbar = 1 in AMBER).";

static void judge_steps(struct analysis *analysis)
{
    const struct study *study = analysis->study;
    struct slope slopes[MAX_STATES];
    for (size_t step = 0; step < analysis->steps; step++) {
        struct stage *stage = &analysis->stages[step];
        struct work work[] = {study_step(study, step, FORWARD)->work,
                              study_step(study, step, REVERSE)->work};
        slopes[step] = judge_fit(&stage->judgement, &stage->estimate, work, study);
        judge_samples(stage, study, step);
        const struct lambda *from = &study->path.lambda[step], *to = from + 1;
        stage->from = json_figures(from->value, from->components);
        stage->to = json_figures(to->value, to->components);
        stage->map = json_pack("{ss}", "type", "identity");
    }
    if (analysis->steps > 1)
        judge_common_slope(&analysis->remarks, slopes, study);
}

static void find_kinds(struct analysis *analysis)
{
    const struct path *path = &analysis->study->path;
    for (size_t step = 0; path->components > 1 && step + 1 < path->states; step++) {
        size_t kind = 0;
        analysis->kinds[analysis->kind_count] = path_changes(path, step);
        while (analysis->kinds[kind] != path_changes(path, step))
            kind++;
        analysis->kind_count += kind == analysis->kind_count;
    }
}

/* NULL if MBAR can be tried. */
static char *why_no_mbar(const struct analysis *analysis)
{
    const struct study *study = analysis->study;
    size_t states = path_size(&study->path), sampled = 0;
    double samples = 0;
    if (states == 2 && analysis->steps)
        return format_text("%s", why_one_step);
    for (size_t from = 0; from < states; from++) {
        const struct pool *pools = study->work + from * states, *first = &pools[!from];
        for (size_t to = 0; to < states; to++)
            if (pools[to].fault)
                return format_text("MBAR needs a column that no step does, and cannot use it: %s",
                                   pools[to].fault);
            else if (to != from &&
                     (pools[to].work.layout.rows != first->work.layout.rows ||
                      (first->work.layout.rows && !pools_share_runs(first, &pools[to]))))
                return format_text("%s", why_not_all);
        samples += (double)first->work.layout.rows;
        sampled += first->work.layout.rows > 0;
    }
    if (sampled < 2)
        return format_text("%s",
                           sampled ? "MBAR needs samples of two states or more." : why_not_all);
    return samples * pow((double)states, 2) > most_mbar_operations
               ? format_text(
                     "MBAR was left out: samples times states squared passes its limit of 1e10.")
               : NULL;
}

/* MBAR's own error would hide that a step is inconsistent, so that of the steps stands in for it.
 */
static void widen_mbar(struct analysis *analysis)
{
    struct mbar *mbar = &analysis->mbar;
    for (size_t figure = 1; figure < mbar->states + analysis->kind_count; figure++) {
        bool among[MAX_STATES] = {0}, inconsistent = false;
        for (size_t step = 0; step < analysis->steps; step++) {
            among[step] = figure < mbar->states ? step < figure && figure <= analysis->steps
                                                : path_changes(&analysis->study->path, step) ==
                                                      analysis->kinds[figure - mbar->states];
            inconsistent |=
                among[step] && analysis->stages[step].judgement.verdict == VERDICT_INCONSISTENT;
        }
        double least = steps_sum(analysis->stages, analysis->steps, among).error;
        if (inconsistent && !(mbar->error[figure] > least))
            mbar->error[figure] = least;
    }
}

/* MBAR starts from the sums of the steps. Where these miss a state, or one of them is between
 * states that hardly overlap, it starts from those along the best steps that there are. */
static void guess_free_energies(const struct analysis *analysis, const struct work *work,
                                double *guess)
{
    static const double least_overlap = 0.01;
    size_t states = path_size(&analysis->study->path);
    bool sound = states == analysis->steps + 1;
    for (size_t step = 0; step < analysis->steps; step++) {
        guess[step + 1] = guess[step] + analysis->stages[step].estimate.delta_f;
        sound &= analysis->stages[step].estimate.overlap > least_overlap;
    }
    if (sound)
        return;
    struct tree tree = tree_of(work, states);
    memcpy(guess, tree.free_energy, states * sizeof *guess);
}

static void find_mbar(struct analysis *analysis)
{
    const struct study *study = analysis->study;
    size_t states = path_size(&study->path);
    if ((analysis->why_no_mbar = why_no_mbar(analysis)))
        return;
    struct work *work = allocate(states * states, sizeof *work);
    for (size_t i = 0; i < states * states; i++)
        work[i] = study->work[i].work;
    double guess[MAX_STATES] = {0};
    guess_free_energies(analysis, work, guess);
    double *weights = allocate(analysis->kind_count * states, sizeof *weights);
    for (size_t kind = 0; kind < analysis->kind_count; kind++)
        for (size_t step = 0; step < analysis->steps; step++)
            if (path_changes(&study->path, step) == analysis->kinds[kind]) {
                weights[kind * states + step]--;
                weights[kind * states + step + 1]++;
            }
    if (!mbar_solve(&analysis->mbar, work, states, guess, weights, analysis->kind_count))
        analysis->why_no_mbar = format_text("The states overlap too little for MBAR.");
    else
        widen_mbar(analysis);
    free(weights);
    free(work);
}

static void judge_integral(struct analysis *analysis)
{
    static const double least_independent_samples = 20;
    const struct path *path = &analysis->study->path;
    struct integral bias = ti_grid_bias(&analysis->ti);
    size_t poorest = 0;
    for (size_t s = 0; s < path->states; s++)
        if (analysis->ti.gradients[s].independent_samples <
            analysis->ti.gradients[poorest].independent_samples)
            poorest = s;
    double independent = analysis->ti.gradients[poorest].independent_samples;
    if (independent < least_independent_samples)
        judgement_warn(&analysis->remarks, VERDICT_UNCONVERGED, "few_samples",
                       "The window at λ = %s has only about %.0f independent samples, too few to "
                       "judge the error. Run it for longer.",
                       lambda_label(&path->lambda[poorest]).text, fmax(1, independent));
    if (fabs(bias.value) > analysis->best.error && fabs(bias.value) > 3 * bias.error)
        judgement_warn(&analysis->remarks, VERDICT_UNCONVERGED, "coarse_grid",
                       "By the curvature of dH/dλ, the trapezoid rule is too %s by about %.2g kT, "
                       "which is more than the error. Add windows where dH/dλ bends.",
                       bias.value > 0 ? "high" : "low", fabs(bias.value));
    judgement_warn(
        &analysis->remarks, VERDICT_UNCHECKED, "ti_only",
        "With dH/dλ alone, nothing shows whether the windows lie close enough, and the "
        "error is only the statistical one. To check it, write ΔH to the other states too.");
}

/* The estimators share their samples, so this gap is far beyond chance. */
static bool disagrees(struct best a, struct best b)
{
    return fabs(a.delta_f - b.delta_f) > 2 * hypot(a.error, b.error) + 1e-6;
}

static void compare_estimators(struct analysis *analysis)
{
    bool all_steps[MAX_STATES];
    memset(all_steps, true, sizeof all_steps);
    struct integral integral = ti_integral(&analysis->ti, all_steps, ALL_COMPONENTS);
    double gap = integral.value - analysis->best.delta_f;
    if (!analysis->why_no_ti && disagrees(analysis->best, integral_best(integral))) {
        bool bends = ti_grid_bias(&analysis->ti).value / gap > 0.25;
        judgement_warn(&analysis->remarks, VERDICT_CONVERGED, "ti_disagrees",
                       "TI gives %.5g ± %.2g kT, %.2g kT %s the sum of the steps. %s",
                       integral.value, integral.error, fabs(gap), gap > 0 ? "above" : "below",
                       bends ? "dH/dλ bends too much for trapezoids on this grid, which does not "
                               "harm the steps."
                             : "The windows may be too far apart for TI; if not, dH/dλ and ΔH do "
                               "not describe the same change.");
    }
    if (analysis->why_no_mbar)
        return;
    struct best mbar = mbar_figure(&analysis->mbar, analysis->steps);
    if (disagrees(analysis->best, mbar))
        judgement_warn(&analysis->remarks, VERDICT_UNCONVERGED, "mbar_disagrees",
                       "MBAR gives %.5g ± %.2g kT, far from the sum of the steps. Some window has "
                       "not seen configurations that matter to it. Run for longer.",
                       mbar.delta_f, mbar.error);
}

struct analysis *analysis_of(const struct study *study)
{
    struct analysis *analysis = allocate(1, sizeof *analysis);
    analysis->study = study;
    analysis->remarks = study->dataset.remarks;
    analysis->ti = ti_of(study, NULL);
    analysis->why_no_ti = study_why_no_ti(study);
    if (study->path.slopes_only) {
        analysis->best = integral_best(ti_integral(&analysis->ti, NULL, ALL_COMPONENTS));
    } else {
        analysis->steps = study->path.states - 1;
        analysis->stages = steps_estimate(study, NULL);
        judge_steps(analysis);
        analysis->best = steps_sum(analysis->stages, analysis->steps, NULL);
    }
    judge_starts(analysis->stages, &analysis->remarks, study, analysis->best);
    find_kinds(analysis);
    find_mbar(analysis);
    repeats_find(&analysis->repeats, study);
    repeats_judge(&analysis->repeats, &study->dataset, &analysis->remarks, &analysis->best);
    (study->path.slopes_only ? judge_integral : compare_estimators)(analysis);
    if (nothing_changes(study))
        judgement_warn(&analysis->remarks, VERDICT_UNCHECKED, "zero_work", "%s",
                       study->dataset.has_windows
                           ? "Every ΔH is 0, so nothing is coupled to λ. Check that the two states "
                             "differ: the perturbed atoms, or the molecule to couple."
                           : "Every work value is 0, or nearly so. Check the column, the unit, and "
                             "that the two states differ.");
    return analysis;
}

void analysis_free(struct analysis *analysis)
{
    for (size_t step = 0; step < analysis->steps; step++) {
        json_decref(analysis->stages[step].map);
        json_decref(analysis->stages[step].from);
        json_decref(analysis->stages[step].to);
    }
    free(analysis->stages);
    mbar_free(&analysis->mbar);
    free(analysis->why_no_mbar);
    ti_free(&analysis->ti);
    free(analysis->why_no_ti);
    free(analysis->repeats.runs);
    free(analysis);
}
