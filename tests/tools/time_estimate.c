/* time_estimate FORWARD REVERSE: the two-sided estimate from two files of work in kT. Prints it,
 * its error for independent samples, and the seconds that it took once the files were read. */
#include "worker/analysis/study.h"
#include "worker/tasks/assignment.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>

static size_t read_stream(void *state, char *bytes, size_t room, struct problem *problem)
{
    (void)problem;
    return state ? fread(bytes, 1, room, state) : 0;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    gsl_set_error_handler_off();
    struct problem problem = {0};
    struct work_spec spec = {.files = json_pack("[nn]")};
    struct source sources[] = {{argv[1], read_stream, fopen(argv[1], "rb"), NULL},
                               {argv[2], read_stream, fopen(argv[2], "rb"), NULL}};
    struct study *study = study_load(&spec, sources, &problem);
    if (!study)
        return fprintf(stderr, "%s\n", problem.detail) > 0;
    struct work work[] = {study_step(study, 0, FORWARD)->work, study_step(study, 0, REVERSE)->work};
    double started = cpu_clock();
    struct estimate estimate = estimate_from_work(work);
    printf("%.12f %.12f %g\n", estimate.delta_f, estimate.error_independent, cpu_clock() - started);
    study_free(study);
    work_spec_free(&spec);
    return 0;
}
