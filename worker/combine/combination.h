/* A combination takes results or samples in, and gives values with their covariance. Its verdict is
 * no better than that of its worst input. A new one is a name in common/job/combination_spec.h, its
 * fields there, and a file here that exports a descriptor. */
#pragma once

#include "worker/combine/correlated.h"
#include "worker/estimate/verdict.h"
#include "worker/formats/input.h"
#include "worker/report/figures.h"

struct combining {
    const struct job *job;
    const struct work_spec *spec;
    const struct source *sources; /* one for each of the job's files */
    struct problem *problem;

    /* What the combination finds. */
    struct correlated values;
    struct best headline;    /* in kT; NaN unless one number is the answer */
    struct estimate weakest; /* gives the overlap and the convergence measure */
    double kelvin;           /* 0 if unknown */
    struct judgement judgement;
    struct figures result; /* its own keys */
    json_t *plots;         /* its own keys; NULL if no plots are wanted */
    json_t *codes;         /* holds those of the inputs' warnings */
};

struct combination {
    const char *note; /* where the result has its answer */

    /* False, with the problem set, if the input is bad. */
    bool (*combine)(struct combining *combining);
};

#define DECLARE(name) extern const struct combination name##_combination;
COMBINATION_TYPES(DECLARE)
#undef DECLARE

/* The job's own field, or NULL. */
static inline json_t *combining_field(const struct combining *combining, const char *key)
{
    return json_object_get(combining->spec->own, key);
}

/* As judgement_warn, but the verdict becomes the worse of the two. */
#define COMBINING_WARN(combining, level, ...)                       \
    (judgement_warn(&(combining)->judgement, (level), __VA_ARGS__), \
     (void)((combining)->judgement.verdict =                        \
                verdict_worse((combining)->judgement.verdict, (level))))

/* Takes on an input's `verdict` and `warnings`, each kind of warning once with the inputs that have
 * it. Returns that verdict. */
enum verdict combining_inherit(struct combining *combining, const char *name, const json_t *result);

/* Refuses an input whose temperature is not that of the others. 0 stands for an unknown one. */
bool combining_take_temperature(struct combining *combining, const char *name, double kelvin);

/* Names a file that was not read in the result's `passed_over`. */
void combining_pass_over(struct combining *combining, const char *name);
