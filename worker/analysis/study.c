#include "worker/analysis/study.h"

#include "common/memory.h"
#include "worker/analysis/heap.h"
#include "worker/analysis/inputs.h"
#include "worker/analysis/legs.h"
#include "worker/analysis/quadrature.h"
#include "worker/estimate/checks.h"

#include <stdlib.h>

/* Where a series goes, and whether the headline rests on it. The pool is NULL if nothing needs it.
 */
struct use {
    struct pool *pool;
    bool needed;
};

static struct use use_of(const struct study *study, const struct run *run,
                         const struct series *series)
{
    const struct path *path = &study->path;
    size_t from = path_index(path, &run->state), size = path_size(path);
    if (from == size || !series->work.count)
        return (struct use){0};
    if (series->role == ROLE_SLOPE) {
        if (from >= path->states || series->component >= path->components ||
            !(path_changes_at(path, from) >> series->component & 1))
            return (struct use){0};
        return (struct use){&study->slopes[from * path->components + series->component],
                            path->slopes_only};
    }
    size_t to = path_index(path, &series->to);
    if (to == size || to == from || path->slopes_only)
        return (struct use){0};
    bool is_step = from < path->states && to < path->states && (from + 1 == to || to + 1 == from);
    return (struct use){&study->work[from * size + to], is_step};
}

static double share_out_of_equilibrium(const struct study *study, const struct run *run,
                                       double gone)
{
    double most = 0;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++) {
        size_t start = (size_t)(gone * (double)series->work.count);
        if (use_of(study, run, series).needed && !series->fault)
            most = fmax(
                most, unequilibrated_share(series->work.value + start, series->work.count - start));
    }
    return most;
}

static bool add_series(struct study *study, struct series *series, struct use use,
                       struct origin origin)
{
    struct problem *problem = study->dataset.problem;
    if (series->fault) {
        use.pool->fault = series->fault;
        return !use.needed || problem_set(problem, "", "%s", series->fault);
    }
    const struct run *copy = pool_find_copy(use.pool, series->work.value + origin.discarded,
                                            series->work.count - origin.discarded);
    if (copy && use.needed)
        return refuse_file(problem, origin.run->file, 0,
                           "This has the same samples as %.120s. Give each run once.", copy->file);
    pool_add(use.pool, &series->work, origin);
    return true;
}

static bool add_run(struct study *study, const struct member *member)
{
    struct run *run = member->run;
    struct origin origin = {run, member->repeat, 0, 0};
    double discard = study->dataset.spec->discard;
    if (isnan(discard))
        discard = share_out_of_equilibrium(study, run, 0);
    double more = share_out_of_equilibrium(study, run, discard);
    origin.unequilibrated = more ? discard + more * (1 - discard) : 0;
    bool counted = false,
         only_for_mbar = path_index(&study->path, &run->state) >= study->path.states;
    for (struct series *series = run->series; series < run->series + run->series_count; series++) {
        struct use use = use_of(study, run, series);
        origin.discarded = (size_t)(discard * (double)series->work.count + 1e-9);
        /* Series that share their rows are energies of the same samples. */
        bool counts = use.needed || (use.pool && only_for_mbar);
        if (counts && (series->own_rows || !counted))
            inputs_count(study->inputs, &study->dataset, run, series, origin.discarded);
        counted |= counts && !series->own_rows;
        if (use.pool && !add_series(study, series, use, origin))
            return false;
        values_free(&series->work);
        values_free(&series->time);
    }
    values_free(&run->time);
    return true;
}

/* dH/dλ is known by its place, so there must be one for each component. */
static void drop_unmatched_slopes(struct run *run)
{
    size_t slopes = 0;
    for (size_t i = 0; i < run->series_count; i++)
        slopes += run->series[i].role == ROLE_SLOPE;
    for (size_t i = 0; slopes != run->state.components && i < run->series_count; i++)
        if (run->series[i].role == ROLE_SLOPE)
            values_free(&run->series[i].work);
}

char *study_why_no_ti(const struct study *study)
{
    const struct path *path = &study->path;
    bool any = false;
    for (size_t i = 0; i < path->states * path->components; i++) {
        if (study->slopes[i].fault)
            return format_text("TI cannot use the dH/dλ of %s", study->slopes[i].fault);
        any |= study->slopes[i].work.layout.rows > 0;
    }
    if (!any)
        return format_text("TI needs dH/dλ, which the work does not come with.");
    for (size_t c = 0; c < path->components; c++) {
        struct quadrature rule = quadrature_find(path, c);
        for (size_t state = 0; state < path->states; state++) {
            bool needed = rule.count ? state >= rule.first && state < rule.first + rule.count
                                     : path_changes_at(path, state) >> c & 1;
            if (needed && !study_slope(study, state, c)->work.layout.rows)
                return format_text("TI needs dH/dλ for %s at λ = %s, which no file has.",
                                   path->names.name[c], lambda_label(&path->lambda[state]).text);
        }
    }
    return NULL;
}

static bool check_slopes(const struct study *study)
{
    char *why = study->path.slopes_only ? study_why_no_ti(study) : NULL;
    if (why)
        problem_set(study->dataset.problem, "", "There is no ΔH to other states. %s", why);
    free(why);
    return !problem_found(study->dataset.problem);
}

static bool arrange(struct study *study)
{
    struct dataset *dataset = &study->dataset;
    study->inputs = inputs_describe(dataset);
    for (size_t m = 0; m < dataset->member_count; m++)
        drop_unmatched_slopes(dataset->members[m].run);
    if (!path_find(&study->path, dataset))
        return false;
    study->work = allocate(path_size(&study->path) * path_size(&study->path), sizeof *study->work);
    study->slopes = allocate(study->path.states * study->path.components, sizeof *study->slopes);
    for (size_t m = 0; m < dataset->member_count; m++)
        if (!add_run(study, &dataset->members[m]))
            return false;
    return check_slopes(study);
}

static struct study *finish_loading(struct study *study, bool loaded)
{
    heap_reuse_scratch();
    if (loaded && arrange(study))
        return study;
    study_free(study);
    return NULL;
}

struct study *study_load(const struct work_spec *spec, const struct source *sources,
                         struct problem *problem)
{
    size_t bytes = 0;
    for (size_t f = 0; f < json_array_size(spec->files); f++)
        bytes += json_integer_value(json_object_get(json_array_get(spec->files, f), "bytes"));
    heap_prepare(bytes, json_array_size(spec->files));
    struct study *study = allocate(1, sizeof *study);
    return finish_loading(study, dataset_load(&study->dataset, spec, sources, problem));
}

struct study *study_load_listed(const struct work_spec *spec, struct listing files,
                                struct problem *problem)
{
    struct study *study = allocate(1, sizeof *study);
    return finish_loading(study, dataset_load_listed(&study->dataset, spec, files, problem));
}

void study_free(struct study *study)
{
    for (size_t i = 0; study->work && i < path_size(&study->path) * path_size(&study->path); i++)
        pool_free(&study->work[i]);
    for (size_t i = 0; study->slopes && i < study->path.states * study->path.components; i++)
        pool_free(&study->slopes[i]);
    free(study->work);
    free(study->slopes);
    json_decref(study->inputs);
    dataset_free(&study->dataset);
    free(study);
    heap_relax();
}
