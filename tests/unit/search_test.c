/* The search for a boiling point, fed with made-up pressures: what it spends before it arrives. */
#include "tests/unit/support.h"
#include "worker/protocols/phase/effort.h"
#include "worker/protocols/phase/search.h"

#include <gsl/gsl_randist.h>

enum { LIQUID, VAPOUR };

static struct job job;
static struct search search;
static struct phase phases[MOST_PHASES];
static struct phase_path paths[MOST_PHASES];

static void begin(void)
{
    json_t *value = parse("{'system': {'type': 'coexistence', 'between': ['liquid', 'vapour'], "
                          "'fluid': 'CO2', 'temperature': 250}}");
    struct problem problem = {0};
    cr_assert(job_read(&job, value, "", &problem));
    json_decref(value);
    for (int p = 0; p < MOST_PHASES; p++) {
        phase_init(&phases[p], &job, p);
        paths[p] = search_first_path(&phases[p]);
    }
}

static void end(void)
{
    for (int p = 0; p < MOST_PHASES; p++) {
        path_free(&paths[p]);
        phase_free(&phases[p]);
    }
    job_free(&job);
}

TestSuite(search, .init = begin, .fini = end);

static double density_of(int p, long window)
{
    return phase_density(&phases[p], &paths[p].windows[window]);
}

/* Its βp/ρ is `compression` at the end, and changes by `slope` times the share of density added. */
static struct path_estimate as_sampled(int p, double compression, double slope, double noise)
{
    struct path_estimate estimate = path_estimate_begin(&phases[p], &paths[p]);
    effort_begin(&paths[p], &phases[p], true);
    for (long s = paths[p].first; s <= END; s++) {
        struct sums sums = sums_make(&phases[p]);
        double mean = compression + slope * (density_of(p, s) / density_of(p, END) - 1);
        for (long i = 0; i < paths[p].windows[s].goal; i++)
            blocks_next(&sums.blocks)[COMPRESSION] += mean + gsl_ran_gaussian(generator(), noise);
        path_estimate_add(&estimate, s, &sums);
        blocks_free(&sums.blocks);
    }
    path_estimate_conclude(&estimate);
    return estimate;
}

static struct search_step advance(double compression, double slope)
{
    struct path_estimate estimates[] = {as_sampled(LIQUID, compression, slope, 0.5),
                                        as_sampled(VAPOUR, 0.8, -0.2, 0.05)};
    struct search_step step = search_advance(&search, paths, estimates);
    for (int p = 0; p < MOST_PHASES; p++)
        path_estimate_free(&estimates[p]);
    return step;
}

Test(search, a_stretched_liquid_is_compressed_without_a_slope_or_a_path)
{
    double guessed = density_of(LIQUID, END);
    struct search_step step = advance(-0.5, 0.5);
    cr_expect(!step.failure && !paths[LIQUID].wants_reference && !paths[VAPOUR].wants_reference);
    cr_expect(density_of(LIQUID, END) > 1.03 * guessed && density_of(LIQUID, END) < 1.1 * guessed);
}

Test(search, only_the_liquid_needs_a_path_to_place_the_vapour)
{
    double guessed = density_of(LIQUID, END);
    advance(0.05, 25);
    cr_expect(paths[LIQUID].wants_reference && !paths[VAPOUR].wants_reference);
    cr_expect(density_of(LIQUID, END) == guessed);
}

Test(search, a_path_gets_no_samples_until_the_search_has_arrived)
{
    struct phase_path *path = &paths[LIQUID];
    path_add(path, path->windows[END]);
    effort_begin(path, &phases[LIQUID], true);
    cr_expect(path->windows[END].goal > 0 && !path->windows[END + 1].goal);
    effort_begin(path, &phases[LIQUID], false);
    cr_expect(path->windows[END + 1].goal > 0);
}

/* A stored chain opens only with the count that it was made with. */
Test(search, a_vapour_of_molecules_has_half_of_them)
{
    cr_expect(phases[LIQUID].composition.total == 256 && phases[VAPOUR].composition.total == 128);
    cr_expect(phases[VAPOUR].composition.count[0] == 128);
}
