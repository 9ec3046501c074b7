#include "worker/measure/ensemble.h"

#include "common/memory.h"
#include "worker/measure/measure.h"

#include <stdlib.h>

void ensemble_init(struct ensemble *ensemble, const struct pass *pass, const struct change *change,
                   enum direction direction, long chains)
{
    *ensemble = (struct ensemble){.state = &change->state[direction],
                                  .chains = chains,
                                  .tallies = allocate(chains, sizeof(struct tally))};
    for (long chain = 0; chain < chains; chain++)
        tally_init(&ensemble->tallies[chain], pass, change, direction, pass_histograms(pass));
}

void ensemble_pool(struct ensemble *ensemble)
{
    for (long chain = 0; chain < ensemble->chains; chain++) {
        const struct tally *tally = &ensemble->tallies[chain];
        panel_add_chain(&ensemble->observables, &tally->observables);
        ensemble->samples += tally->samples;
        ensemble->operations += tally->operations;
        ensemble->sweep_operations = fmax(ensemble->sweep_operations, tally->sweep_operations);
    }
    /* With its weight for its size, a row's mean and its error are those of a weighted average. */
    const struct panel *rows = &ensemble->observables;
    for (size_t row = 0; row < rows->layout.rows; row++)
        ((double *)rows->layout.size)[row] += rows->sum[row * rows->width + EXCESS_WEIGHT];
}

void ensemble_free(struct ensemble *ensemble)
{
    for (long chain = 0; chain < ensemble->chains; chain++)
        tally_free(&ensemble->tallies[chain]);
    free(ensemble->tallies);
    panel_free(&ensemble->observables);
}

struct summary ensemble_mean(const struct ensemble *ensemble, enum observable observable)
{
    double *sums = panel_column(&ensemble->observables, observable);
    struct summary summary = series_summarise(&ensemble->observables.layout, sums);
    free(sums);
    return summary_by_student(summary, &ensemble->observables.layout);
}

struct stationarity ensemble_stationarity(const struct ensemble *ensemble,
                                          enum observable observable)
{
    double *sums = panel_column(&ensemble->observables, observable);
    struct stationarity stationarity = series_stationarity(&ensemble->observables.layout, sums);
    free(sums);
    return stationarity;
}

struct summary ensemble_volume(const struct ensemble *ensemble)
{
    double start = cubed(ensemble->state->cell.length);
    struct summary expansion =
        ensemble->state->pressure ? ensemble_mean(ensemble, EXPANSION) : (struct summary){0};
    return (struct summary){.mean = start * (1 + expansion.mean),
                            .variance = start * start * expansion.variance};
}

struct summary ensemble_density(const struct ensemble *ensemble)
{
    struct summary volume = ensemble_volume(ensemble);
    double open = volume.mean - sphere_volume(ensemble->state->field->cavity_radius);
    double density = state_particles(ensemble->state) / open;
    return (struct summary){.mean = density, .variance = pow(density / open, 2) * volume.variance};
}

double ensemble_acceptance(const struct ensemble *ensemble, enum move_type move)
{
    struct attempts all = {0};
    for (long chain = 0; chain < ensemble->chains; chain++) {
        all.tried += ensemble->tallies[chain].attempts[move].tried;
        all.accepted += ensemble->tallies[chain].attempts[move].accepted;
    }
    return all.tried ? all.accepted / all.tried : NAN;
}

double ensemble_step(const struct ensemble *ensemble)
{
    double sweeps = 0, sum = 0;
    for (long chain = 0; chain < ensemble->chains; chain++) {
        sweeps += (double)ensemble->tallies[chain].sweeps;
        sum += ensemble->tallies[chain].step * (double)ensemble->tallies[chain].sweeps;
    }
    return sum / sweeps;
}

double ensemble_map_operations(const struct ensemble *ensemble, size_t map)
{
    double operations = 0;
    for (long chain = 0; chain < ensemble->chains; chain++)
        operations += ensemble->tallies[chain].map_operations[map];
    return ensemble->samples ? operations / (double)ensemble->samples : 0;
}

bool ensemble_has_overlaps(const struct ensemble *ensemble)
{
    for (long chain = 0; chain < ensemble->chains; chain++)
        if (ensemble->tallies[chain].overlaps)
            return true;
    return false;
}
