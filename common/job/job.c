#include "common/job/job.h"

#include "common/job/admit.h"
#include "common/job/cost.h"
#include "common/job/difficulty.h"
#include "common/job/stage_choice.h"
#include "common/job/system_json.h"
#include "common/job/whole_job.h"
#include "common/json.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

static void read_labels(struct job *job, const struct fields *fields)
{
    const char *name = fields_string(fields, "name", MAX_NAME_BYTES);
    job->name = name ? json_string(name) : NULL;
    job->tags = json_array();
    size_t index;
    json_t *tag, *tags = fields_array(fields, "tags", MAX_TAGS);
    json_array_foreach (tags, index, tag) {
        if (json_string_length(tag) >= 1 && json_string_length(tag) <= MAX_TAG_BYTES)
            json_array_append(job->tags, tag);
        else
            fields_refuse_entry(fields, "tags", index, "A tag must be a string of 1 to %d bytes.",
                                MAX_TAG_BYTES);
    }
}

static void read_maps(struct job *job, const struct fields *fields)
{
    struct map_frame frame = {&job->system, job->system.radius};
    char *pointer = format_text("%s/map", fields->pointer);
    map_spec_read(&job->maps[job->map_count++], fields_get(fields, "map"), pointer, frame,
                  fields->problem);
    free(pointer);
    size_t index;
    json_t *value, *compare = fields_array(fields, "compare", MAX_COMPARED_MAPS);
    json_array_foreach (compare, index, value) {
        struct map_spec *map = &job->maps[job->map_count++];
        pointer = format_text("%s/compare/%zu", fields->pointer, index);
        map_spec_read(map, value, pointer, frame, fields->problem);
        if (map_spec_need(map) == NEEDS_CHOICE)
            problem_set(fields->problem, pointer,
                        "A compared map must be named: auto is for the job's own map only.");
        free(pointer);
    }
}

/* Each step needs a map of its own, so the job can name only a kind that the pilots can fit. */
static void read_stages(struct job *job, const struct fields *fields)
{
    job->stages =
        fields_get(fields, "stages") ? fields_automatic(fields, "stages", 1, MAX_STAGES) : 1;
    if (job->stages == 1)
        return;
    if (!map_spec_suits_steps(&job->maps[0]))
        fields_refuse(fields, "map",
                      "This map fits the whole change, and not its stages. Use auto, "
                      "or a map without parameters such as psi_star.");
    if (job->map_count > 1)
        fields_refuse(fields, "compare",
                      "Maps can be compared in one stage only. Leave out compare or stages.");
}

long sample_limit(enum origins origins, size_t maps, long steps)
{
    if (!origins_rules(origins)->keeps_all_work)
        return MAX_SAMPLES;
    /* The identity map is evaluated beside the job's maps. */
    long share = MAX_WORK_VALUES / (DIRECTIONS * ((long)maps + 1) * steps);
    return share < MAX_KEPT_SAMPLES ? share : MAX_KEPT_SAMPLES;
}

long job_sample_limit(const struct job *job)
{
    return job->system.whole.count
               ? MAX_SAMPLES
               : sample_limit(job->sampling.origins, job->map_count,
                              job->stages == AUTOMATIC ? MAX_STAGES : job->stages);
}

static int64_t draw_seed(void)
{
    uint64_t bits;
    if (getrandom(&bits, sizeof bits, 0) != sizeof bits) {
        struct timespec now;
        clock_gettime(CLOCK_REALTIME, &now);
        bits = (uint64_t)now.tv_sec * 1000000000 + now.tv_nsec;
    }
    return (int64_t)(bits & MAX_SEED);
}

/* As many chains as keep their equilibration a small part of the run, so that a long job can use
 * a large machine. It depends on the job alone, never on the number of workers. */
static long default_chains(const struct job *job)
{
    enum { FEWEST = 4, MOST = 64, SWEEPS_A_CHAIN = 100000 };
    long chains = FEWEST;
    while (chains < MOST && job_rough_sweeps(job) >= 2.0 * chains * DIRECTIONS * SWEEPS_A_CHAIN)
        chains *= 2;
    return chains;
}

static void refuse_simulation_fields(const struct fields *fields)
{
    const char *const keys[] = {"units",        "map",         "compare",  "samples",
                                "target_error", "max_seconds", "sampling", "stages"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (fields_get(fields, keys[i]))
            fields_refuse(fields, keys[i],
                          "%s is for simulations. Leave it out: a work job uses the values that it "
                          "is given, in the unit system.unit.",
                          keys[i]);
}

static void read_sampling(struct job *job, const struct fields *fields)
{
    const struct system_spec *system = &job->system;
    struct sampling_setting setting = {
        .one_step = job->stages == 1,
        .insertion = system->traits & TRAIT_INSERTION,
        .widom_step = job->stages == AUTOMATIC && change_widom_step(system),
        .molecular = system->fluid.molecular,
    };
    sampling_read(&job->sampling, fields, setting, job->maps, job->map_count);
}

/* A job that says how it is to be done is left alone. */
static bool leaves_stages_open(const struct job *job, const struct fields *fields)
{
    struct fields sampling = fields_child(fields, "sampling");
    return !job->system.whole.count && !fields_get(fields, "stages") &&
           map_spec_need(job->maps) == NEEDS_CHOICE && job->map_count == 1 &&
           (!fields_get(&sampling, "origins") || fields_is_word(&sampling, "origins", "auto")) &&
           !fields_get(&sampling, "stages_if_needed");
}

static void choose_stages(struct job *job, const struct fields *fields)
{
    enum need_of_stages need = need_of_stages(job);
    job->sampling.stages_if_needed = need == STAGES_MAY_BE_NEEDED;
    if (need != STAGES_NEEDED)
        return;
    job->stages = AUTOMATIC;
    read_sampling(job, fields);
    job->limits = limits_read(fields, &job->system.scales, job_sample_limit(job));
}

enum occasion { OF_NEW_JOB, OF_STORED_JOB };

static void read_simulation(struct job *job, const struct fields *fields, enum occasion occasion)
{
    if (occasion == OF_NEW_JOB && !problem_found(fields->problem)) {
        struct fields system = fields_child(fields, "system");
        system_admit(&job->system, &system);
    }
    if (problem_found(fields->problem))
        return;
    read_maps(job, fields);
    if (job->system.whole.count) {
        whole_job_read(job, fields);
    } else {
        read_stages(job, fields);
        read_sampling(job, fields);
    }
    job->limits = limits_read(fields, &job->system.scales,
                              occasion == OF_NEW_JOB ? job_sample_limit(job) : MAX_SAMPLES);
    if (!problem_found(fields->problem) && leaves_stages_open(job, fields))
        choose_stages(job, fields);
}

static bool read_job(struct job *job, json_t *value, const char *pointer, enum occasion occasion,
                     struct problem *problem)
{
    *job = (struct job){0};
    struct fields fields = fields_open(value, pointer, problem);
    fields_allow(&fields, (const char *[]){"name", "tags", "units", "system", "map", "compare",
                                           "samples", "target_error", "max_seconds", "stages",
                                           "sampling", "seed", NULL});
    read_labels(job, &fields);
    system_spec_read(&job->system, &fields);
    if (job_is_simulated(job))
        read_simulation(job, &fields, occasion);
    else
        refuse_simulation_fields(&fields);
    job->seed = fields_integer(&fields, "seed", 0, MAX_SEED, job_is_simulated(job) ? AUTOMATIC : 0);
    if (problem_found(problem)) {
        job_free(job);
        return false;
    }
    if (job->seed == AUTOMATIC)
        job->seed = draw_seed();
    if (job->sampling.chains == AUTOMATIC)
        job->sampling.chains = default_chains(job);
    return true;
}

bool job_read(struct job *job, json_t *value, const char *pointer, struct problem *problem)
{
    if (!read_job(job, value, pointer, OF_NEW_JOB, problem))
        return false;
    if (!job->system.work.files)
        return true;
    job_free(job);
    char *files = format_text("%s/system/files", pointer);
    problem_set(problem, files,
                "This job reads files, and they did not come with it. Send it with them as "
                "multipart/form-data, or give them to deltaf analyze.");
    free(files);
    return false;
}

bool job_read_stored(struct job *job, json_t *value, struct problem *problem)
{
    return read_job(job, value, "", OF_STORED_JOB, problem);
}

static json_t *files_to_json(const struct job_file *files, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        /* The end of a long path tells more than its start. */
        size_t length = strlen(files[i].name);
        size_t cut = length > MAX_FILE_NAME_BYTES ? length - MAX_FILE_NAME_BYTES : 0;
        json_t *name =
            length ? json_lossy_string(files[i].name + cut) : json_sprintf("file %zu", i + 1);
        json_array_append_new(
            list, json_pack("{so sI}", "name", name, "bytes", (json_int_t)files[i].bytes));
    }
    return list;
}

bool job_read_with_files(struct job *job, json_t *value, const struct job_file *files, size_t count,
                         struct problem *problem)
{
    if (!count)
        return job_read(job, value, "", problem);
    *job = (struct job){0};
    struct fields fields = fields_open(value, "", problem);
    struct fields given = fields_child(&fields, "system");
    if (fields_get(&given, "type") && !work_type_is_named(&given))
        fields_refuse(&given, "type",
                      "Only a job of the type \"work\", or a combination, takes files.");
    if (problem_found(problem))
        return false;
    json_t *system = given.object ? json_copy(given.object) : json_object();
    if (!fields_get(&given, "type"))
        json_object_set_new(system, "type", json_string("work"));
    json_object_set_new(system, "files", files_to_json(files, count));
    json_t *whole = value ? json_copy(value) : json_object();
    json_object_set_new(whole, "system", system);
    bool valid = read_job(job, whole, "", OF_NEW_JOB, problem);
    json_decref(whole);
    return valid;
}

void job_free(struct job *job)
{
    system_spec_free(&job->system);
    json_decref(job->name);
    json_decref(job->tags);
    for (size_t i = 0; i < job->map_count; i++)
        map_spec_free(&job->maps[i]);
    *job = (struct job){0};
}

bool job_extend(struct job *job, json_t *request, struct problem *problem)
{
    if (!job_is_simulated(job))
        return problem_set(problem, "",
                           "A work job has used all its values and cannot be extended. Submit a "
                           "new job with the old and the new values together.");
    struct fields fields = fields_open(request, "", problem);
    struct limits new =
        limits_extend(&job->limits, &fields, &job->system.scales, job_sample_limit(job));
    if (problem_found(problem))
        return false;
    job->limits = new;
    return true;
}

json_t *job_to_json(const struct job *job)
{
    if (!job_is_simulated(job))
        return json_pack("{sO* sO so sI}", "name", job->name, "tags", job->tags, "system",
                         system_spec_to_json(&job->system), "seed", (json_int_t)job->seed);
    json_t *compare = json_array();
    for (size_t i = 1; i < job->map_count; i++)
        json_array_append_new(compare, map_spec_to_json(&job->maps[i]));
    json_t *out = json_pack("{sO* sO ss so so so}", "name", job->name, "tags", job->tags, "units",
                            units_names[job->system.scales.units], "system",
                            system_spec_to_json(&job->system), "map",
                            map_spec_to_json(&job->maps[0]), "compare", compare);
    limits_write(&job->limits, out);
    json_object_set_new(out, "stages", automatic_to_json(job->stages));
    json_object_set_new(out, "sampling", sampling_to_json(&job->sampling));
    json_object_set_new(out, "seed", json_integer(job->seed));
    return out;
}
