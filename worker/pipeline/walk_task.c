#include "common/json.h"
#include "worker/phases/effort.h"
#include "worker/pipeline/pacing.h"
#include "worker/pipeline/routes.h"

/* Short chains share a task, until it has this many or is worth this much. */
enum { MOST_CHAINS_A_TASK = 24 };
static const double operations_worth_a_task = OPERATIONS_A_SECOND / 10;

/* Those that scouting drew for the reference come before this. */
enum { FIRST_DRAW = 1000 };

/* Steals `chains`, in which each is [station, chain]. */
static void add_walk_task(struct assignment *assignment, long waves_later, int phase,
                          json_t *chains, double seconds)
{
    json_t *inputs = json_pack("[s]", route_name(phase).text), *entry;
    size_t index;
    json_array_foreach (chains, index, entry) {
        long station = json_integer_value(json_array_get(entry, 0));
        long chain = json_integer_value(json_array_get(entry, 1));
        json_array_append_new(inputs, json_string(walker_name(phase, station, chain).text));
        json_array_append_new(inputs,
                              json_string(station_name(sums_folder(phase), station, chain).text));
    }
    assignment_add_task(
        assignment, "walk", waves_later, inputs,
        json_pack("{si so so}", "phase", phase, "chains", chains, "seconds", json_figure(seconds)));
}

static double operations_lacking(const struct survey *survey, long station)
{
    long lacking = survey->route->stations[station].goal - survey->findings[station].samples;
    return lacking > 0 ? (double)lacking * effort_of_a_sample(survey, station) : 0;
}

double walks_lacking(const struct survey *survey)
{
    double operations = 0;
    for (long s = survey->route->first; s < survey->route->count; s++)
        operations += operations_lacking(survey, s);
    return operations;
}

void add_walk_tasks(struct assignment *assignment, const struct survey *survey,
                    double seconds_an_operation)
{
    int phase = survey->phase->number;
    json_t *chains = json_array();
    double operations = 0;
    for (long s = survey->route->first; s < survey->route->count; s++) {
        long count = phase_chains(survey->phase, s);
        for (long chain = 0; chain < count && operations_lacking(survey, s); chain++) {
            json_array_append_new(chains, json_pack("[ii]", (int)s, (int)chain));
            operations += operations_lacking(survey, s) / (double)count;
            if (operations < operations_worth_a_task &&
                json_array_size(chains) < MOST_CHAINS_A_TASK)
                continue;
            add_walk_task(assignment, 1, phase, chains, operations * seconds_an_operation);
            chains = json_array();
            operations = 0;
        }
    }
    if (operations)
        add_walk_task(assignment, 1, phase, json_incref(chains), operations * seconds_an_operation);
    json_decref(chains);
}

static void advance(struct assignment *assignment, struct walker *walker, struct sums *sums,
                    uint64_t goal)
{
    for (double next_clock = operations_between_clocks; sums->blocks.samples < goal;) {
        double before = walker->operations;
        bool sampled = walker_sweep(walker, false), warm = !walker->warming;
        if (sampled && walker_has_overlaps(walker))
            fail_if_jammed(assignment, walker);
        else if (sampled && !warm)
            walker->warming--;
        else if (sampled)
            walker_measure(walker, sums);
        sums->operations += warm * (walker->operations - before);
        if (walker->operations < next_clock)
            continue;
        next_clock = walker->operations + operations_between_clocks;
        if (task_is_spent(assignment, assignment->outcome.operations + walker->operations))
            return;
    }
}

/* Returns whether the chain has met its goal. */
static bool walk_chain(struct assignment *assignment, const struct phase *phase,
                       const struct route *route, long station, long chain)
{
    uint64_t goal = route->stations[station].goal / phase_chains(phase, station);
    bool is_drawn = route->stations[station].is_reference;
    struct walker *walker = walker_open(phase, route, station, chain, assignment->kernel);
    struct sums sums = sums_make(phase);
    if (sums_load(&sums, assignment, phase->number, station, chain) &&
        (is_drawn || walker_load(walker, assignment, chain))) {
        if (is_drawn)
            walker->sampler.sweeps = FIRST_DRAW + (long)sums.blocks.samples;
        advance(assignment, walker, &sums, goal);
        if (!is_drawn)
            walker_save(walker, assignment, station, chain);
        struct record record = record_begin(RECORD_SUMS);
        sums_fields(&record, &sums);
        assignment_put_record(
            assignment, station_name(sums_folder(phase->number), station, chain).text, &record);
    }
    assignment->outcome.operations += walker->operations;
    walker_close(walker);
    blocks_free(&sums.blocks);
    return sums.blocks.samples >= goal;
}

static void walk(struct assignment *assignment, const struct phase *phase, struct route *route)
{
    json_t *chains =
        json_copy(json_object_get(json_object_get(assignment->task, "args"), "chains"));
    while (json_array_size(chains) && !task_is_spent(assignment, assignment->outcome.operations)) {
        int station, chain;
        if (json_unpack(json_array_get(chains, 0), "[ii]", &station, &chain) ||
            station < route->first || station >= route->count || chain < 0 ||
            chain >= phase_chains(phase, station))
            assignment_fail(assignment, "A walk names no chain of its job.");
        else if (walk_chain(assignment, phase, route, station, chain))
            json_array_remove(chains, 0);
    }
    double seconds = assignment_allowance(assignment) - assignment_seconds(assignment);
    if (json_array_size(chains) && !assignment->is_out_of_time && !assignment->outcome.error)
        add_walk_task(assignment, 0, phase->number, json_incref(chains), seconds);
    json_decref(chains);
}

void perform_walk(struct assignment *assignment)
{
    route_serve(assignment, walk);
}
