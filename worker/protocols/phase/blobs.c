#include "worker/protocols/phase/blobs.h"

bool path_load(struct phase_path *path, struct assignment *assignment, int phase)
{
    struct name name = path_name(phase);
    struct record record = record_open(blob_set_find(assignment->inputs, name.text), RECORD_PATH);
    *path = (struct phase_path){0};
    path_fields(&record, path);
    return assignment_accept(assignment, &record, name.text);
}

void path_save(struct phase_path *path, struct assignment *assignment, int phase)
{
    struct record record = record_begin(RECORD_PATH);
    path_fields(&record, path);
    assignment_put_record(assignment, path_name(phase).text, &record);
}

struct name window_chain_name(int phase, long window, long replica)
{
    return window_name(chains_folder(phase, window > END), window, replica);
}

bool window_chain_load(struct window_chain *chain, struct assignment *assignment, long replica)
{
    struct name name = window_chain_name(chain->phase->number, chain->number, replica);
    const struct blob *blob = blob_set_find(&assignment->outputs, name.text);
    struct record record = record_open(blob ? blob : blob_set_find(assignment->inputs, name.text),
                                       RECORD_WINDOW_CHAIN);
    window_chain_fields(&record, chain);
    return assignment_accept(assignment, &record, name.text);
}

void window_chain_save(struct window_chain *chain, struct assignment *assignment, long window,
                       long replica)
{
    struct record record = record_begin(RECORD_WINDOW_CHAIN);
    window_chain_fields(&record, chain);
    assignment_put_record(assignment, window_chain_name(chain->phase->number, window, replica).text,
                          &record);
}

bool sums_load(struct sums *sums, struct assignment *assignment, int phase, long window,
               long replica)
{
    struct name name = window_name(sums_folder(phase), window, replica);
    const struct blob *blob = blob_set_find(assignment->inputs, name.text);
    if (!blob)
        return true;
    struct record record = record_open(blob, RECORD_SUMS);
    sums_fields(&record, sums);
    return assignment_accept(assignment, &record, name.text);
}

void path_serve(struct assignment *assignment,
                void (*handler)(struct assignment *, const struct phase *, struct phase_path *))
{
    int number;
    if (json_unpack(json_object_get(assignment->task, "args"), "{si}", "phase", &number) ||
        number < 0 || number >= assignment->job->system.whole.count) {
        assignment_fail(assignment, "A task names no phase of its job.");
        return;
    }
    struct phase phase;
    struct phase_path path;
    phase_init(&phase, assignment->job, number);
    if (path_load(&path, assignment, number))
        handler(assignment, &phase, &path);
    path_free(&path);
    phase_free(&phase);
}

void fail_if_jammed(struct assignment *assignment, const struct window_chain *chain)
{
    enum { MOST_SWEEPS = 50000 };
    if (chain->sampler.sweeps > MOST_SWEEPS)
        assignment_fail(
            assignment,
            "The hard spheres have jammed: at a density of %.4g they cannot come apart. "
            "Lower the density or pressure, or give a lattice.",
            phase_density(chain->phase, &chain->setting.window));
}
