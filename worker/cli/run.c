/* deltaf run: a job, batch or scan, without a daemon. */
#include "worker/cli/attend.h"
#include "worker/cli/commands.h"
#include "worker/cli/forewarning.h"
#include "worker/cli/job_file.h"
#include "worker/cli/state_file.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

struct start {
    struct session session;
    json_t *warnings;
};

static void add_job(const struct job *job, void *context)
{
    struct start *start = context;
    session_add(&start->session, job_to_json(job));
    forewarnings_add(job, start->warnings);
}

static json_t *heading_of(json_t *document)
{
    char created[32];
    strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", gmtime(&(time_t){time(NULL)}));
    json_t *vary =
        is_scan(document) ? json_incref(json_object_get(document, "vary")) : json_object();
    return json_pack("{sO? ss ss so}", "name",
                     json_object_get(json_object_get(document, "job"), "name"), "owner", "local",
                     "created", created, "vary", vary);
}

static bool has_same_jobs(const struct session *one, const struct session *other)
{
    bool same = one->count == other->count && !one->heading == !other->heading;
    for (size_t i = 0; same && i < one->count; i++)
        same = json_equal(one->jobs[i].job, other->jobs[i].job);
    return same;
}

/* Never replaces a file that holds something else. One with these very jobs and seeds is taken up,
 * as it leads to the same numbers. */
static bool claim_state_file(const char *path, struct session *session)
{
    struct stat status;
    if (stat(path, &status) || (S_ISREG(status.st_mode) && !status.st_size))
        return true;
    if (!is_state_file(path))
        return complain(false, "%s exists, and is not a saved run. Give --save another name.",
                        path);
    struct session saved;
    struct problem problem = {0};
    if (!state_file_read(path, &saved, &problem))
        return !complain_of_input(path, &problem);
    bool same = has_same_jobs(session, &saved);
    session_free(same ? session : &saved);
    if (same)
        *session = saved;
    return same || complain(false,
                            "%s holds a run with another job or seed. Go on with deltaf resume %s, "
                            "or delete it to start over.",
                            path, path);
}

static int run(const struct arguments *arguments)
{
    const char *path = arguments->operands[0], *state = argument(arguments, "save");
    if (is_state_file(path))
        return complain(EXIT_BAD_INPUT, "%s is a saved run. To go on: deltaf resume %s", path,
                        path);
    json_t *document = job_file_read(path, arguments);
    if (!document)
        return EXIT_BAD_INPUT;
    struct problem problem = {0};
    struct start start = {.warnings = json_array()};
    int status = EXIT_BAD_INPUT;
    if (!job_file_visit(document, add_job, &start, &problem))
        complain_of_input(path, &problem);
    else if (is_scan(document) || is_batch(document))
        start.session.heading = heading_of(document);
    json_decref(document);
    if (!problem_found(&problem) && (!state || claim_state_file(state, &start.session))) {
        forewarnings_print(start.warnings, &arguments->output);
        status = attend_session(&start.session, state, arguments);
    }
    json_decref(start.warnings);
    session_free(&start.session);
    return status;
}

int command_run(int argc, char **argv)
{
    return with_arguments(argc, argv, run);
}
