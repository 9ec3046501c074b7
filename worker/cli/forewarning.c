#include "worker/cli/forewarning.h"

#include "common/job/advice.h"
#include "worker/cli/display.h"
#include "worker/cli/progress_bar.h"
#include "worker/cli/text.h"

#include <string.h>

static json_t *find_warning(const json_t *warnings, const char *code)
{
    for (size_t i = 0; i < json_array_size(warnings); i++)
        if (!strcmp(string_at(json_array_get(warnings, i), "code"), code))
            return json_array_get(warnings, i);
    return NULL;
}

void forewarnings_add(const struct job *job, void *warnings)
{
    json_t *advice = job_advice_before_start(job), *warning;
    size_t index;
    json_array_foreach (advice, index, warning)
        if (!find_warning(warnings, string_at(warning, "code")))
            json_array_append(warnings, warning);
    json_decref(advice);
}

void forewarnings_print(const json_t *warnings, const struct output *output)
{
    if (progress_is_shown()) {
        print_warnings(stderr, warnings);
    } else if (!output->json) {
        json_t *urgent = json_pack("[O*]", find_warning(warnings, "too_little_time"));
        print_warnings(stderr, urgent);
        json_decref(urgent);
    }
}
