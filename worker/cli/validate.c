/* deltaf validate: what POST /v1/validate tells, without a daemon. */
#include "common/job/validation.h"
#include "common/json.h"
#include "worker/cli/commands.h"
#include "worker/cli/forewarning.h"
#include "worker/cli/job_file.h"
#include "worker/cli/text.h"

#include <unistd.h>

struct findings {
    json_t *validations, *warnings;
};

static void add_validation(const struct job *job, void *context)
{
    struct findings *findings = context;
    json_array_append_new(findings->validations, job_validation(job));
    forewarnings_add(job, findings->warnings);
}

static double total_cost(const json_t *validations, const char *key)
{
    double sum = 0;
    for (size_t i = 0; i < json_array_size(validations); i++)
        sum += json_figure_at(json_object_get(json_array_get(validations, i), "cost"), key);
    return sum;
}

/* What a person would otherwise have to find in the JSON. */
static void summarise(const json_t *validations)
{
    size_t count = json_array_size(validations);
    double seconds = total_cost(validations, "cpu_seconds");
    double preparation = total_cost(validations, "preparation_seconds");
    fprintf(stderr, "\n%s, and will take roughly %.*f CPU seconds.\n",
            count == 1 ? "The job is valid" : phrase_of("All %zu jobs are valid", count).text,
            seconds < 10, seconds);
    if (count == 1 && preparation >= 1)
        fprintf(stderr, "Its first estimate needs roughly %.0f.\n", preparation);
}

static int validate(const struct arguments *arguments)
{
    json_t *document = job_file_read(arguments->operands[0], arguments);
    if (!document)
        return EXIT_BAD_INPUT;
    struct problem problem = {0};
    json_t *validations = json_array(), *many = json_pack("{so}", "jobs", validations);
    struct findings findings = {validations, json_array()};
    int status =
        job_file_visit(document, add_validation, &findings, &problem)
            ? output_json(is_scan(document) || is_batch(document) ? many
                                                                  : json_array_get(validations, 0))
            : complain_of_input(arguments->operands[0], &problem);
    if (!status && !arguments->output.json) {
        if (isatty(STDERR_FILENO))
            summarise(validations);
        forewarnings_print(findings.warnings, &arguments->output);
    }
    json_decref(findings.warnings);
    json_decref(many);
    json_decref(document);
    return status;
}

int command_validate(int argc, char **argv)
{
    return with_arguments(argc, argv, validate);
}
