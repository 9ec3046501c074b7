#include "worker/pipeline/routes.h"

bool route_load(struct route *route, struct assignment *assignment, int phase)
{
    struct name name = route_name(phase);
    struct record record = record_open(blob_set_find(assignment->inputs, name.text), RECORD_ROUTE);
    *route = (struct route){0};
    route_fields(&record, route);
    return assignment_accept(assignment, &record, name.text);
}

void route_save(struct route *route, struct assignment *assignment, int phase)
{
    struct record record = record_begin(RECORD_ROUTE);
    route_fields(&record, route);
    assignment_put_record(assignment, route_name(phase).text, &record);
}

struct name walker_name(int phase, long station, long chain)
{
    return station_name(walkers_folder(phase, station > END), station, chain);
}

bool walker_load(struct walker *walker, struct assignment *assignment, long chain)
{
    struct name name = walker_name(walker->phase->number, walker->number, chain);
    const struct blob *blob = blob_set_find(&assignment->outputs, name.text);
    struct record record =
        record_open(blob ? blob : blob_set_find(assignment->inputs, name.text), RECORD_WALKER);
    walker_fields(&record, walker);
    return assignment_accept(assignment, &record, name.text);
}

void walker_save(struct walker *walker, struct assignment *assignment, long station, long chain)
{
    struct record record = record_begin(RECORD_WALKER);
    walker_fields(&record, walker);
    assignment_put_record(assignment, walker_name(walker->phase->number, station, chain).text,
                          &record);
}

bool sums_load(struct sums *sums, struct assignment *assignment, int phase, long station,
               long chain)
{
    struct name name = station_name(sums_folder(phase), station, chain);
    const struct blob *blob = blob_set_find(assignment->inputs, name.text);
    if (!blob)
        return true;
    struct record record = record_open(blob, RECORD_SUMS);
    sums_fields(&record, sums);
    return assignment_accept(assignment, &record, name.text);
}

void route_serve(struct assignment *assignment,
                 void (*handler)(struct assignment *, const struct phase *, struct route *))
{
    int number;
    if (json_unpack(json_object_get(assignment->task, "args"), "{si}", "phase", &number) ||
        number < 0 || number >= assignment->job->system.whole.count) {
        assignment_fail(assignment, "A task names no phase of its job.");
        return;
    }
    struct phase phase;
    struct route route;
    phase_init(&phase, assignment->job, number);
    if (route_load(&route, assignment, number))
        handler(assignment, &phase, &route);
    route_free(&route);
    phase_free(&phase);
}

bool task_is_spent(struct assignment *assignment, double operations)
{
    return assignment->outcome.error || operations >= OPERATIONS_A_TASK ||
           !assignment_has_time(assignment);
}

void fail_if_jammed(struct assignment *assignment, const struct walker *walker)
{
    enum { MOST_SWEEPS = 50000 };
    if (walker->sampler.sweeps > MOST_SWEEPS)
        assignment_fail(
            assignment,
            "The hard spheres have jammed: at a density of %.4g they cannot come apart. "
            "Lower the density or pressure, or give a lattice.",
            phase_density(walker->phase, &walker->setting.station));
}
