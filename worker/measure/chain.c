#include "worker/measure/chain.h"

#include "common/memory.h"
#include "worker/measure/observe.h"

#include <stdlib.h>
#include <string.h>

/* A short run needs frequent observations to show a drift. In a long one they would only cost. */
enum { SHORT_RUN_SWEEPS = 4096, OBSERVE_SHORT_RUN_EVERY = 8, OBSERVE_LONG_RUN_EVERY = 64 };

void chain_init(struct chain *chain, const struct change *change, const struct pass *pass,
                const struct kernel *kernel, enum direction direction, struct stream stream)
{
    *chain = (struct chain){
        .pass = pass,
        .observer = {change, direction, .sampler = &chain->sampler, .tally = &chain->tally},
    };
    struct observer *observer = &chain->observer;
    struct state state = pass->measure->sampled_state(&change->state[direction]);
    for (size_t m = 0; m < pass->map_count; m++) {
        observer->maps[m] = map_build(&pass->maps[m], change);
        state.least_box = fmax(state.least_box, 2 * observer->maps[m].reach);
    }
    sampler_init(&chain->sampler, &state, kernel, stream);
    tally_init(&chain->tally, pass, change, direction, pass_histograms(pass));
    observer->seen.count = change->state->mobile.total;
    observer->seen.positions = allocate(observer->seen.count, sizeof(struct vector));
    if (pass->measure->open)
        pass->measure->open(observer);
}

void chain_free(struct chain *chain)
{
    struct observer *observer = &chain->observer;
    if (chain->pass->measure->close)
        chain->pass->measure->close(observer);
    for (size_t m = 0; m < chain->pass->map_count; m++) {
        map_free(&observer->maps[m]);
        buffer_free(&observer->work[m]);
    }
    if (observer->image)
        image_free(observer->image);
    free(observer->image);
    free(observer->seen.positions);
    buffer_free(&chain->radii);
    configurations_free(&chain->configurations);
    tally_free(&chain->tally);

    sampler_free(&chain->sampler);
}

static void track_mobility(struct chain *chain)
{
    struct sampler *sampler = &chain->sampler;
    if (sampler->sweeps % MOBILITY_SWEEPS != RELAXATION_SWEEPS)
        return;
    if (sampler->sweeps > MOBILITY_SWEEPS) {
        /* A short memory calms the noise, and still shows a chain that freezes late. */
        double *mobility = &chain->tally.mobility;
        double latest = sampler_mobility(sampler);
        *mobility = isnan(*mobility) ? latest : 0.7 * *mobility + 0.3 * latest;
    }
    sampler_remember_places(sampler);
}

/* The number of the sweep in hand, counted from the end of tuning. */
static long measured_sweep(const struct chain *chain)
{
    return chain->tally.sweeps + 1 - chain->pass->tuning_sweeps;
}

/* Returns whether the sweep is complete. */
static bool move_on(struct chain *chain)
{
    struct tally *tally = &chain->tally;
    struct sampler *sampler = &chain->sampler;
    bool tuning = measured_sweep(chain) <= 0;
    struct piece piece = sampler_advance(sampler, tuning);
    tally->operations += piece.operations;
    if (!tuning) {
        tally->attempts[piece.move].tried += piece.attempts.tried;
        tally->attempts[piece.move].accepted += piece.attempts.accepted;
    }
    if (!piece.ends_sweep)
        return false;
    tally->sweep_operations = sampler_sweep_operations(sampler);
    tally->step = sampler->step;
    track_mobility(chain);
    chain->observer_is_ready = false;
    return true;
}

static void sample_map(struct chain *chain, size_t map)
{
    struct observer *observer = &chain->observer;
    if (!chain->observer_is_ready && chain->pass->measure->prepare)
        chain->pass->measure->prepare(observer);
    chain->observer_is_ready = true;
    double operations = chain->pass->measure->sample(observer, map);
    chain->tally.map_operations[map] += operations;
    chain->tally.operations += operations;
}

static void keep_radii(struct chain *chain)
{
    const struct view *seen = &chain->observer.seen;
    observer_see(&chain->observer, (uint64_t)chain->tally.samples);
    for (uint32_t i = 0; i < seen->count; i++) {
        float r = (float)sqrt(length_squared(seen->positions[i]));
        if (r < chain->observer.change->half_box)
            buffer_append(&chain->radii, &r, sizeof r);
    }
}

static void end_sample(struct chain *chain)
{
    if (chain->pass->keeps == KEEP_RADII)
        keep_radii(chain);
    if (chain->pass->keeps == KEEP_CONFIGURATIONS)
        configurations_add(&chain->configurations, chain->sampler.system.configuration,
                           chain->sampler.state.mobile.total);
    chain->tally.samples++;
}

/* Goes on to the next turn that is due, or else ends the sweep. */
static void end_turn(struct chain *chain)
{
    const struct pass *pass = chain->pass;
    struct tally *tally = &chain->tally;
    long sweep = measured_sweep(chain);
    long every = (sweep < SHORT_RUN_SWEEPS ? OBSERVE_SHORT_RUN_EVERY : OBSERVE_LONG_RUN_EVERY) /
                 state_sweep_worth(&chain->sampler.state);
    bool sampled = sweep > 0 && sweep % pass->spacing[chain->observer.direction] == 0;
    if (++tally->turn == TURN_OBSERVE && sweep % every != 1)
        tally->turn++;
    if (tally->turn == TURN_OBSERVE ||
        (sampled && tally->turn < TURN_SAMPLE + (long)pass->map_count))
        return;
    if (sampled)
        end_sample(chain);
    tally->turn = TURN_SWEEP;
    tally->sweeps++;
}

void chain_advance(struct chain *chain)
{
    struct tally *tally = &chain->tally;
    if (tally->turn == TURN_SWEEP && !move_on(chain))
        return;
    if (tally->turn == TURN_OBSERVE)
        tally->operations +=
            observe(&chain->observer, chain->pass->map_count ? chain->observer.maps : NULL);
    if (tally->turn >= TURN_SAMPLE && tally->turn < TURN_SAMPLE + (long)chain->pass->map_count)
        sample_map(chain, tally->turn - TURN_SAMPLE);
    end_turn(chain);
}
