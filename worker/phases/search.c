#include "worker/phases/search.h"

#include "common/job/whole_guess.h"
#include "worker/alchemy/fluid_checks.h"
#include "worker/phases/end.h"

enum { MOST_MOVES = 40, MOST_RETREATS = 4, MOST_REHEATINGS = 3 };

/* Of the way to a side: how near the answer must be for an end to stay, by what a move would throw
 * away. */
static const double near_enough = 0.6, near_enough_if_laid = 0.85, near_enough_if_sampled = 1.2;

static const double longest_cooling = 0.08;

/* In errors. */
static const double usable_slope = 5;
enum { MOST_SAMPLES_FOR_A_SLOPE = 8192 };

/* Nearer the critical point than this, a small box cannot keep liquid and vapour apart. */
static const double least_density_ratio = 2, least_liquid_modulus = 0.35;

/* The variance for a given effort is flat below a width of about 2, and each station takes some
 * samples in any case. Scouting can be misled where chains are slow, and then the path is laid
 * again. */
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

struct route search_first_route(const struct phase *phase)
{
    struct route route = {
        .step_width = best_step_width, .hot = whole_guess_hot(&phase->job->system), .carried = NAN};
    end_place(&route, phase, phase_first_end(phase), NAN, NAN);
    return route;
}

static bool boils(const struct system_spec *system)
{
    return system->whole.count == MOST_PHASES && !whole_spec_lattice(&system->whole);
}

static enum loss ask_for_path(struct route *route)
{
    if (route->wants_path)
        return NO_LOSS;
    route->wants_path = true;
    route->is_settled = false;
    return SUMS_LOST;
}

/* A path that runs into two phases is laid again, hotter. An end that has left its phase starts
 * anew, further inside it. */
static void mend(struct search *search, struct route *route, const struct survey *survey,
                 struct search_step *step)
{
    const struct phase *phase = survey->phase;
    const struct system_spec *system = &phase->job->system;
    long station = survey_first_mishap(survey);
    if (station < 0)
        return;
    const struct mishap *mishap = survey->findings[station].mishap;
    struct station end = route->stations[END];
    if (station > END && mishap->heat_helps && search->reheatings < MOST_REHEATINGS) {
        search->reheatings++;
        route->hot = reheating * fmax(route->hot, end.kt);
        route_forget_path(route);
        step->losses[phase->number] = PATH_LOST;
    } else if (station <= END && system->box_is_open && search->retreats < MOST_RETREATS) {
        search->retreats++;
        search->has_arrived = false;
        end.box_length /= cbrt(end_is_gas(phase, &end) ? thinning_of_a_gas : mishap->remedy);
        end_place(route, phase, end, NAN, NAN);
        route->carried = NAN;
        step->losses[phase->number] = END_LOST;
    } else {
        step->failure = boils(system) && mishap->heat_helps ? SUPERCRITICAL : WRONG_PHASE;
    }
}

static enum loss narrow_path(struct route *route, const struct survey *survey)
{
    bool is_torn = false;
    for (long s = END; s + 1 < route->count; s++) {
        const struct finding *own = &survey->findings[s];
        is_torn |= own->samples && own[1].samples && !(own->step.overlap >= least_overlap);
    }
    if (!is_torn || route->step_width < narrowest_step)
        return NO_LOSS;
    route->step_width *= narrowing;
    route_forget_path(route);
    return PATH_LOST;
}

/* In steps to a side. */
static double distance_of(const struct solution *solution, int p)
{
    const struct surface *surface = &solution->surfaces[p];
    double cooling = surface->cooling_step ? fabs(solution->answer.y) / surface->cooling_step : 0;
    double distance = fabs(solution->answer.phases[p].u) / surface->density_step;
    return isnan(distance) ? INFINITY : fmax(cooling, distance);
}

static void shift(struct route *route, const struct survey *survey, double modulus, double u,
                  double y, struct search_step *step)
{
    if (!end_shift(route, survey, modulus, u, y))
        step->failure = BOX_TOO_SMALL;
    step->losses[survey->phase->number] = PATH_LOST;
}

static void move_end(struct route *route, const struct survey *survey, const struct solution *rough,
                     struct search_step *step)
{
    const struct phase *phase = survey->phase;
    const struct system_spec *system = &phase->job->system;
    const struct surface *surface = &rough->surfaces[phase->number];
    double y = fmax(-longest_cooling, fmin(longest_cooling, rough->answer.y));
    double pressure = searches_temperature(system) ? given_pressure(system, surface->kt * exp(-y))
                                                   : rough->answer.pressure_over_kt;
    shift(route, survey, surface_modulus(surface), surface_density_at(surface, pressure, y), y,
          step);
    route->carried =
        survey->excess - surface->excess +
        surface_excess(surface, phase_density(phase, &route->stations[END]) / surface->density - 1,
                       y);
}

/* A liquid that is guessed too thin is near its spinodal, where the slope of its pressure takes
 * long to see and a path would be laid in vain. But its pressure is plainly too low, so it is
 * compressed by as much as the steepest likely slope allows. A boiling liquid needs no free energy
 * for that: beside its own modulus, one vapour pressure is as good as another. */
static void relieve_tension(struct search *search, struct route *routes,
                            const struct survey *surveys, struct search_step *step)
{
    const struct system_spec *system = &surveys->phase->job->system;
    int dense = whole_spec_dense(&system->whole);
    const struct survey *survey = &surveys[dense];
    struct route *route = &routes[dense];
    bool moves_anyway = system->whole.count == 1 && survey_slope_in_errors(survey) >= usable_slope;
    if (whole_spec_lattice(&system->whole) || end_is_gas(survey->phase, &route->stations[END]) ||
        !isnan(survey->excess) || moves_anyway || search->moves >= MOST_MOVES)
        return;
    double wanted = system->pressure ? given_pressure(system, route->stations[END].kt)
                                     : survey_pressure(&surveys[!dense], END).mean;
    struct summary pressure = survey_pressure(survey, END), modulus = survey_modulus(survey);
    double steepest = fmax(0, modulus.mean) + 2 * sqrt(modulus.variance);
    double u = (wanted - pressure.mean - sqrt(pressure.variance)) /
               (steepest * phase_density(survey->phase, &route->stations[END]));
    if (!(u > near_enough * route_density_step(route)))
        return;
    search->moves++;
    shift(route, survey, steepest, u, 0, step);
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
static bool await_slope(struct route *route, const struct survey *survey)
{
    if (survey_slope_in_errors(survey) >= usable_slope ||
        route->stations[DENSER].goal >= MOST_SAMPLES_FOR_A_SLOPE)
        return false;
    for (long s = route->first; s <= END; s++)
        route->stations[s].goal *= 2;
    return true;
}

static bool is_misplaced(const struct survey *survey, const struct solution *rough)
{
    return distance_of(rough, survey->phase->number) > (survey->has_path ? near_enough_if_sampled
                                                        : route_is_laid(survey->route)
                                                            ? near_enough_if_laid
                                                            : near_enough);
}

/* Returns whether any end moved. */
static bool move_ends(struct search *search, struct route *routes, const struct survey *surveys,
                      struct search_step *step)
{
    const struct system_spec *system = &surveys->phase->job->system;
    struct solution rough = solution_find(surveys, true);
    bool misplaced = false;
    for (int p = 0; p < system->whole.count; p++)
        misplaced |= is_misplaced(&surveys[p], &rough);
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
        if (searches_temperature(system) || is_misplaced(&surveys[p], &rough))
            move_end(&routes[p], &surveys[p], &rough, step);
    return true;
}

/* Where no vapour has the job's pressure the search goes on to the liquid, and the other way round.
 * That will not do for a job that names its phase. */
static bool has_left_branch(const struct survey *survey)
{
    const struct phase *phase = survey->phase;
    return phase->job->system.start != START_AUTO &&
           warning_of_branch(&phase->job->system,
                             phase_crowding(phase, &survey->route->stations[END]));
}

struct search_step search_advance(struct search *search, struct route *routes,
                                  const struct survey *surveys)
{
    const struct system_spec *system = &surveys->phase->job->system;
    int count = system->whole.count;
    struct search_step step = {0};
    bool changed = false;
    for (int p = 0; p < count && !changed; p++) {
        mend(search, &routes[p], &surveys[p], &step);
        if (!step.failure && !step.losses[p])
            step.losses[p] = narrow_path(&routes[p], &surveys[p]);
        changed = step.failure || step.losses[p];
    }
    if (system->box_is_open && !changed) {
        relieve_tension(search, routes, surveys, &step);
        changed = step.losses[0] || step.losses[1];
    }
    for (int p = 0;
         p < count && system->box_is_open && !step.losses[0] && !step.losses[1] && !step.failure;
         p++)
        changed |= await_slope(&routes[p], &surveys[p]);
    /* Two phases can be compared only once their free energies are roughly known. */
    for (int p = 0; p < count && count == MOST_PHASES && !changed; p++)
        if (isnan(surveys[p].excess))
            step.losses[p] = ask_for_path(&routes[p]);
    if (changed || step.losses[0] || step.losses[1])
        return step;
    if ((system->box_is_open && move_ends(search, routes, surveys, &step)) || step.failure)
        return step;
    if (has_left_branch(surveys))
        return (struct search_step){.failure = WRONG_BRANCH};
    search->has_arrived = true;
    for (int p = 0; p < count; p++)
        step.losses[p] = ask_for_path(&routes[p]);
    return step;
}
