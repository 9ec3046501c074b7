/* A whole difference, network or profile, from files to result and plots. The first byte picks the
 * job, and form feeds divide the rest into files. */
#include "common/json.h"
#include "common/memory.h"
#include "tests/fuzz/files.h"
#include "worker/combine/combine.h"
#include "worker/formats/boresch_top.h"

#include <gsl/gsl_errno.h>
#include <string.h>

enum { MOST_FILES = 4 };

static const struct {
    const char *job, *names[MOST_FILES];
} cases[] = {
    {"{\"type\": \"network\", \"min_error\": 0.01}", {"edges", "exp", "A~B.json", "B_C.json"}},
    {"{\"type\": \"network\"}", {"a_b/complex/f", "a_b/complex/r", "a_b/water/f", "a_b/water/r"}},
    {"{\"type\": \"difference\"}", {"complex/fwd", "complex/rev", "water/fwd", "water/rev"}},
    {"{\"type\": \"profile\", \"unit\": \"kT\"}", {"list", "a", "b", "c.traj"}},
    {"{\"type\": \"profile\", \"unit\": \"kT\", \"period\": 7, \"discard\": \"auto\"}",
     {"list", "a", "b", "c.traj"}},
};

struct file {
    struct cursor rest, whole;
};

static void start_again(void *state)
{
    struct file *file = state;
    file->rest = file->whole;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    gsl_set_error_handler_off();
    size_t chosen = data[0] % COUNT_OF(cases), count = 0;
    struct file files[MOST_FILES];
    struct job_file listed[MOST_FILES];
    struct source sources[MOST_FILES];
    const char *next = (const char *)data + 1, *end = (const char *)data + size;
    for (; count < MOST_FILES && (!count || next < end); count++) {
        const char *stop = memchr(next, '\f', end - next), *name = cases[chosen].names[count];
        struct cursor text = {next, (stop ? stop : end) - next, false};
        files[count] = (struct file){text, text};
        listed[count] = (struct job_file){name, text.left};
        sources[count] = (struct source){name, read_slowly, &files[count], start_again};
        next = stop ? stop + 1 : end;
    }
    json_decref(boresch_read_topology(sources[0], &(struct problem){}));
    start_again(files);

    struct job job;
    struct problem problem = {};
    json_t *document = json_pack("{so}", "system", json_loads(cases[chosen].job, 0, nullptr));
    bool valid = job_read_with_files(&job, document, listed, count, &problem);
    assert(valid);
    json_t *plots = nullptr, *result = combine(&job, sources, &plots, &problem);
    assert(!result == problem_found(&problem) && !result == !plots);
    json_decref(result);
    json_decref(plots);
    json_decref(document);
    job_free(&job);
    return 0;
}
