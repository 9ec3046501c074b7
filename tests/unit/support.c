#include "tests/unit/support.h"

#include "common/json.h"
#include "worker/maps/learned/layout.h"
#include "worker/stored/kinds.h"

#include <gsl/gsl_randist.h>
#include <stdarg.h>
#include <string.h>

json_t *parse(const char *text)
{
    char *quoted = strdup(text);
    for (char *c = quoted; (c = strchr(c, '\'')) != NULL;)
        *c = '"';
    struct problem problem = {0};
    json_t *value = json_parse_document(quoted, strlen(quoted), &problem);
    free(quoted);
    cr_assert(value, "%s", problem.detail);
    return value;
}

struct example *example(const char *format, ...)
{
    static struct example made;
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    job_free(&made.job);
    alchemy_free(&made.alchemy);
    json_t *value = parse(text);
    struct problem problem = {0};
    bool sound = job_read(&made.job, value, "", &problem);
    json_decref(value);
    cr_assert(sound, "%s: %s", problem.pointer, problem.detail);
    alchemy_init(&made.alchemy, &made.job.system);
    made.change = alchemy_change(&made.alchemy, 0, 1);
    return &made;
}

gsl_rng *generator(void)
{
    static gsl_rng *made;
    if (!made)
        made = gsl_rng_alloc(gsl_rng_mt19937);
    return made;
}

struct pose random_pose(void)
{
    struct point at[2];
    for (int i = 0; i < 2; i++)
        at[i] = (struct point){gsl_rng_get(generator()), gsl_rng_get(generator()),
                               gsl_rng_get(generator())};
    return (struct pose){at[0], rotation_of_point(at[1])};
}

struct map_spec random_learned_map(const struct change *change, double width)
{
    struct learned_spec spec = learned_layout(change);
    for (size_t k = 0; k + 1 < spec.knots; k++)
        spec.weights.log_slope[k] = gsl_ran_gaussian(generator(), 0.5);
    for (size_t k = MAX_LEARNED_KNOTS;
         k < MAX_LEARNED_KNOTS + FIELD_TERMS + spec.pair_layers * PAIR_TERMS; k++)
        spec.weights.all[k] = gsl_ran_gaussian(generator(), width);
    return map_spec_copy(&(struct map_spec){.type = MAP_LEARNED, .learned = &spec});
}

void relax(struct sampler *sampler, const struct state *state, const struct kernel *kernel,
           uint64_t seed, long sweeps)
{
    sampler_init(sampler, state, kernel, (struct stream){seed, 0});
    sampler_start(sampler, start_at_random);
    while (sampler->sweeps < RELAXATION_SWEEPS + sweeps)
        sampler_sweep(sampler, true);
}

struct blob saved(struct sampler *sampler)
{
    struct record record = record_begin(RECORD_CHAIN);
    sampler_fields(&record, sampler);
    return record_seal(&record, "chain");
}

void restore(struct sampler *sampler, const struct sampler *like, const struct kernel *kernel,
             const struct blob *blob)
{
    sampler_init(sampler, &like->state, kernel, like->stream);
    struct record record = record_open(blob, RECORD_CHAIN);
    sampler_fields(&record, sampler);
    cr_assert_eq(record_close(&record), RECORD_SOUND);
}

void check_restart(struct sampler *tested, struct sampler *other)
{
    struct blob blob = saved(tested);
    for (long end = tested->sweeps + SWEEPS_WITH_EVERY_MOVE; tested->sweeps < end;) {
        sampler_free(other);
        restore(other, tested, tested->kernel, &blob);
        sampler_advance(other, true);
        sampler_advance(tested, true);
        free(blob.sealed);
        blob = saved(other);
    }
    struct blob straight = saved(tested);
    cr_expect(straight.size == blob.size && !memcmp(straight.sealed, blob.sealed, blob.size));
    free(blob.sealed);
    free(straight.sealed);
}

void check_against_reference(const struct state *state, const struct kernel *kernel, long sweeps,
                             void (*check)(struct sampler *tested, struct sampler *reference))
{
    struct sampler tested, reference;
    relax(&tested, state, kernel, 7, sweeps);
    struct blob blob = saved(&tested);
    restore(&reference, &tested, &reference_kernel, &blob);
    free(blob.sealed);
    check(&tested, &reference);
    sampler_free(&tested);
    sampler_free(&reference);
}
