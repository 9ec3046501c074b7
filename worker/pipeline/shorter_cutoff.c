#include "worker/pipeline/shorter_cutoff.h"

#include "common/job/box_defaults.h"
#include "common/memory.h"
#include "worker/stored/names.h"

#include <math.h>

/* It lets the fluid be half as dense again. */
static const double shortening = 0.87;

/* The fields of `system` that can have a cut-off. */
static const char *const holders[] = {"potential",   "interactions", "solute",
                                      "solute_from", "solute_to",    NULL};

static json_t *holder_in(const json_t *job, const char *key)
{
    return json_object_get(json_object_get(job, "system"), key);
}

static double cutoff_in(const json_t *job, const char *key)
{
    return json_number_value(json_object_get(holder_in(job, key), "cutoff"));
}

/* With its defaults filled in; NULL if it is no job. */
static json_t *filled_in(json_t *given)
{
    struct job job;
    if (!job_read_stored(&job, given, &(struct problem){0}))
        return NULL;
    json_t *filled = job_to_json(&job);
    job_free(&job);
    return filled;
}

/* A stored job has its defaults filled in, so one is known by its value. */
static bool is_default(const json_t *job, const char *key)
{
    json_t *without = json_deep_copy(job);
    for (const char *const *holder = holders; *holder; holder++)
        json_object_del(holder_in(without, *holder), "cutoff");
    json_t *usual = filled_in(without);
    bool same = cutoff_in(job, key) && cutoff_in(job, key) == cutoff_in(usual, key);
    json_decref(usual);
    json_decref(without);
    return same;
}

bool shorter_cutoff_request(struct assignment *assignment)
{
    json_t *job = job_to_json(assignment->job);
    double longest_default = 0, longest_given = 0;
    for (const char *const *key = holders; *key; key++) {
        double cutoff = cutoff_in(job, *key);
        if (is_default(assignment->job_as_sent, *key)) {
            longest_default = fmax(longest_default, cutoff);
            json_object_set_new(holder_in(job, *key), "cutoff",
                                json_real(cutoff_to_quote(shortening * cutoff)));
        } else {
            longest_given = fmax(longest_given, cutoff);
        }
    }
    json_t *shorter = longest_default > longest_given ? filled_in(job) : NULL;
    bool possible = shorter;
    if (possible)
        assignment_put_json(assignment, BLOB_NEXT_SYSTEM,
                            json_incref(json_object_get(shorter, "system")));
    json_decref(shorter);
    json_decref(job);
    return possible;
}

static json_t *system_in(const struct blob_set *blobs, const char *name)
{
    const struct blob *blob = blob_set_find(blobs, name);
    struct cursor text = blob ? blob_payload(blob) : (struct cursor){"", 0, false};
    return json_loadb(text.next, text.left, 0, NULL);
}

bool shorter_cutoff_restart(struct assignment *assignment)
{
    static const char *const families[] = {BLOB_PLAN,   BLOBS_STEP,   BLOBS_CHAIN,
                                           BLOBS_TALLY, BLOBS_WORK,   BLOBS_PILOT,
                                           BLOBS_ROUTE, BLOBS_WALKER, BLOBS_SUMS};
    json_t *system = system_in(assignment->inputs, BLOB_NEXT_SYSTEM);
    if (!system)
        return false;
    for (size_t i = 0; i < COUNT_OF(families); i++)
        assignment_drop(assignment, families[i]);
    assignment_put_json(assignment, BLOB_SYSTEM, system);
    assignment_add_task(assignment, "prepare", 1, json_pack("[s]", BLOB_PLAN), json_object());
    return true;
}

json_t *shorter_cutoff_job(json_t *as_sent, const struct blob_set *inputs)
{
    json_t *job = json_copy(as_sent), *system = system_in(inputs, BLOB_SYSTEM);
    if (system)
        json_object_set_new(job, "system", system);
    return job;
}

void shorter_cutoff_remark(struct judgement *remarks, const struct assignment *assignment)
{
    if (blob_set_find(assignment->inputs, BLOB_SYSTEM))
        judgement_warn(remarks, VERDICT_CONVERGED, "shorter_cutoff",
                       "The box became too small for the default cut-off, so the job started anew "
                       "with a shorter one. The result's job has it. Use more particles for a "
                       "longer one.");
}
