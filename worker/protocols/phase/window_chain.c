#include "worker/protocols/phase/window_chain.h"

#include "common/job/seed.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

/* Of Metropolis moves. */
enum { SWEEPS_A_SAMPLE = 4, SWEEPS_AN_INSPECTION = 256 };

/* Room in a stream's number for all chains of a window. */
enum { MOST_CHAINS = 2048 };

/* In the box length, for the pressure. It leaves a bias of 10^-4 in βp/ρ. */
static const double virtual_scaling = 5e-4;

static struct stream stream_of(const struct phase *phase, const struct phase_path *path,
                               long number, long replica)
{
    uint64_t which = 1 + MOST_PHASES * (uint64_t)path->epoch + phase->number;
    return (struct stream){seed_of_part(phase->job->seed, which), number * MOST_CHAINS + replica};
}

struct window_chain *window_chain_open(const struct phase *phase, const struct phase_path *path,
                                       long number, long replica, const struct kernel *kernel)
{
    struct window_chain *chain = allocate(1, sizeof *chain);

    chain->phase = phase;
    chain->path = path;
    chain->number = number;
    setting_init(&chain->setting, phase, path->windows[number]);
    /* The path of a liquid is too hot for bound pairs where it is thin. */
    chain->setting.state.is_thin_vapour =
        state_is_thin_at(&chain->setting.state, phase_density(phase, &path->windows[END]));
    sampler_init(&chain->sampler, &chain->setting.state, kernel,
                 stream_of(phase, path, number, replica));
    return chain;
}

void window_chain_close(struct window_chain *chain)
{
    if (!chain)
        return;
    for (int way = 0; way < WAYS; way++)
        if (chain->neighbours[way]) {
            image_free(&chain->neighbours[way]->image);
            setting_free(&chain->neighbours[way]->setting);
            free(chain->neighbours[way]);
        }
    sampler_free(&chain->sampler);
    setting_free(&chain->setting);

    free(chain);
}

static void forget(struct window_chain *chain)
{
    chain->signs = (struct signs){NAN, NAN, NAN};
    chain->warming = 0;
    sampler_remember_places(&chain->sampler);
}

void window_chain_start(struct window_chain *chain)
{
    sampler_start(&chain->sampler, chain->phase->kind->start);
    forget(chain);
}

void window_chain_renew(struct window_chain *chain)
{
    sampler_retune(&chain->sampler);
    forget(chain);
}

static struct neighbour *neighbour_of(struct window_chain *chain, enum way way)
{
    static const int steps[WAYS] = {[INWARD] = -1, [OUTWARD] = 1};
    struct neighbour *neighbour = chain->neighbours[way];
    if (!neighbour) {
        struct phase_window window = chain->path->windows[chain->number + steps[way]];
        neighbour = chain->neighbours[way] = allocate(1, sizeof *neighbour);
        setting_init(&neighbour->setting, chain->phase, window);
        image_init(&neighbour->image, &neighbour->setting.state, chain->sampler.kernel);
        double factor = window.spread / chain->setting.window.spread;
        neighbour->map =
            factor == 1 ? (struct map){.kind = &identity_map} : map_of_displacements(factor);
    }
    return neighbour;
}

void window_chain_take_over(struct window_chain *chain, struct window_chain *from)
{
    double factor = chain->setting.window.spread / from->setting.window.spread;
    struct neighbour *here = neighbour_of(from, OUTWARD);
    /* Even with a factor of 1, the map puts a crystal's centre of mass where its springs want it.
     */
    struct map map = chain->phase->sites ? map_of_displacements(factor) : here->map;
    image_map(&here->image, &from->sampler.system, &map, FORWARD);
    sampler_take_over(&chain->sampler, &from->sampler, here->image.system.configuration, factor);
    forget(chain);
}

void window_chain_fields(const struct record *record, struct window_chain *chain)
{
    struct sampler *sampler = &chain->sampler;
    sampler_fields(record, sampler);
    record_integer(record, "warming", &chain->warming);
    signs_fields(record, &chain->signs);
    if (sampler->system.configuration.cell.length == chain->setting.window.box_length)
        return;
    system_resize(&sampler->system, chain->setting.window.box_length);
    sampler->stale = true;
}

/* A reference needs no chain: each of its configurations is drawn anew. */
static void draw(struct window_chain *chain)
{
    enum { TO_DRAW_A_PARTICLE = 200 };
    struct sampler *sampler = &chain->sampler;

    struct stream stream = sampler->stream;
    stream.seed += (uint64_t)++sampler->sweeps * 0xD1B54A32D192ED03;
    chain->phase->kind->start(sampler->system.configuration, &sampler->state, stream);
    chain->operations += chain->phase->composition.total * TO_DRAW_A_PARTICLE;
    system_moved(&sampler->system);
}

bool window_chain_sweep(struct window_chain *chain, bool tuning)
{
    struct sampler *sampler = &chain->sampler;
    if (chain->setting.window.is_reference) {
        draw(chain);
        return true;
    }
    for (struct piece piece = {0}; !piece.ends_sweep; chain->operations += piece.operations)
        piece = sampler_advance(sampler, tuning);
    long since = sampler->sweeps - sampler->earlier_sweep;
    if (since % state_sweeps(&sampler->state, SWEEPS_AN_INSPECTION) == 0 &&
        chain->phase->kind->inspect(chain->phase, sampler, &chain->signs))
        sampler_remember_places(&chain->sampler);
    long given = chain->phase->job->sampling.sweeps_between_samples;
    return sampler->sweeps %
               (given == AUTOMATIC ? state_sweeps(&sampler->state, SWEEPS_A_SAMPLE) : given) ==
           0;
}

bool window_chain_has_overlaps(struct window_chain *chain)
{
    return system_has_overlaps(&chain->sampler.system);
}

static double energy_of(struct system *system)
{
    return system_energy(system) - system_term_energy(system, TERM_SPRINGS) +
           state_box_energy(system->state, system->configuration.cell.length);
}

double window_chain_energy(struct window_chain *chain)
{
    return energy_of(&chain->sampler.system);
}

double window_chain_work(struct window_chain *chain, enum way way)
{
    struct neighbour *neighbour = neighbour_of(chain, way);
    struct system *system = &chain->sampler.system;
    chain->operations += image_work_operations(&neighbour->image, system, &neighbour->map);
    return image_work(&neighbour->image, system, &neighbour->map, FORWARD);
}

/* 1 - (V/N) dU/dV. Where the potential jumps at the cut-off, the virial would miss the pairs that
 * cross it, which in a crystal are far from their mean number. */
static double compression(struct window_chain *chain)
{
    const struct state *state = &chain->setting.state;
    if (!state->tail.jump)
        return 1 + system_totals(&chain->sampler.system).virial / (3.0 * state->mobile.total) +
               state_box_energy(state, state->cell.length) / state->mobile.total;
    struct system *aside = &neighbour_of(chain, ASIDE)->image.system;
    double change = 0;
    system_place(aside, chain->sampler.system.configuration);
    for (int sign = -1; sign <= 1; sign += 2) {
        system_resize(aside, state->cell.length * exp(sign * virtual_scaling));
        change += sign * energy_of(aside);
        chain->operations += system_energy_operations(aside);
    }
    return 1 - change / (6 * virtual_scaling * state->mobile.total);
}

static void add_weight(double *columns, double excess_work)
{
    double weight = 1 / (1 + exp(fmin(excess_work, 700)));
    columns[0] += weight;
    columns[1] += weight * weight;
    columns[2] += weight * weight * weight;
}

void window_chain_measure(struct window_chain *chain, struct sums *sums)
{
    const struct phase_path *path = chain->path;
    const struct phase_window *own = &path->windows[chain->number];
    enum { TO_SEE_A_PARTICLE = 40 };
    double *row = blocks_next(&sums->blocks);
    chain->operations += chain->phase->composition.total * TO_SEE_A_PARTICLE;
    if (chain->number > END)
        add_weight(row + INWARD_WEIGHT, window_chain_work(chain, INWARD) - own[-1].offset);
    if (own->is_reference)
        return;
    if (chain->number >= END && path_is_placed(path))
        add_weight(row + OUTWARD_WEIGHT, window_chain_work(chain, OUTWARD) + own->offset);
    if (chain->number <= END)
        row[COMPRESSION] += compression(chain);
    row[ENERGY_A_PARTICLE] += window_chain_energy(chain) / chain->phase->composition.total;
    chain->phase->kind->mark(chain->phase, &chain->sampler.system, row + FIRST_MARK);
    sums->signs = chain->signs;
}
