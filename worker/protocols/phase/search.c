#include "worker/protocols/phase/search.h"

#include "common/job/whole_guess.h"
#include "worker/protocols/phase/end.h"
#include "worker/sampling/branch.h"

enum { MOST_MOVES = 40, MOST_RETREATS = 4, MOST_REHEATINGS = 3 };

/* Of the way to a side: how near the answer must be for an end to stay, by what a move would throw
 * away. */
static const double near_enough = 0.6, near_enough_if_placed = 0.85, near_enough_if_sampled = 1.2;

static const double longest_cooling = 0.08;

/* In errors. */
static const double usable_slope = 5;
enum { MOST_SAMPLES_FOR_A_SLOPE = 8192 };

/* Nearer the critical point than this, a small box cannot keep liquid and vapour apart. */
static const double least_density_ratio = 2, least_liquid_modulus = 0.35;

/* The variance for a given effort is flat below a width of about 2, and each window takes some
 * samples in any case. Pilot runs can be misled where chains are slow, and then the windows are
 * placed again. */
static const double best_step_width = 1.8, narrowing = 0.5, narrowest_step = 0.3,
                    least_overlap = 0.02;

static const double reheating = 1.4, thinning_of_a_gas = 0.6;

void search_fields(const struct record *record, struct search *search)
{
    record_flag(record, "has_arrived", &search->has_arrived);
    record_integer(record, "moves", &search->moves);
    record_integer(record, "retreats", &search->retreats);
    record_integer(record, "reheatings", &search->reheatings);
}

struct phase_path search_first_path(const struct phase *phase)
{
    struct phase_path path = {
        .step_width = best_step_width, .hot = whole_guess_hot(&phase->job->system), .carried = NAN};
    end_place(&path, phase, phase_first_end(phase), NAN, NAN);
    return path;
}

static bool boils(const struct system_spec *system)
{
    return system->whole.count == MOST_PHASES && !whole_spec_lattice(&system->whole);
}

static enum loss ask_for_steps(struct phase_path *path)
{
    if (path->wants_reference)
        return NO_LOSS;
    path->wants_reference = true;
    path->is_settled = false;
    return SUMS_LOST;
}

/* A path that runs into two phases is placed again, hotter. An end that has left its phase starts
 * anew, further inside it. */
static void mend(struct search *search, struct phase_path *path,
                 const struct path_estimate *estimate, struct search_step *step)
{
    const struct phase *phase = estimate->phase;
    const struct system_spec *system = &phase->job->system;
    long window = path_estimate_first_mishap(estimate);
    if (window < 0)
        return;
    const struct mishap *mishap = estimate->findings[window].mishap;
    struct phase_window end = path->windows[END];
    if (window > END && mishap->heat_helps && search->reheatings < MOST_REHEATINGS) {
        search->reheatings++;
        path->hot = reheating * fmax(path->hot, end.kt);
        path_forget_steps(path);
        step->losses[phase->number] = STEPS_LOST;
    } else if (window <= END && system->box_is_open && search->retreats < MOST_RETREATS) {
        search->retreats++;
        search->has_arrived = false;
        end.box_length /= cbrt(end_is_gas(phase, &end) ? thinning_of_a_gas : mishap->remedy);
        end_place(path, phase, end, NAN, NAN);
        path->carried = NAN;
        step->losses[phase->number] = END_LOST;
    } else {
        step->failure = boils(system) && mishap->heat_helps ? SUPERCRITICAL : WRONG_PHASE;
    }
}

static enum loss narrow_steps(struct phase_path *path, const struct path_estimate *estimate)
{
    bool is_torn = false;
    for (long s = END; s + 1 < path->count; s++) {
        const struct finding *own = &estimate->findings[s];
        is_torn |= own->samples && own[1].samples && !(own->step.overlap >= least_overlap);
    }
    if (!is_torn || path->step_width < narrowest_step)
        return NO_LOSS;
    path->step_width *= narrowing;
    path_forget_steps(path);
    return STEPS_LOST;
}

/* In steps to a side. */
static double distance_of(const struct solution *solution, int p)
{
    const struct surface *surface = &solution->surfaces[p];
    double cooling = surface->cooling_step ? fabs(solution->answer.y) / surface->cooling_step : 0;
    double distance = fabs(solution->answer.phases[p].u) / surface->density_step;
    return isnan(distance) ? INFINITY : fmax(cooling, distance);
}

static void shift(struct phase_path *path, const struct path_estimate *estimate, double modulus,
                  double u, double y, struct search_step *step)
{
    if (!end_shift(path, estimate, modulus, u, y))
        step->failure = BOX_TOO_SMALL;
    step->losses[estimate->phase->number] = STEPS_LOST;
}

static void move_end(struct phase_path *path, const struct path_estimate *estimate,
                     const struct solution *rough, struct search_step *step)
{
    const struct phase *phase = estimate->phase;
    const struct system_spec *system = &phase->job->system;
    const struct surface *surface = &rough->surfaces[phase->number];
    double y = fmax(-longest_cooling, fmin(longest_cooling, rough->answer.y));
    double pressure = searches_temperature(system) ? given_pressure(system, surface->kt * exp(-y))
                                                   : rough->answer.pressure_over_kt;
    shift(path, estimate, surface_modulus(surface), surface_density_at(surface, pressure, y), y,
          step);
    path->carried =
        estimate->excess - surface->excess +
        surface_excess(surface, phase_density(phase, &path->windows[END]) / surface->density - 1,
                       y);
}

/* A liquid that is guessed too thin is near its spinodal, where the slope of its pressure takes
 * long to see and a path would be placed in vain. But its pressure is plainly too low, so it is
 * compressed by as much as the steepest likely slope allows. A boiling liquid needs no free energy
 * for that: beside its own modulus, one vapour pressure is as good as another. */
static void relieve_tension(struct search *search, struct phase_path *paths,
                            const struct path_estimate *estimates, struct search_step *step)
{
    const struct system_spec *system = &estimates->phase->job->system;
    int dense = whole_spec_dense(&system->whole);
    const struct path_estimate *estimate = &estimates[dense];
    struct phase_path *path = &paths[dense];
    bool moves_anyway =
        system->whole.count == 1 && path_estimate_slope_in_errors(estimate) >= usable_slope;
    if (whole_spec_lattice(&system->whole) || end_is_gas(estimate->phase, &path->windows[END]) ||
        !isnan(estimate->excess) || moves_anyway || search->moves >= MOST_MOVES)
        return;
    double wanted = system->pressure ? given_pressure(system, path->windows[END].kt)
                                     : path_estimate_pressure(&estimates[!dense], END).mean;
    struct summary pressure = path_estimate_pressure(estimate, END),
                   modulus = path_estimate_modulus(estimate);
    double steepest = fmax(0, modulus.mean) + 2 * sqrt(modulus.variance);
    double u = (wanted - pressure.mean - sqrt(pressure.variance)) /
               (steepest * phase_density(estimate->phase, &path->windows[END]));
    if (!(u > near_enough * path_density_step(path)))
        return;
    search->moves++;
    shift(path, estimate, steepest, u, 0, step);
}

static bool is_supercritical(const struct system_spec *system, const struct surface *surfaces)
{
    int dense = whole_spec_dense(&system->whole);
    return boils(system) &&
           (surfaces[dense].density < least_density_ratio * surfaces[!dense].density ||
            surface_modulus(&surfaces[dense]) < least_liquid_modulus);
}

/* A move by a slope that is mostly noise could take an end out of its phase. Returns whether it has
 * asked for more samples. */
static bool await_slope(struct phase_path *path, const struct path_estimate *estimate)
{
    if (path_estimate_slope_in_errors(estimate) >= usable_slope ||
        path->windows[DENSER].goal >= MOST_SAMPLES_FOR_A_SLOPE)
        return false;
    for (long s = path->first; s <= END; s++)
        path->windows[s].goal *= 2;
    return true;
}

/* The answer comes from the curved surface, whose noise can throw it far beyond the flat one's. */
static bool would_extrapolate(const struct solution *curved, int p)
{
    return !surface_covers(&curved->surfaces[p], curved->answer.phases[p].u, curved->answer.y);
}

static void find_misplaced(bool misplaced[MOST_PHASES], const struct path_estimate *estimates,
                           const struct solution *rough)
{
    int count = estimates->phase->job->system.whole.count;
    bool complete = true;
    for (int p = 0; p < count; p++) {
        complete &= estimates[p].is_complete;
        misplaced[p] =
            distance_of(rough, p) > (estimates[p].is_complete            ? near_enough_if_sampled
                                     : path_is_placed(estimates[p].path) ? near_enough_if_placed
                                                                         : near_enough);
    }
    if (!complete)
        return;
    struct solution curved = solution_find(estimates, false);
    for (int p = 0; p < count; p++)
        misplaced[p] |= would_extrapolate(&curved, p) && distance_of(rough, p) > near_enough / 2;
    solution_free(&curved);
}

/* Returns whether any end moved. */
static bool move_ends(struct search *search, struct phase_path *paths,
                      const struct path_estimate *estimates, struct search_step *step)
{
    const struct system_spec *system = &estimates->phase->job->system;
    struct solution rough = solution_find(estimates, true);
    bool is_misplaced[MOST_PHASES] = {};
    find_misplaced(is_misplaced, estimates, &rough);
    bool misplaced = is_misplaced[0] || is_misplaced[1];
    if (is_supercritical(system, rough.surfaces))
        step->failure = SUPERCRITICAL;
    else if (misplaced && search->moves >= MOST_MOVES)
        step->failure = boils(system) ? SUPERCRITICAL : NOT_FOUND;
    if (step->failure || !misplaced)
        return false;
    search->moves++;
    search->has_arrived = false;
    /* The phases share their temperature, so that moves for both. */
    for (int p = 0; p < system->whole.count; p++)
        if (searches_temperature(system) || is_misplaced[p])
            move_end(&paths[p], &estimates[p], &rough, step);
    return true;
}

/* Where no vapour has the job's pressure the search goes on to the liquid, and the other way round.
 * That will not do for a job that names its phase. */
static bool has_left_branch(const struct path_estimate *estimate)
{
    const struct phase *phase = estimate->phase;
    return phase->job->system.start != START_AUTO &&
           warning_of_branch(&phase->job->system,
                             phase_crowding(phase, &estimate->path->windows[END]));
}

struct search_step search_advance(struct search *search, struct phase_path *paths,
                                  const struct path_estimate *estimates)
{
    const struct system_spec *system = &estimates->phase->job->system;
    int count = system->whole.count;
    struct search_step step = {0};
    bool changed = false;
    for (int p = 0; p < count && !changed; p++) {
        mend(search, &paths[p], &estimates[p], &step);
        if (!step.failure && !step.losses[p])
            step.losses[p] = narrow_steps(&paths[p], &estimates[p]);
        changed = step.failure || step.losses[p];
    }
    if (system->box_is_open && !changed) {
        relieve_tension(search, paths, estimates, &step);
        changed = step.losses[0] || step.losses[1];
    }
    for (int p = 0;
         p < count && system->box_is_open && !step.losses[0] && !step.losses[1] && !step.failure;
         p++)
        changed |= await_slope(&paths[p], &estimates[p]);
    /* Two phases can be compared only once their free energies are roughly known. */
    for (int p = 0; p < count && count == MOST_PHASES && !changed; p++)
        if (isnan(estimates[p].excess))
            step.losses[p] = ask_for_steps(&paths[p]);
    if (changed || step.losses[0] || step.losses[1])
        return step;
    if ((system->box_is_open && move_ends(search, paths, estimates, &step)) || step.failure)
        return step;
    if (has_left_branch(estimates))
        return (struct search_step){.failure = WRONG_BRANCH};
    search->has_arrived = true;
    for (int p = 0; p < count; p++)
        step.losses[p] = ask_for_steps(&paths[p]);
    return step;
}
