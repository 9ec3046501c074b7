#include "common/task/task.h"

#include "common/task/blob.h"
#include "common/version.h"

#include <math.h>
#include <string.h>

json_t *task_new(const char *kind, long wave, json_t *inputs, json_t *args)
{
    return json_pack("{ss sI so so}", "kind", kind, "wave", (json_int_t)wave, "inputs", inputs,
                     "args", args);
}

json_t *task_first(void)
{
    return task_new("prepare", 0, json_pack("[s]", "plan"), json_object());
}

const char *task_kind(const json_t *task)
{
    return json_string_value(json_object_get(task, "kind"));
}

long task_wave(const json_t *task)
{
    return json_integer_value(json_object_get(task, "wave"));
}

json_t *task_inputs(const json_t *task)
{
    return json_object_get(task, "inputs");
}

static bool are_prefixes(const json_t *array)
{
    size_t index;
    const json_t *prefix;
    json_array_foreach (array, index, prefix)
        if (json_string_length(prefix) < 1 || json_string_length(prefix) > MAX_BLOB_NAME)
            return false;
    return json_is_array(array);
}

static bool is_task(const json_t *task)
{
    return task_kind(task) && json_is_integer(json_object_get(task, "wave")) &&
           task_wave(task) >= 0 && task_wave(task) < 1L << 53 && are_prefixes(task_inputs(task)) &&
           json_is_object(json_object_get(task, "args"));
}

json_t *order_to_json(const struct order *order)
{
    return json_pack("{ss sO sO sf sf sO*}", "version", DELTAF_VERSION, "task", order->task, "job",
                     order->job, "cpu_seconds", order->cpu_seconds, "operations", order->operations,
                     "kernels", order->kernels);
}

bool order_read(struct order *order, json_t *message, struct problem *problem)
{
    const char *version;
    order->kernels = json_object_get(message, "kernels");
    order->operations = json_number_value(json_object_get(message, "operations"));
    if (json_unpack(message, "{ss so so sF}", "version", &version, "task", &order->task, "job",
                    &order->job, "cpu_seconds", &order->cpu_seconds) ||
        !is_task(order->task))
        return problem_set(problem, "", "The order is malformed.");
    if (strcmp(version, DELTAF_VERSION) != 0)
        return problem_set(problem, "", "The order is from version %s, and this worker is %s.",
                           version, DELTAF_VERSION);
    return true;
}

json_t *outcome_to_json(const struct outcome *outcome)
{
    return json_pack("{sO* sO sO sf sf sf ss*}", "error", outcome->error, "next", outcome->next,
                     "drop", outcome->drop, "cpu_seconds", outcome->cpu_seconds, "operations",
                     outcome->operations, "operations_left", outcome->operations_left, "kernel",
                     outcome->kernel);
}

bool outcome_read(struct outcome *outcome, json_t *message, struct problem *problem)
{
    *outcome = (struct outcome){0};
    bool valid =
        !json_unpack(message, "{s?o so so sF sF sF s?s}", "error", &outcome->error, "next",
                     &outcome->next, "drop", &outcome->drop, "cpu_seconds", &outcome->cpu_seconds,
                     "operations", &outcome->operations, "operations_left",
                     &outcome->operations_left, "kernel", &outcome->kernel) &&
        (!outcome->kernel || strlen(outcome->kernel) <= MAX_KERNEL_NAME) &&
        (!outcome->error || json_is_string(outcome->error)) && json_is_array(outcome->next) &&
        are_prefixes(outcome->drop) && outcome->cpu_seconds >= 0 && outcome->operations >= 0;
    for (size_t i = 0; valid && i < json_array_size(outcome->next); i++)
        valid = is_task(json_array_get(outcome->next, i));
    return valid || problem_set(problem, "", "The worker's outcome is malformed.");
}

void progress_add(struct progress *progress, const struct outcome *outcome)
{
    progress->cpu_seconds += outcome->cpu_seconds;
    progress->operations += outcome->operations;
    progress->operations_left = outcome->operations_left >= 0
                                    ? outcome->operations_left
                                    : fmax(0, progress->operations_left - outcome->operations);
}

double progress_fraction(const struct progress *progress)
{
    double total = progress->operations + progress->operations_left;
    return total > 0 ? progress->operations / total : 0;
}

double progress_cpu_seconds_left(const struct progress *progress)
{
    return progress->operations > 0
               ? progress->operations_left * progress->cpu_seconds / progress->operations
               : NAN;
}
