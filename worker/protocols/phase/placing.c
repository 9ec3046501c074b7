#include "worker/protocols/phase/placing.h"

#include "worker/estimate/width.h"
#include "worker/estimate/work.h"

/* A window lets some samples pass, and then takes the work inward. That tells how long the last
 * step was, and so where the next window is to be. Then it takes the work to that. */
enum {
    FIRST_INWARD = 8,
    FIRST_OUTWARD = FIRST_INWARD + PILOT_SAMPLES,
    ALL = FIRST_OUTWARD + PILOT_SAMPLES
};

/* So few samples give a width to a third at best, so a stride follows it only in part. */
static const double stride_gain = 0.35, most_growth = 1.3, most_shrinking = 0.65;
static const double widest_step = 4.5, shortest_stride = 1e-9;

struct step_guess {
    double delta_f, width;
};

static struct step_guess guess_step(const double *inward, const double *outward)
{
    size_t rows = PILOT_SAMPLES;
    struct layout layout = {rows, 1, &rows, NULL};
    struct estimate estimate =
        estimate_from_work((struct work[]){{layout, inward, false}, {layout, outward, false}});
    return (struct step_guess){estimate.delta_f, width_from_overlap(estimate.overlap)};
}

/* False if it was too long. */
static bool adopt_last_step(struct phase_path *path)
{
    struct pilot_run *pilot = &path->pilot;
    if (pilot->window == END)
        return true;
    struct step_guess step = guess_step(pilot->inward, pilot->outward);
    path->windows[pilot->window - 1].offset = step.delta_f;
    pilot->stride *= step.width > widest_step
                         ? 0.5
                         : fmax(most_shrinking,
                                fmin(most_growth, pow(path->step_width / step.width, stride_gain)));
    return step.width <= widest_step;
}

/* Adds the reference, if one step reaches it. */
static bool reach_reference(struct phase_path *path, const struct window_chain *chain)
{
    const struct phase *phase = chain->phase;
    const struct pilot_run *pilot = &path->pilot;
    struct phase_window last = path->windows[pilot->window],
                        reference = phase->kind->reference(phase, &last);
    reference.is_reference = true;
    reference.uses_dynamics = false;
    double inward[PILOT_SAMPLES], outward[PILOT_SAMPLES], least = INFINITY, most = -INFINITY;
    for (int i = 0; i < PILOT_SAMPLES; i++) {
        outward[i] =
            (reference.stiffness - last.stiffness) / 2 * pilot->squares[i] - pilot->energy[i];
        least = fmin(least, outward[i]);
        most = fmax(most, outward[i]);
    }
    if (most - least > 3 * widest_step)
        return false;
    path_add(path, reference);
    struct window_chain *drawn =
        window_chain_open(phase, path, pilot->window + 1, 1, chain->sampler.kernel);
    for (int i = 0; i < PILOT_SAMPLES && window_chain_sweep(drawn, false); i++)
        inward[i] = window_chain_work(drawn, INWARD);
    window_chain_close(drawn);
    struct step_guess step = guess_step(inward, outward);
    path->windows[pilot->window].offset = step.delta_f;
    path->count -= !(step.width <= path->step_width);
    return path_is_placed(path);
}

static void add_next(struct phase_path *path, const struct phase *phase)
{
    path_add(path, phase_choose_moves(phase, phase->kind->next(phase, path, &path->pilot)));
}

static enum pilot_news place_next(struct phase_path *path, const struct window_chain *chain)
{
    const struct phase *phase = chain->phase;
    struct pilot_run *pilot = &path->pilot;
    double squares = 0;
    for (int i = 0; i < PILOT_SAMPLES; i++)
        squares += pilot->squares[i] / PILOT_SAMPLES;
    path->windows[pilot->window].mean_square = squares / fmax(1, phase->composition.total - 1.0);
    bool adopted = adopt_last_step(path);
    if (path->count == MOST_WINDOWS || (!adopted && pilot->stride < shortest_stride))
        return PILOT_IS_LOST;
    if (!adopted) {
        path->epoch++;
        path->count = pilot->window--;
        add_next(path, phase);
        return PILOT_TURNED_BACK;
    }
    if (reach_reference(path, chain))
        return PILOT_HAS_LEFT;
    add_next(path, phase);
    return PILOT_GOES_ON;
}

enum pilot_news placing_take(struct phase_path *path, struct window_chain *chain)
{
    struct pilot_run *pilot = &path->pilot;
    long sample = pilot->samples++;
    enum pilot_news news = pilot->samples == ALL ? PILOT_HAS_LEFT : PILOT_GOES_ON;
    if (sample >= FIRST_OUTWARD) {
        pilot->outward[(sample - FIRST_OUTWARD) % PILOT_SAMPLES] =
            window_chain_work(chain, OUTWARD);
    } else if (sample >= FIRST_INWARD) {
        pilot->inward[sample - FIRST_INWARD] =
            pilot->window > END ? window_chain_work(chain, INWARD) : 0;
        pilot->energy[sample - FIRST_INWARD] = window_chain_energy(chain);
        pilot->squares[sample - FIRST_INWARD] =
            phase_squares(chain->phase, chain->sampler.system.configuration);
    }
    if (pilot->samples == FIRST_OUTWARD)
        news = place_next(path, chain);
    if (news == PILOT_HAS_LEFT) {
        pilot->window++;
        pilot->samples = 0;
    }
    return news;
}
