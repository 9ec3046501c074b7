#include "worker/analysis/coverage.h"

static bool is_on_path(const struct path *path, const struct lambda *lambda)
{
    return path_index(path, lambda) < path->states;
}

static bool is_sampled(const struct run *const *runs, size_t count, const struct lambda *lambda)
{
    for (size_t r = 0; r < count; r++)
        if (lambda_equal(&runs[r]->state, lambda))
            return true;
    return false;
}

static bool is_within_range(const struct lambda *lambda)
{
    for (size_t c = 0; c < lambda->components; c++)
        if (lambda->value[c] < 0 || lambda->value[c] > 1)
            return false;
    return true;
}

static bool is_end(const struct path *path, const struct lambda *lambda)
{
    size_t index = path_index(path, lambda);
    return index == 0 || index + 1 == path->states;
}

/* Whether the path would go on to a state that a run lists. It would not if the state lies on the
 * way, or if it was mistyped: it is listed amid the path, or lies outside 0 to 1. */
static bool is_beyond_ends(const struct path *path, const struct run *run,
                           const struct series *listed)
{
    for (size_t s = 1; s < path->states; s++)
        if (lambda_is_between(&listed->to, &path->lambda[s - 1], &path->lambda[s]))
            return false;
    if (!path_is_numbered(path) && !is_within_range(&listed->to) && is_within_range(path->lambda) &&
        is_within_range(&path->lambda[path->states - 1]))
        return false;
    const struct series *before = NULL, *after = NULL;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++)
        if (series->role == ROLE_TO_STATE && is_on_path(path, &series->to)) {
            before = series < listed ? series : before;
            after = series > listed && !after ? series : after;
        }
    const struct series *neighbour = before ? before : after;
    /* Desmond lists the states on either side of the sampled one, and not that itself. */
    bool lists_own = run_series_to(run, &run->state);
    return !neighbour ||
           (!(before && after) && is_end(path, lists_own ? &neighbour->to : &run->state));
}

/* Returns whether some state lies beyond the path's ends. */
static bool remark_on_listed_states(const struct path *path, const struct run *const *runs,
                                    size_t count, struct judgement *remarks)
{
    bool told[2] = {0};
    for (size_t r = 0; r < count; r++)
        for (const struct series *series = runs[r]->series;
             series < runs[r]->series + runs[r]->series_count; series++) {
            if (!series_is_work(runs[r], series) || is_on_path(path, &series->to) ||
                is_sampled(runs, count, &series->to))
                continue;
            bool beyond = is_beyond_ends(path, runs[r], series);
            if (!beyond && !told[beyond])
                remark(remarks, "skipped_window", runs[r]->file,
                       "It lists λ = %s, which no file has sampled, so the path steps over it. If "
                       "that window was run, add its file.",
                       lambda_label(&series->to).text);
            if (beyond && !told[beyond])
                remark(remarks, "part_of_path", runs[r]->file,
                       "The result is for λ = %s to %s only. The file also lists λ = %s: add the "
                       "other windows for the whole path.",
                       lambda_label(path->lambda).text,
                       lambda_label(&path->lambda[path->states - 1]).text,
                       lambda_label(&series->to).text);
            told[beyond] = true;
        }
    return told[true];
}

/* Only where each window is a file of its own, which may have been forgotten. */
static void remark_on_unsampled_end(const struct lambda *end, const struct run *const *runs,
                                    size_t count, struct judgement *remarks)
{
    for (size_t r = 0; r < count && !is_sampled(runs, count, end); r++)
        if (runs[r]->lists_others && !runs[r]->lists_path && run_series_to(runs[r], end)) {
            remark(remarks, "unsampled_end", runs[r]->file,
                   "It lists λ = %s, which no file has sampled, so the whole path rests on a "
                   "one-sided step to that end. If that window was run, add its file.",
                   lambda_label(end).text);
            return;
        }
}

static bool is_used(const struct path *path, const struct run *run)
{
    size_t own = path_index(path, &run->state);
    bool used = own < path_size(path) && (path->slopes_only || own >= path->states);
    for (size_t i = 0; own < path->states && i < run->series_count; i++) {
        size_t to =
            series_is_work(run, &run->series[i]) ? path_index(path, &run->series[i].to) : own;
        used |= to < path->states && (to + 1 == own || own + 1 == to);
    }
    return used;
}

/* Whether a component that changes keeps within 0 to 1, and does not reach both. */
static bool stops_short(const struct path *path)
{
    for (size_t c = 0; c < path->components && !path_is_numbered(path); c++) {
        double least = INFINITY, most = -INFINITY;
        for (size_t s = 0; s < path->states; s++) {
            least = fmin(least, path->lambda[s].value[c]);
            most = fmax(most, path->lambda[s].value[c]);
        }
        if (least < most && least >= 0 && most <= 1 && most - least < 1)
            return true;
    }
    return false;
}

void remark_on_coverage(const struct path *path, const struct run *const *runs, size_t count,
                        struct judgement *remarks)
{
    struct label first = lambda_label(path->lambda),
                 last = lambda_label(&path->lambda[path->states - 1]);
    if (!remark_on_listed_states(path, runs, count, remarks) && stops_short(path))
        remark(remarks, "part_of_path", runs[0]->file,
               "The result is for λ = %s to %s only, and is not extended to 0 and 1. Add windows "
               "at the ends for the whole path.",
               first.text, last.text);
    if (path->states > 2 && !path->slopes_only) {
        remark_on_unsampled_end(path->lambda, runs, count, remarks);
        remark_on_unsampled_end(&path->lambda[path->states - 1], runs, count, remarks);
    }
    for (size_t r = 0; r < count; r++)
        if (!is_used(path, runs[r]))
            remark(remarks, "unused_window", runs[r]->file,
                   "Its window at λ = %s has no ΔH to its neighbours on the path from %s to %s, so "
                   "it was left out.",
                   lambda_label(&runs[r]->state).text, first.text, last.text);
}
