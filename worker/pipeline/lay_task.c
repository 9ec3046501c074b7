#include "common/json.h"
#include "worker/phases/scout.h"
#include "worker/pipeline/routes.h"

/* A random start is tuned anew after so many sweeps. A moved end begins there. */
enum { STARTING_SWEEPS = 2 * RELAXATION_SWEEPS };

/* Of Metropolis moves. A fluid is watched for longer before its path is laid, to see that it flows.
 */
enum { SETTLING_SWEEPS = 400, WATCHED_SWEEPS = 2048 };

/* In samples: until a copy has parted from its original, and until a side has found its own state.
 */
enum { WARMING_OF_A_COPY = 12, WARMING_OF_A_SIDE = 40 };

struct laying {
    struct assignment *assignment;
    const struct phase *phase;
    struct route *route;
    struct walker *walker; /* at the station that is being scouted */
    double earlier_operations;
};

void add_lay_task(struct assignment *assignment, long waves_later, int phase,
                  const struct route *route, double seconds)
{
    long station = route->scouting.station;
    json_t *inputs = json_pack("[ss]", route_name(phase).text, walker_name(phase, station, 0).text);
    if (station > END)
        json_array_append_new(inputs, json_string(walker_name(phase, station - 1, 0).text));
    assignment_add_task(assignment, "lay", waves_later, inputs,
                        json_pack("{si so}", "phase", phase, "seconds", json_figure(seconds)));
}

static struct walker *open_scout(const struct laying *laying)
{
    return walker_open(laying->phase, laying->route, laying->route->scouting.station, 0,
                       laying->assignment->kernel);
}

static void change_walker(struct laying *laying, struct walker *next)
{
    laying->earlier_operations += laying->walker->operations;
    walker_close(laying->walker);
    laying->walker = next;
}

/* Starts all chains of a station as copies of the scout. */
static void plant(const struct laying *laying, long station)
{
    struct walker *walker = laying->walker;
    for (long chain = 0; chain < phase_chains(laying->phase, station); chain++) {
        walker->warming = station < END ? WARMING_OF_A_SIDE : chain ? WARMING_OF_A_COPY : 0;
        walker_save(walker, laying->assignment, station, chain);
    }
    walker->warming = 0;
}

static long settling_sweeps(const struct laying *laying)
{
    long given = laying->phase->job->sampling.equilibration_sweeps;
    bool watched =
        laying->route->wants_path && !laying->phase->sites && !laying->phase->spec->is_vapour;
    long worth = state_sweep_worth(&laying->walker->sampler.state);
    return STARTING_SWEEPS +
           (given == AUTOMATIC ? (SETTLING_SWEEPS + watched * WATCHED_SWEEPS) / worth : given);
}

static void settle(struct laying *laying)
{
    struct route *route = laying->route;
    struct walker *walker = laying->walker;
    bool sampled = walker_sweep(walker, true);
    if (++route->settled_sweeps == STARTING_SWEEPS)
        walker_renew(walker);
    if (sampled && walker_has_overlaps(walker)) {
        fail_if_jammed(laying->assignment, walker);
    } else if (sampled && route->settled_sweeps >= settling_sweeps(laying)) {
        for (long station = route->first; station <= END; station++)
            plant(laying, station);
        route->is_settled = true;
    }
}

static void scout(struct laying *laying)
{
    struct route *route = laying->route;
    if (!walker_sweep(laying->walker, true))
        return;
    enum scout_news news = scout_take(route, laying->walker);
    if (news == SCOUT_IS_LOST)
        assignment_fail(laying->assignment,
                        "No path leads from the %s phase to its reference: the steps would be too "
                        "many. Use fewer particles, or a state that is less dense.%s",
                        laying->phase->spec->name,
                        laying->phase->sites
                            ? " If the cut-off lies on a shell of neighbours, move "
                              "it between two shells, or leave it out."
                            : "");
    if (news == SCOUT_HAS_LEFT)
        plant(laying, laying->walker->number);
    if (news == SCOUT_HAS_LEFT && !route_is_laid(route)) {
        struct walker *next = open_scout(laying);
        walker_take_over(next, laying->walker);
        change_walker(laying, next);
    }
    if (news == SCOUT_TURNED_BACK) {
        change_walker(laying, open_scout(laying));
        walker_load(laying->walker, laying->assignment, 0);
    }
}

static void resume(struct laying *laying)
{
    struct route *route = laying->route;
    struct name end = walker_name(laying->phase->number, END, 0);
    if (!route->settled_sweeps && !blob_set_find(laying->assignment->inputs, end.text)) {
        walker_start(laying->walker);
    } else if (walker_load(laying->walker, laying->assignment, 0) && !route->settled_sweeps) {
        walker_renew(laying->walker);
        route->settled_sweeps = STARTING_SWEEPS;
    }
}

static void lay(struct assignment *assignment, const struct phase *phase, struct route *route)
{
    struct laying laying = {assignment, phase, route, NULL, 0};
    laying.walker = open_scout(&laying);
    resume(&laying);
    while (!route_is_ready(route) &&
           !task_is_spent(assignment, laying.earlier_operations + laying.walker->operations))
        (route->is_settled ? scout : settle)(&laying);
    double seconds = assignment_allowance(assignment) - assignment_seconds(assignment);
    if (!route_is_ready(route) && !assignment->outcome.error) {
        walker_save(laying.walker, assignment, laying.walker->number, 0);
        if (!assignment->is_out_of_time)
            add_lay_task(assignment, 0, phase->number, route, seconds);
    }
    change_walker(&laying, NULL);
    assignment->outcome.operations = laying.earlier_operations;
    route_save(route, assignment, phase->number);
}

void perform_lay(struct assignment *assignment)
{
    route_serve(assignment, lay);
}
