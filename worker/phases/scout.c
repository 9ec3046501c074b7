#include "worker/phases/scout.h"

#include "worker/estimate/width.h"
#include "worker/estimate/work.h"

/* A station lets some samples pass, and then takes the work inward. That tells how long the last
 * step was, and so where the next station is to be. Then it takes the work to that. */
enum {
    FIRST_INWARD = 8,
    FIRST_OUTWARD = FIRST_INWARD + SCOUTED_SAMPLES,
    ALL = FIRST_OUTWARD + SCOUTED_SAMPLES
};

/* So few samples give a width to a third at best, so a stride follows it only in part. */
static const double stride_gain = 0.35, most_growth = 1.3, most_shrinking = 0.65;
static const double widest_step = 4.5, shortest_stride = 1e-9;

struct step_guess {
    double delta_f, width;
};

static struct step_guess guess_step(const double *inward, const double *outward)
{
    size_t rows = SCOUTED_SAMPLES;
    struct layout layout = {rows, 1, &rows, NULL};
    struct estimate estimate =
        estimate_from_work((struct work[]){{layout, inward, false}, {layout, outward, false}});
    return (struct step_guess){estimate.delta_f, width_from_overlap(estimate.overlap)};
}

/* False if it was too long. */
static bool adopt_last_step(struct route *route)
{
    struct scouting *scouting = &route->scouting;
    if (scouting->station == END)
        return true;
    struct step_guess step = guess_step(scouting->inward, scouting->outward);
    route->stations[scouting->station - 1].offset = step.delta_f;
    scouting->stride *=
        step.width > widest_step
            ? 0.5
            : fmax(most_shrinking,
                   fmin(most_growth, pow(route->step_width / step.width, stride_gain)));
    return step.width <= widest_step;
}

/* Adds the reference, if one step reaches it. */
static bool reach_reference(struct route *route, const struct walker *walker)
{
    const struct phase *phase = walker->phase;
    const struct scouting *scouting = &route->scouting;
    struct station last = route->stations[scouting->station],
                   reference = phase->kind->reference(phase, &last);
    reference.is_reference = true;
    reference.flows = false;
    double inward[SCOUTED_SAMPLES], outward[SCOUTED_SAMPLES], least = INFINITY, most = -INFINITY;
    for (int i = 0; i < SCOUTED_SAMPLES; i++) {
        outward[i] =
            (reference.stiffness - last.stiffness) / 2 * scouting->squares[i] - scouting->energy[i];
        least = fmin(least, outward[i]);
        most = fmax(most, outward[i]);
    }
    if (most - least > 3 * widest_step)
        return false;
    route_add(route, reference);
    struct walker *drawn =
        walker_open(phase, route, scouting->station + 1, 1, walker->sampler.kernel);
    for (int i = 0; i < SCOUTED_SAMPLES && walker_sweep(drawn, false); i++)
        inward[i] = walker_work(drawn, INWARD);
    walker_close(drawn);
    struct step_guess step = guess_step(inward, outward);
    route->stations[scouting->station].offset = step.delta_f;
    route->count -= !(step.width <= route->step_width);
    return route_is_laid(route);
}

static void add_next(struct route *route, const struct phase *phase)
{
    route_add(route, phase_choose_moves(phase, phase->kind->next(phase, route, &route->scouting)));
}

static enum scout_news look_ahead(struct route *route, const struct walker *walker)
{
    const struct phase *phase = walker->phase;
    struct scouting *scouting = &route->scouting;
    double squares = 0;
    for (int i = 0; i < SCOUTED_SAMPLES; i++)
        squares += scouting->squares[i] / SCOUTED_SAMPLES;
    route->stations[scouting->station].mean_square =
        squares / fmax(1, phase->composition.total - 1.0);
    bool adopted = adopt_last_step(route);
    if (route->count == MOST_STATIONS || (!adopted && scouting->stride < shortest_stride))
        return SCOUT_IS_LOST;
    if (!adopted) {
        route->epoch++;
        route->count = scouting->station--;
        add_next(route, phase);
        return SCOUT_TURNED_BACK;
    }
    if (reach_reference(route, walker))
        return SCOUT_HAS_LEFT;
    add_next(route, phase);
    return SCOUT_GOES_ON;
}

enum scout_news scout_take(struct route *route, struct walker *walker)
{
    struct scouting *scouting = &route->scouting;
    long sample = scouting->samples++;
    enum scout_news news = scouting->samples == ALL ? SCOUT_HAS_LEFT : SCOUT_GOES_ON;
    if (sample >= FIRST_OUTWARD) {
        scouting->outward[(sample - FIRST_OUTWARD) % SCOUTED_SAMPLES] =
            walker_work(walker, OUTWARD);
    } else if (sample >= FIRST_INWARD) {
        scouting->inward[sample - FIRST_INWARD] =
            scouting->station > END ? walker_work(walker, INWARD) : 0;
        scouting->energy[sample - FIRST_INWARD] = walker_energy(walker);
        scouting->squares[sample - FIRST_INWARD] =
            phase_squares(walker->phase, walker->sampler.system.configuration);
    }
    if (scouting->samples == FIRST_OUTWARD)
        news = look_ahead(route, walker);
    if (news == SCOUT_HAS_LEFT) {
        scouting->station++;
        scouting->samples = 0;
    }
    return news;
}
