#include "worker/tasks/small_box.h"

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

static const struct name in_force = {BLOBS_REACH}, requested = {BLOBS_NEXT_REACH};

/* NULL if there is none. The caller releases it. */
static json_t *stored(const struct assignment *assignment, struct name folder, const char *key)
{
    const struct blob *blob = blob_set_find(assignment->inputs, name_in(folder, key).text);
    struct cursor text = blob ? blob_payload(blob) : (struct cursor){"", 0, false};
    return json_loadb(text.next, text.left, JSON_DECODE_ANY, NULL);
}

bool small_box_shorten_cutoff(struct assignment *assignment)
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
        assignment_put_json(assignment, name_in(requested, "system").text,
                            json_incref(json_object_get(shorter, "system")));
    json_decref(shorter);
    json_decref(job);
    return possible;
}

bool small_box_shorten_maps(struct assignment *assignment, double reach)
{
    const struct system_spec *system = &assignment->job->system;
    double room = shortening * system->box.room;
    bool possible = reach <= 1.001 * system->box.room / 2 && room / 2 > system_spec_hole(system);
    if (possible)
        assignment_put_json(assignment, name_in(requested, "room").text, json_real(room));
    return possible;
}

bool small_box_restart(struct assignment *assignment)
{
    static const char *const keys[] = {"system", "room"};
    if (!blob_set_under(assignment->inputs, requested.text).count)
        return false;
    assignment_drop(assignment, BLOB_PLAN);
    assignment_drop_samples(assignment);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        json_t *value = stored(assignment, requested, keys[i]);
        if (value || (value = stored(assignment, in_force, keys[i])))
            assignment_put_json(assignment, name_in(in_force, keys[i]).text, value);
    }
    assignment_add_task(assignment, "prepare", 1, json_pack("[s]", BLOB_PLAN), json_object());
    return true;
}

bool small_box_read_job(struct job *job, const struct assignment *assignment,
                        struct problem *problem)
{
    json_t *value = json_copy(assignment->job_as_sent);
    json_t *system = stored(assignment, in_force, "system");
    json_t *room = stored(assignment, in_force, "room");
    if (system)
        json_object_set_new(value, "system", system);
    bool sound = job_read_stored(job, value, problem);
    if (json_number_value(room) > 0)
        job->system.box.room = json_number_value(room);
    json_decref(room);
    json_decref(value);
    return sound;
}

void small_box_remark(struct judgement *remarks, const struct assignment *assignment)
{
    if (blob_set_find(assignment->inputs, name_in(in_force, "system").text))
        judgement_warn(remarks, VERDICT_CONVERGED, "shorter_cutoff",
                       "The box became too small for the default cut-off, so the job started anew "
                       "with a shorter one. The result's job has it. Use more particles for a "
                       "longer one.");
}
