/* The states are put in the order of λ, and the path takes as many of them as the work can join. */
#include "worker/analysis/route.h"

#include "common/memory.h"
#include "worker/analysis/coverage.h"
#include "worker/analysis/quadrature.h"
#include "worker/analysis/tree.h"

#include <stdlib.h>
#include <string.h>

struct state {
    struct lambda lambda;
    const struct run *run; /* the first that sampled it, or that leads to it */
    bool sampled;
    double place;
};

struct survey {
    struct state state[MAX_STATES];
    size_t count;
    bool leads[MAX_STATES][MAX_STATES]; /* there is work from the one to the other */
    const struct run **runs;
    size_t run_count;
    struct problem *problem;
};

static bool has_work(const struct survey *survey)
{
    for (size_t r = 0; r < survey->run_count; r++)
        for (size_t i = 0; i < survey->runs[r]->series_count; i++)
            if (series_is_work(survey->runs[r], &survey->runs[r]->series[i]))
                return true;
    return false;
}

static size_t find_state(const struct survey *survey, const struct lambda *lambda)
{
    size_t s = 0;
    while (s < survey->count && !lambda_equal(&survey->state[s].lambda, lambda))
        s++;
    return s;
}

static bool add_state(struct survey *survey, const struct lambda *lambda, const struct run *run,
                      bool sampled)
{
    if (find_state(survey, lambda) < survey->count)
        return true;
    if (survey->count == MAX_STATES)
        return refuse_file(survey->problem, run->file, 0,
                           "There are more than the limit of %d states.", MAX_STATES);
    if (survey->count && lambda->components != survey->state[0].lambda.components)
        return refuse_file(survey->problem, run->file, 0,
                           "λ = %s has other components than λ = %s. Give one path at a time.",
                           lambda_label(lambda).text, lambda_label(&survey->state[0].lambda).text);
    survey->state[survey->count++] = (struct state){*lambda, run, sampled, 0};
    return true;
}

/* A lone window gives the step to the next state that it lists, or else to the one before. */
static bool add_only_neighbour(struct survey *survey)
{
    const struct run *run = survey->runs[0];
    const struct series *own = run_series_to(run, &run->state), *neighbour = NULL;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++)
        if (series_is_work(run, series) && !(own && neighbour && neighbour > own))
            neighbour = series;
    return neighbour ? add_state(survey, &neighbour->to, run, false)
                     : refuse_file(survey->problem, run->file, 0,
                                   "There is no ΔH to any state but the sampled one, and dH/dλ in "
                                   "one state is a gradient, not work. Add the other windows.");
}

static bool list_the_same(const struct run *a, const struct run *b)
{
    for (size_t i = 0; i < a->series_count; i++)
        if (!run_series_like(b, &a->series[i]))
            return false;
    return a->series_count == b->series_count;
}

/* A bit for each component that changes along the path. One that seems to rest may change further
 * on, unless every run lists the same states, and so all of them. */
static unsigned moving_components(const struct survey *survey)
{
    const struct run *first = survey->runs[0];
    unsigned moving = 0;
    for (size_t r = 1; r < survey->run_count; r++)
        if (!list_the_same(first, survey->runs[r]))
            return ~0U;
    for (size_t i = 0; i < first->series_count; i++)
        for (size_t c = 0; c < first->series[i].to.components; c++)
            moving |= (unsigned)(first->series[i].to.value[c] != first->state.value[c]) << c;
    return moving;
}

/* The mean of those components: 0 at one end of the path, and 1 at the other. */
static double progress(const struct lambda *lambda, unsigned moving)
{
    double sum = 0, count = 0;
    for (size_t c = 0; c < lambda->components; c++)
        if (moving >> c & 1) {
            sum += lambda->value[c];
            count++;
        }
    return count ? sum / count : NAN;
}

static bool is_end_state(const struct lambda *lambda, unsigned moving)
{
    return progress(lambda, moving) == 0 || progress(lambda, moving) == 1;
}

/* Windows that leave out nothing but λ = 0 or 1, and give ΔH to it, span the whole path. */
static bool lacks_just_ends(const struct survey *survey, unsigned moving)
{
    double least = INFINITY, most = -INFINITY;
    for (size_t s = 0; s < survey->count; s++) {
        least = fmin(least, progress(&survey->state[s].lambda, moving));
        most = fmax(most, progress(&survey->state[s].lambda, moving));
    }
    double least_listed = least, most_listed = most;
    for (size_t r = 0; r < survey->run_count; r++)
        for (size_t i = 0; i < survey->runs[r]->series_count; i++) {
            const struct series *series = &survey->runs[r]->series[i];
            double to = progress(&series->to, moving);
            if (!series_is_work(survey->runs[r], series) || (to >= least && to <= most))
                continue;
            if (!is_end_state(&series->to, moving))
                return false;
            least_listed = fmin(least_listed, to);
            most_listed = fmax(most_listed, to);
        }
    return survey->count > 1 && least_listed == 0 && most_listed == 1;
}

static bool collect_states(struct survey *survey)
{
    for (size_t r = 0; r < survey->run_count; r++)
        if (!add_state(survey, &survey->runs[r]->state, survey->runs[r], true))
            return false;
    unsigned moving = moving_components(survey);
    bool wants_ends = lacks_just_ends(survey, moving);
    for (size_t r = 0; r < survey->run_count; r++) {
        const struct run *run = survey->runs[r];
        for (const struct series *series = run->series; series < run->series + run->series_count;
             series++) {
            bool wanted = !run->lists_others || run->lists_path ||
                          (wants_ends && is_end_state(&series->to, moving));
            if (wanted && series_is_work(run, series) &&
                !add_state(survey, &series->to, run, false))
                return false;
        }
    }
    return survey->count > 1 || add_only_neighbour(survey);
}

static int by_place(const void *a, const void *b)
{
    const struct state *first = a, *second = b;
    if (first->place != second->place)
        return first->place < second->place ? -1 : 1;
    return lambda_compare(&first->lambda, &second->lambda);
}

/* Its place in the engine's list; negative if unknown. A run lists the states in that order. */
static long number_of(const struct state *state)
{
    const struct run *run = state->run;
    if (state->sampled || run->state_number < 0)
        return run->state_number;
    const struct series *own = run_series_to(run, &run->state);
    return own ? run->state_number + (run_series_to(run, &state->lambda) - own) : -1;
}

/* By the states' numbers; else as a file lists them, for λ with several components or a file with a
 * number; else by rising λ. */
static void sort_as_listed(struct survey *survey)
{
    const struct run *listing = survey->runs[0];
    bool numbered = true, listed = listing->state.components > 1 || listing->state_number >= 0;
    for (size_t s = 0; s < survey->count; s++) {
        numbered &= number_of(&survey->state[s]) >= 0;
        listed &= run_series_to(listing, &survey->state[s].lambda) != NULL;
    }
    for (struct state *state = survey->state; state < survey->state + survey->count; state++) {
        state->place = lambda_sum(&state->lambda);
        if (numbered)
            state->place = (double)number_of(state);
        else if (listed)
            state->place = (double)(run_series_to(listing, &state->lambda) - listing->series);
    }
    qsort(survey->state, survey->count, sizeof *survey->state, by_place);
}

/* By the distance from the first state listed. False if some component would then turn back. */
static bool sort_by_lambda(struct survey *survey)
{
    struct state *states = survey->state, *end = states + survey->count;
    struct lambda first = states->lambda;
    bool above = false;
    for (struct state *state = states; state < end; state++) {
        above |= state->lambda.value[0] > first.value[0];
        state->place = 0;
        for (size_t i = 0; i < first.components; i++)
            state->place += fabs(state->lambda.value[i] - first.value[i]);
    }
    for (struct state *state = states; first.components == 1 && above && state < end; state++)
        state->place = state->lambda.value[0];
    qsort(states, survey->count, sizeof *states, by_place);
    for (size_t s = 1; s + 1 < survey->count; s++)
        if (!lambda_is_between(&states[s].lambda, &states->lambda, &states[s + 1].lambda))
            return false;
    return true;
}

static void find_leads(struct survey *survey)
{
    memset(survey->leads, 0, sizeof survey->leads);
    for (size_t r = 0; r < survey->run_count; r++) {
        const struct run *run = survey->runs[r];
        size_t from = find_state(survey, &run->state);
        for (const struct series *series = run->series; series < run->series + run->series_count;
             series++) {
            size_t to =
                series_is_work(run, series) ? find_state(survey, &series->to) : survey->count;
            if (to < survey->count)
                survey->leads[from][to] = true;
        }
    }
}

/* The way from the first state to the last with the fewest one-sided steps, and then the most
 * steps. Returns the last state that can be reached, and sets the path if that is the end. */
static size_t route(struct path *path, struct survey *survey)
{
    double merit[MAX_STATES] = {0};
    size_t before[MAX_STATES] = {0}, reached = 0;
    find_leads(survey);
    for (size_t to = 1; to < survey->count; to++) {
        merit[to] = -INFINITY;
        for (size_t from = 0; from < to; from++) {
            int sides = survey->leads[from][to] + survey->leads[to][from];
            double gain = sides == 2 || path->slopes_only ? 1 : sides ? -MAX_STATES : -INFINITY;
            before[to] = merit[from] + gain > merit[to] ? from : before[to];
            merit[to] = fmax(merit[to], merit[from] + gain);
        }
        reached = isfinite(merit[to]) ? to : reached;
    }
    path->states = 1;
    for (size_t s = reached; s; s = before[s])
        path->states++;
    for (size_t s = reached, place = path->states; place-- > 0; s = before[s])
        path->lambda[place] = survey->state[s].lambda;
    return reached;
}

static bool refuse_gap(const struct survey *survey, size_t reached)
{
    const struct state *from = &survey->state[reached], *to = from + 1;
    const struct run *run = from->run;
    for (const struct series *series = run->series; series < run->series + run->series_count;
         series++)
        if (series_is_work(run, series) && find_state(survey, &series->to) == survey->count &&
            lambda_is_between(&series->to, &from->lambda, &to->lambda))
            return refuse_file(survey->problem, run->file, 0,
                               "A window is missing: this one leads to λ = %s, which no file has "
                               "sampled. Add that window's file.",
                               lambda_label(&series->to).text);
    return refuse_file(survey->problem, run->file, 0,
                       "A window is missing: no file has work from λ = %s to %s, or back. Add it, "
                       "and check that the files are from one path.",
                       lambda_label(&from->lambda).text, lambda_label(&to->lambda).text);
}

static bool find_route(struct path *path, struct survey *survey)
{
    sort_as_listed(survey);
    if (sort_by_lambda(survey)) {
        size_t reached = route(path, survey);
        /* Along one component, the listed order would only join the wrong ends. */
        if (reached + 1 == survey->count || path->components == 1)
            return reached + 1 == survey->count || refuse_gap(survey, reached);
    }
    sort_as_listed(survey);
    size_t reached = route(path, survey);
    return reached + 1 == survey->count || refuse_gap(survey, reached);
}

/* Numbers do not say which states are neighbours. Their order is kept unless the samples show a far
 * better route from the first state to the last. */
static void follow_overlap(struct path *path, const struct survey *survey)
{
    size_t states = survey->count, listed[MAX_STATES], best[MAX_STATES];
    struct work *work = allocate(states * states, sizeof *work);
    for (size_t from = 0; from < states; from++)
        for (size_t to = 0; survey->state[from].sampled && to < states; to++) {
            const struct series *series =
                run_series_to(survey->state[from].run, &survey->state[to].lambda);
            if (series && !series->fault)
                work[from * states + to] =
                    (struct work){{.rows = series->work.count}, series->work.value, false};
        }
    for (size_t s = 0; s < path->states; s++)
        listed[s] = find_state(survey, &path->lambda[s]);
    struct tree tree = tree_of(work, states);
    size_t count = tree_route(&tree, states, best);
    if (route_overlap(work, states, listed, path->states) <
        0.8 * route_overlap(work, states, best, count))
        for (path->states = 0; path->states < count; path->states++)
            path->lambda[path->states] = survey->state[best[path->states]].lambda;
    free(work);
}

/* Gauss quadrature reaches 0 and 1 without windows there. */
static void extend_to_ends(struct path *path)
{
    struct lambda start = path->lambda[0], end = path->lambda[path->states - 1];
    for (size_t c = 0; c < path->components; c++) {
        struct quadrature rule = quadrature_find(path, c);
        if (rule.count && rule.first == 0)
            start.value[c] = quadrature_start(&rule);
        if (rule.count && rule.first + rule.count == path->states)
            end.value[c] = 1 - quadrature_start(&rule);
    }
    if (path->states + 2 > MAX_STATES)
        return;
    if (!lambda_equal(&end, &path->lambda[path->states - 1]))
        path->lambda[path->states++] = end;
    if (!lambda_equal(&start, path->lambda)) {
        memmove(path->lambda + 1, path->lambda, path->states++ * sizeof start);
        path->lambda[0] = start;
    }
}

static void add_other_states(struct path *path, const struct survey *survey)
{
    bool wanted = survey->runs[0]->lists_path && !path->slopes_only;
    for (size_t s = 0; s < path->states; s++)
        path->as_listed[s] = s;
    for (size_t s = 0; wanted && s < survey->count; s++) {
        path->as_listed[s] = path_index(path, &survey->state[s].lambda);
        if (path->as_listed[s] == path_size(path))
            path->lambda[path->states + path->others++] = survey->state[s].lambda;
    }
}

static bool name_components(struct path *path, const struct survey *survey)
{
    path->components = survey->state->lambda.components;
    for (size_t i = 0; i < path->components; i++) {
        char *name = path->names.name[i];
        for (size_t r = 0; r < survey->run_count; r++) {
            const char *own = survey->runs[r]->reading->components.name[i];
            if (*name && *own && strcmp(name, own) != 0)
                return refuse_file(
                    survey->problem, survey->runs[r]->file, 0,
                    "Its λ is %s, and that of other files %s. Give one path at a time.", own, name);
            if (*own)
                memcpy(name, own, sizeof *path->names.name);
        }
        if (!*name)
            snprintf(name, sizeof *path->names.name, path->components > 1 ? "lambda %zu" : "lambda",
                     i + 1);
    }
    return true;
}

bool path_of_leg(struct path *path, struct dataset *dataset, size_t leg)
{
    struct survey *survey = allocate(1, sizeof *survey);
    survey->problem = dataset->problem;
    survey->runs = allocate(dataset->member_count, sizeof(struct run *));
    for (size_t m = 0; m < dataset->member_count; m++)
        if (dataset->members[m].leg == leg)
            survey->runs[survey->run_count++] = dataset->members[m].run;
    *path = (struct path){.slopes_only = !has_work(survey)};
    bool sound =
        collect_states(survey) && name_components(path, survey) && find_route(path, survey);
    if (sound && path->slopes_only)
        extend_to_ends(path);
    else if (sound && path_is_numbered(path) && survey->runs[0]->lists_path && survey->count > 2)
        follow_overlap(path, survey);
    if (sound) {
        add_other_states(path, survey);
        remark_on_coverage(path, survey->runs, survey->run_count, &dataset->remarks);
    }
    free(survey->runs);
    free(survey);
    return sound;
}
