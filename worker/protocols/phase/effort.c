#include "worker/protocols/phase/effort.h"

#include "common/job/sweep_cost.h"
#include "common/memory.h"
#include "worker/protocols/phase/diagnostics.h"

#include <stdlib.h>

enum { FIRST_SAMPLES = 128, FIRST_SAMPLES_OF_END = 192, NEIGHBOURS = 2 };

/* Of the work on a path: the most that its end gets for the sake of the pressure; and where the end
 * is searched for, the least that it and each side get. */
static const double most_for_pressure = 1, most_for_crystals_pressure = 0.1;
static const double least_for_end = 0.15, least_for_side = 0.04;

/* Aiming a little past the target saves a string of ever smaller rounds. */
static const double overshoot = 1.04, most_growth = 3;

double effort_of_a_sample(const struct path_estimate *estimate, long window)
{
    const struct system_spec *system = &estimate->phase->job->system;
    const struct finding *finding = &estimate->findings[window];
    if (finding->samples)
        return finding->operations / (double)finding->samples;
    double share = estimate->phase->composition.total / (double)system->fluid.particles;
    return (system->fluid.molecular ? 1 : 4) * share * share * OPERATIONS_A_SECOND *
           seconds_a_sweep(system);
}

static void raise_goal(struct phase_path *path, const struct phase *phase, long window,
                       double samples)
{
    long chains = phase_chains(phase, window), *goal = &path->windows[window].goal;
    double rounded = (double)chains * ceil(fmin(samples, MAX_SAMPLES) / (double)chains);
    *goal = rounded > (double)*goal ? (long)rounded : *goal;
}

static double most_samples(const struct phase *phase)
{
    const struct limits *limits = &phase->job->limits;
    return limits->has_samples ? fmax(limits->samples[FORWARD], limits->samples[REVERSE])
                               : MAX_SAMPLES;
}

void effort_begin(struct phase_path *path, const struct phase *phase, bool searching)
{
    /* The search needs no more of a path than its pilot runs have told. */
    for (long s = path->first; s < (searching ? END + 1 : path->count); s++) {
        double first = s == END && !searching ? FIRST_SAMPLES_OF_END : FIRST_SAMPLES;
        raise_goal(path, phase, s, searching ? first : fmin(first, most_samples(phase)));
    }
}

/* A window whose few samples happen to agree would get no more, and its error would stay too
 * small. So it is taken together with its neighbours. */
static double variance_of_a_sample(const struct path_estimate *estimate, const double *gap_variance,
                                   long window)
{
    long last = estimate->path->count - 1, reach = window > END && window < last ? NEIGHBOURS : 0;
    double sum = 0, count = 0;
    for (long s = window - reach; s <= window + reach; s++)
        if (s == window || (s > END && s < last)) {
            sum += gap_variance[s] * (double)estimate->findings[s].samples;
            count++;
        }
    return isfinite(sum) ? sum / count : 0;
}

/* The variance is least when each window's work goes as the root of its variance times its work.
 * Sets those roots, and returns their sum. Then the end and its sides get more, for their own
 * figures. */
static double find_claims(const struct path_estimate *estimate, const double *gap_variance,
                          double *claims)
{
    const struct phase_path *path = estimate->path;
    double sum = 0;
    for (long s = path->first; s < path->count; s++)
        sum += claims[s] =
            sqrt(variance_of_a_sample(estimate, gap_variance, s) * effort_of_a_sample(estimate, s));
    const struct finding *end = &estimate->findings[END];
    double for_pressure = sqrt(finding_column(end, COMPRESSION).variance * end->operations);
    double most = estimate->phase->sites ? most_for_crystals_pressure : most_for_pressure;
    claims[END] =
        fmax(claims[END], path->first < END ? least_for_end * sum : fmin(for_pressure, most * sum));
    for (long s = path->first; s < END; s++)
        claims[s] = fmax(claims[s], least_for_side * sum);
    return sum;
}

static double wanted_samples(const struct path_estimate *estimate, long window, double operations,
                             bool doubtful)
{
    double samples = (double)estimate->findings[window].samples;
    double wanted = fmax(samples, operations / effort_of_a_sample(estimate, window));
    if (window_is_short(estimate, window) || doubtful)
        wanted = fmax(wanted, 1.5 * samples);
    /* The search may have taken more than the job asks for. */
    return fmax(samples, fmin(wanted, most_samples(estimate->phase)));
}

double effort_aim(struct phase_path *paths, const struct path_estimate *estimates,
                  const struct solution *solution, double error, bool doubtful,
                  double most_operations)
{
    int count = estimates->phase->job->system.whole.count;
    double *wanted[MOST_PHASES], sum = 0, done = 0, left = 0;
    for (int p = 0; p < count; p++) {
        wanted[p] = allocate(paths[p].count, sizeof(double));
        sum += find_claims(&estimates[p], solution->gap_variance[p], wanted[p]);
    }
    /* The smoothed variances may promise what the true ones have not kept. */
    double scale = overshoot * sum / (error * error), miss = pow(solution->error.gap / error, 2);
    for (int p = 0; p < count; p++)
        for (long s = paths[p].first; s < paths[p].count; s++) {
            const struct finding *finding = &estimates[p].findings[s];
            double operations = error ? scale * wanted[p][s] : INFINITY;
            if (miss > 1 && miss < 1.2)
                operations = fmax(operations, overshoot * miss * finding->operations);
            wanted[p][s] = wanted_samples(&estimates[p], s, operations, doubtful);
            done += finding->operations;
            left +=
                (wanted[p][s] - (double)finding->samples) * effort_of_a_sample(&estimates[p], s);
        }
    double share = fmin(1, fmin(most_operations, (most_growth - 1) * done) / left);
    for (int p = 0; p < count; p++) {
        for (long s = paths[p].first; s < paths[p].count; s++) {
            double samples = (double)estimates[p].findings[s].samples;
            raise_goal(&paths[p], estimates[p].phase, s,
                       samples + share * (wanted[p][s] - samples));
        }
        free(wanted[p]);
    }
    return left;
}
