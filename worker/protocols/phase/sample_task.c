#include "common/json.h"
#include "worker/protocols/phase/blobs.h"
#include "worker/protocols/phase/effort.h"

/* Short chains share a task, until it has this many or is worth this much. */
enum { MOST_CHAINS_A_TASK = 24 };
static const double operations_worth_a_task = OPERATIONS_A_SECOND / 10;

/* Those that the pilot run drew for the reference come before this. */
enum { FIRST_DRAW = 1000 };

/* Steals `chains`, in which each is [window, chain]. */
static void add_window_task(struct assignment *assignment, long waves_later, int phase,
                            json_t *chains, double seconds)
{
    json_t *inputs = json_pack("[s]", path_name(phase).text), *entry;
    size_t index;
    json_array_foreach (chains, index, entry) {
        long window = json_integer_value(json_array_get(entry, 0));
        long replica = json_integer_value(json_array_get(entry, 1));
        json_array_append_new(inputs, json_string(window_chain_name(phase, window, replica).text));
        json_array_append_new(inputs,
                              json_string(window_name(sums_folder(phase), window, replica).text));
    }
    assignment_add_task(
        assignment, "walk", waves_later, inputs,
        json_pack("{si so so}", "phase", phase, "chains", chains, "seconds", json_figure(seconds)));
}

static double operations_lacking(const struct path_estimate *estimate, long window)
{
    long lacking = estimate->path->windows[window].goal - estimate->findings[window].samples;
    return lacking > 0 ? (double)lacking * effort_of_a_sample(estimate, window) : 0;
}

double windows_lacking(const struct path_estimate *estimate)
{
    double operations = 0;
    for (long s = estimate->path->first; s < estimate->path->count; s++)
        operations += operations_lacking(estimate, s);
    return operations;
}

void add_window_tasks(struct assignment *assignment, const struct path_estimate *estimate,
                      double seconds_an_operation)
{
    int phase = estimate->phase->number;
    json_t *chains = json_array();
    double operations = 0;
    for (long s = estimate->path->first; s < estimate->path->count; s++) {
        long count = phase_chains(estimate->phase, s);
        for (long replica = 0; replica < count && operations_lacking(estimate, s); replica++) {
            json_array_append_new(chains, json_pack("[ii]", (int)s, (int)replica));
            operations += operations_lacking(estimate, s) / (double)count;
            if (operations < operations_worth_a_task &&
                json_array_size(chains) < MOST_CHAINS_A_TASK)
                continue;
            add_window_task(assignment, 1, phase, chains, operations * seconds_an_operation);
            chains = json_array();
            operations = 0;
        }
    }
    if (operations)
        add_window_task(assignment, 1, phase, json_incref(chains),
                        operations * seconds_an_operation);
    json_decref(chains);
}

static void advance(struct assignment *assignment, struct window_chain *chain, struct sums *sums,
                    uint64_t goal)
{
    while (sums->blocks.samples < goal &&
           assignment_goes_on(assignment, assignment->outcome.operations + chain->operations)) {
        double before = chain->operations;
        bool sampled = window_chain_sweep(chain, false), warm = !chain->warming;
        if (sampled && window_chain_has_overlaps(chain))
            fail_if_jammed(assignment, chain);
        else if (sampled && !warm)
            chain->warming--;
        else if (sampled)
            window_chain_measure(chain, sums);
        sums->operations += warm * (chain->operations - before);
    }
}

/* Returns whether the chain has met its goal. */
static bool sample_chain(struct assignment *assignment, const struct phase *phase,
                         const struct phase_path *path, long window, long replica)
{
    uint64_t goal = path->windows[window].goal / phase_chains(phase, window);
    bool is_drawn = path->windows[window].is_reference;
    struct window_chain *chain =
        window_chain_open(phase, path, window, replica, assignment->kernel);
    struct sums sums = sums_make(phase);
    if (sums_load(&sums, assignment, phase->number, window, replica) &&
        (is_drawn || window_chain_load(chain, assignment, replica))) {
        if (is_drawn)
            chain->sampler.sweeps = FIRST_DRAW + (long)sums.blocks.samples;
        advance(assignment, chain, &sums, goal);
        if (!is_drawn)
            window_chain_save(chain, assignment, window, replica);
        struct record record = record_begin(RECORD_SUMS);
        sums_fields(&record, &sums);
        assignment_put_record(
            assignment, window_name(sums_folder(phase->number), window, replica).text, &record);
    }
    assignment->outcome.operations += chain->operations;
    window_chain_close(chain);
    blocks_free(&sums.blocks);
    return sums.blocks.samples >= goal;
}

static void sample_chains(struct assignment *assignment, const struct phase *phase,
                          struct phase_path *path)
{
    json_t *chains =
        json_copy(json_object_get(json_object_get(assignment->task, "args"), "chains"));
    while (json_array_size(chains) &&
           assignment_goes_on(assignment, assignment->outcome.operations)) {
        int window, replica;
        if (json_unpack(json_array_get(chains, 0), "[ii]", &window, &replica) ||
            window < path->first || window >= path->count || replica < 0 ||
            replica >= phase_chains(phase, window))
            assignment_fail(assignment, "A task names no chain of its job.");
        else if (sample_chain(assignment, phase, path, window, replica))
            json_array_remove(chains, 0);
    }
    double seconds = assignment_allowance_left(assignment);
    if (json_array_size(chains) && !assignment->is_out_of_time && !assignment->outcome.error)
        add_window_task(assignment, 0, phase->number, json_incref(chains), seconds);
    json_decref(chains);
}

void perform_sample_windows(struct assignment *assignment)
{
    path_serve(assignment, sample_chains);
}
