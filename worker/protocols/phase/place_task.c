#include "common/json.h"
#include "worker/protocols/phase/blobs.h"
#include "worker/protocols/phase/placing.h"

/* A random start is tuned anew after so many sweeps. A moved end begins there. */
enum { STARTING_SWEEPS = 2 * RELAXATION_SWEEPS };

/* Of Metropolis moves. A fluid is watched for longer before its path is placed, to see that it is
 * mobile.
 */
enum { SETTLING_SWEEPS = 400, WATCHED_SWEEPS = 2048 };

/* In samples: until a copy has parted from its original, and until a side has found its own state.
 */
enum { WARMING_OF_A_COPY = 12, WARMING_OF_A_SIDE = 40 };

struct placing {
    struct assignment *assignment;
    const struct phase *phase;
    struct phase_path *path;
    struct window_chain *chain; /* of the pilot run */
    double earlier_operations;
};

void add_place_task(struct assignment *assignment, long waves_later, int phase,
                    const struct phase_path *path, double seconds)
{
    long window = path->pilot.window;
    json_t *inputs =
        json_pack("[ss]", path_name(phase).text, window_chain_name(phase, window, 0).text);
    if (window > END)
        json_array_append_new(inputs, json_string(window_chain_name(phase, window - 1, 0).text));
    assignment_add_task(assignment, "lay", waves_later, inputs,
                        json_pack("{si so}", "phase", phase, "seconds", json_figure(seconds)));
}

static struct window_chain *open_pilot(const struct placing *placing)
{
    return window_chain_open(placing->phase, placing->path, placing->path->pilot.window, 0,
                             placing->assignment->kernel);
}

static void change_chain(struct placing *placing, struct window_chain *next)
{
    placing->earlier_operations += placing->chain->operations;
    window_chain_close(placing->chain);
    placing->chain = next;
}

/* Starts all chains of a window as copies of the pilot run's chain. */
static void plant(const struct placing *placing, long window)
{
    struct window_chain *chain = placing->chain;
    for (long replica = 0; replica < phase_chains(placing->phase, window); replica++) {
        chain->warming = window < END ? WARMING_OF_A_SIDE : replica ? WARMING_OF_A_COPY : 0;
        window_chain_save(chain, placing->assignment, window, replica);
    }
    chain->warming = 0;
}

static long settling_sweeps(const struct placing *placing)
{
    long given = placing->phase->job->sampling.equilibration_sweeps;
    bool watched = placing->path->wants_reference && !placing->phase->sites &&
                   !placing->phase->spec->is_vapour;
    long worth = state_sweep_worth(&placing->chain->sampler.state);
    return STARTING_SWEEPS +
           (given == AUTOMATIC ? (SETTLING_SWEEPS + watched * WATCHED_SWEEPS) / worth : given);
}

static void settle(struct placing *placing)
{
    struct phase_path *path = placing->path;
    struct window_chain *chain = placing->chain;
    bool sampled = window_chain_sweep(chain, true);
    if (++path->settled_sweeps == STARTING_SWEEPS)
        window_chain_renew(chain);
    if (sampled && window_chain_has_overlaps(chain)) {
        fail_if_jammed(placing->assignment, chain);
    } else if (sampled && path->settled_sweeps >= settling_sweeps(placing)) {
        for (long window = path->first; window <= END; window++)
            plant(placing, window);
        path->is_settled = true;
    }
}

static void run_pilot(struct placing *placing)
{
    struct phase_path *path = placing->path;
    if (!window_chain_sweep(placing->chain, true))
        return;
    enum pilot_news news = placing_take(path, placing->chain);
    if (news == PILOT_IS_LOST)
        assignment_fail(placing->assignment,
                        "No path leads from the %s phase to its reference: the steps would be too "
                        "many. Use fewer particles, or a state that is less dense.%s",
                        placing->phase->spec->name,
                        placing->phase->sites
                            ? " If the cut-off lies on a shell of neighbours, move "
                              "it between two shells, or leave it out."
                            : "");
    if (news == PILOT_HAS_LEFT)
        plant(placing, placing->chain->number);
    if (news == PILOT_HAS_LEFT && !path_is_placed(path)) {
        struct window_chain *next = open_pilot(placing);
        window_chain_take_over(next, placing->chain);
        change_chain(placing, next);
    }
    if (news == PILOT_TURNED_BACK) {
        change_chain(placing, open_pilot(placing));
        window_chain_load(placing->chain, placing->assignment, 0);
    }
}

static void resume(struct placing *placing)
{
    struct phase_path *path = placing->path;
    struct name end = window_chain_name(placing->phase->number, END, 0);
    if (!path->settled_sweeps && !blob_set_find(placing->assignment->inputs, end.text)) {
        window_chain_start(placing->chain);
    } else if (window_chain_load(placing->chain, placing->assignment, 0) && !path->settled_sweeps) {
        window_chain_renew(placing->chain);
        path->settled_sweeps = STARTING_SWEEPS;
    }
}

static void place_windows(struct assignment *assignment, const struct phase *phase,
                          struct phase_path *path)
{
    struct placing placing = {assignment, phase, path, NULL, 0};
    placing.chain = open_pilot(&placing);
    resume(&placing);
    while (!path_is_ready(path) &&
           assignment_goes_on(assignment, placing.earlier_operations + placing.chain->operations))
        (path->is_settled ? run_pilot : settle)(&placing);
    double seconds = assignment_allowance_left(assignment);
    if (!path_is_ready(path) && !assignment->outcome.error) {
        window_chain_save(placing.chain, assignment, placing.chain->number, 0);
        if (!assignment->is_out_of_time)
            add_place_task(assignment, 0, phase->number, path, seconds);
    }
    change_chain(&placing, NULL);
    assignment->outcome.operations = placing.earlier_operations;
    path_save(path, assignment, phase->number);
}

void perform_place(struct assignment *assignment)
{
    path_serve(assignment, place_windows);
}
