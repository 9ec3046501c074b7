#include "worker/cli/job_file.h"

#include "common/json.h"
#include "common/scan/batch.h"
#include "common/scan/expansion.h"
#include "common/spelling.h"
#include "worker/cli/commands.h"
#include "worker/cli/help.h"
#include "worker/cli/text.h"

#include <string.h>

static json_t *member(json_t *object, const char *key)
{
    return fields_get(&(struct fields){.object = object}, key);
}

bool is_scan(json_t *document)
{
    return member(document, "vary") || member(document, "job");
}

bool is_batch(json_t *document)
{
    return json_is_array(document) || member(document, "jobs");
}

static void copy_option(json_t *fields, const char *key, const struct arguments *arguments,
                        const char *option)
{
    if (argument(arguments, option))
        json_object_set_new(fields, key, argument_to_json(argument(arguments, option)));
}

json_t *limits_given(const struct arguments *arguments)
{
    json_t *limits = json_object();
    copy_option(limits, "target_error", arguments, "target-error");
    copy_option(limits, "samples", arguments, "samples");
    copy_option(limits, "max_seconds", arguments, "max-seconds");
    return limits;
}

/* The fields that the options replace; null for those that they lift. */
static json_t *changes_given(const struct arguments *arguments)
{
    json_t *changes = limits_given(arguments);
    /* As in an extension, a goal of one kind lifts the other, which might end the job first. */
    if (json_object_get(changes, "target_error") || json_object_get(changes, "samples")) {
        json_t *lifted = json_pack("{sn sn}", "target_error", "samples");
        json_object_update_missing(changes, lifted);
        json_decref(lifted);
    }
    copy_option(changes, "seed", arguments, "seed");
    if (argument(arguments, "name"))
        json_object_set_new(changes, "name", json_lossy_string(argument(arguments, "name")));
    return changes;
}

/* The object's key for this field, however it is spelled, or NULL. */
static const char *key_for(json_t *object, const char *field)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value)
        if (spelling_find(key, (const char *[]){field, NULL}) == 0)
            return key;
    return NULL;
}

static void change_job(json_t *job, json_t *changes, const struct arguments *arguments)
{
    const char *field;
    json_t *value;
    json_object_foreach (changes, field, value) {
        if (key_for(job, field))
            json_object_del(job, key_for(job, field));
        if (!json_is_null(value))
            json_object_set(job, field, value);
    }
    for (int i = 0; i < arguments->option_count; i++) {
        if (strcmp(arguments->options[i].name, "tag") != 0)
            continue;
        if (!member(job, "tags"))
            json_object_set_new(job, "tags", json_array());
        json_array_append_new(member(job, "tags"), json_lossy_string(arguments->options[i].value));
    }
}

static void change_jobs(json_t *document, const struct arguments *arguments,
                        struct problem *problem)
{
    json_t *changes = changes_given(arguments), *value;
    const char *field;
    struct batch batch;
    if (is_scan(document)) {
        json_object_foreach (changes, field, value)
            if (key_for(member(document, "vary"), field))
                problem_set(problem, "/vary", "The scan varies %s, which an option would replace.",
                            field);
        change_job(member(document, "job"), changes, arguments);
    } else if (batch_read(&batch, document, problem)) {
        for (size_t i = 0; i < batch.count; i++)
            change_job(batch_entry(&batch, i).value, changes, arguments);
    }
    json_decref(changes);
}

json_t *job_file_adapt(json_t *document, const char *path, const struct arguments *arguments)
{
    if (member(document, "job") && (member(document, "cost") || member(document, "verdict"))) {
        json_t *job = json_incref(member(document, "job"));
        json_decref(document);
        document = job;
    }
    struct problem problem = {0};
    change_jobs(document, arguments, &problem);
    if (!problem_found(&problem))
        return document;
    complain_of_input(path, &problem);
    json_decref(document);
    return NULL;
}

json_t *job_file_read(const char *path, const struct arguments *arguments)
{
    struct problem problem = {0};
    json_t *document = read_json_file(path, &problem);
    if (!document)
        complain_of_input(path, &problem);
    return document ? job_file_adapt(document, path, arguments) : NULL;
}

bool job_file_visit(json_t *document, void (*visit)(const struct job *, void *context),
                    void *context, struct problem *problem)
{
    struct job_visitor visitor = {visit, context};
    if (!is_scan(document)) {
        struct batch batch;
        return batch_read(&batch, document, problem) && batch_visit(&batch, visitor, problem);
    }
    struct expansion scan;
    bool valid =
        expansion_read(&scan, document, problem) && expansion_visit(&scan, visitor, problem);
    expansion_free(&scan);
    return valid;
}

json_t *option_fields(const struct arguments *arguments, const struct option_spec *options)
{
    json_t *fields = json_object();
    for (const struct option_spec *option = options; option->name; option++) {
        const char *value = argument(arguments, option->name);
        struct phrase key = phrase_of("%s", option->name);
        for (char *dash = key.text; (dash = strchr(dash, '-'));)
            *dash = '_';
        if (value)
            json_object_set_new(fields, key.text,
                                !*value && *option->value == '[' ? json_true()
                                                                 : argument_to_json(value));
    }
    return fields;
}

json_t *work_fields(const struct arguments *arguments)
{
    return option_fields(arguments, work_options);
}
