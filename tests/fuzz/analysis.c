/* A whole work job, from files to result and plots. Form feeds divide the input into files. */
#include "worker/analysis/analysis.h"
#include "tests/fuzz/files.h"

#include <gsl/gsl_errno.h>
#include <string.h>

enum { MOST_FILES = 6 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    gsl_set_error_handler_off();
    static const char *const names[][MOST_FILES] = {
        {"f0", "f1", "f2", "f3", "f4", "f5"},
        {"run1/w0", "run1/w1", "run2/w0", "run2/w1", "run2/w2", "run1/w2"},
        {"coul/fwd1", "coul/rev1", "vdw/fwd1", "vdw/rev1", "coul/fwd2", "rev.txt"}};
    struct job job = {.system = {.type = SYSTEM_WORK}};
    struct work_spec spec = {.files = json_array(),
                             .temperature = 300,
                             .discard = size % 2 ? NAN : 0,
                             .combine = size / 2 % 3,
                             .skip_other_files = size / 6 % 8 == 7};
    struct cursor cursors[MOST_FILES];
    struct source sources[MOST_FILES];
    const char *next = (const char *)data, *end = next + size;
    for (size_t f = 0; f < MOST_FILES && (!f || next < end); f++) {
        const char *stop = size ? memchr(next, '\f', end - next) : NULL;
        cursors[f] = (struct cursor){next, (stop ? stop : end) - next, false};
        sources[f] = (struct source){names[size / 48 % 3][f], read_slowly, &cursors[f], NULL};
        json_array_append_new(spec.files, json_null());
        next = stop ? stop + 1 : end;
    }
    struct problem problem = {0};
    struct study *study = study_load(&spec, sources, &problem);
    assert(!study == problem_found(&problem));
    if (study) {
        job.system.work = spec;
        struct analysis *analysis = analysis_of(study);
        json_t *result = analysis_result(analysis, &job, 0), *plots = analysis_plots(analysis);
        assert(result && plots);
        if (!strcmp(json_string_value(json_object_get(result, "verdict")), "converged"))
            assert(json_is_number(json_object_get(result, "error")));
        json_decref(result);
        json_decref(plots);
        analysis_free(analysis);
        study_free(study);
    }
    work_spec_free(&spec);
    return 0;
}
