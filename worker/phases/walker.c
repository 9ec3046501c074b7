#include "worker/phases/walker.h"

#include "common/job/seed.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

/* Of Metropolis moves. */
enum { SWEEPS_A_SAMPLE = 4, SWEEPS_AN_INSPECTION = 256 };

/* Room in a stream's number for all chains of a station. */
enum { MOST_CHAINS = 2048 };

/* In the box length, for the pressure. It leaves a bias of 10^-4 in βp/ρ. */
static const double virtual_scaling = 5e-4;

static struct stream stream_of(const struct phase *phase, const struct route *route, long number,
                               long chain)
{
    uint64_t which = 1 + MOST_PHASES * (uint64_t)route->epoch + phase->number;
    return (struct stream){seed_of_part(phase->job->seed, which), number * MOST_CHAINS + chain};
}

struct walker *walker_open(const struct phase *phase, const struct route *route, long number,
                           long chain, const struct kernel *kernel)
{
    struct walker *walker = allocate(1, sizeof *walker);
    uint32_t count = phase->composition.total;
    walker->phase = phase;
    walker->route = route;
    walker->number = number;
    walker->earlier = allocate(count, sizeof *walker->earlier);
    setting_init(&walker->setting, phase, route->stations[number]);
    /* The path of a liquid is too hot for bound pairs where it is thin. */
    walker->setting.state.is_thin_vapour =
        state_is_thin_at(&walker->setting.state, phase_density(phase, &route->stations[END]));
    sampler_init(&walker->sampler, &walker->setting.state, kernel,
                 stream_of(phase, route, number, chain));
    return walker;
}

void walker_close(struct walker *walker)
{
    if (!walker)
        return;
    for (int way = 0; way < WAYS; way++)
        if (walker->neighbours[way]) {
            image_free(&walker->neighbours[way]->image);
            setting_free(&walker->neighbours[way]->setting);
            free(walker->neighbours[way]);
        }
    sampler_free(&walker->sampler);
    setting_free(&walker->setting);

    free(walker->earlier);
    free(walker);
}

static void remember_places(struct walker *walker)
{
    memcpy(walker->earlier, walker->sampler.system.configuration.points,
           walker->phase->composition.total * sizeof *walker->earlier);
    walker->earlier_sweep = walker->sampler.sweeps;
}

static void forget(struct walker *walker)
{
    walker->signs = (struct signs){NAN, NAN, NAN};
    walker->warming = 0;
    remember_places(walker);
}

void walker_start(struct walker *walker)
{
    sampler_start(&walker->sampler, walker->phase->kind->start);
    forget(walker);
}

void walker_renew(struct walker *walker)
{
    sampler_retune(&walker->sampler);
    forget(walker);
}

static struct neighbour *neighbour_of(struct walker *walker, enum way way)
{
    static const int steps[WAYS] = {[INWARD] = -1, [OUTWARD] = 1};
    struct neighbour *neighbour = walker->neighbours[way];
    if (!neighbour) {
        struct station station = walker->route->stations[walker->number + steps[way]];
        neighbour = walker->neighbours[way] = allocate(1, sizeof *neighbour);
        setting_init(&neighbour->setting, walker->phase, station);
        image_init(&neighbour->image, &neighbour->setting.state, walker->sampler.kernel);
        double factor = station.spread / walker->setting.station.spread;
        neighbour->map =
            factor == 1 ? (struct map){.kind = &identity_map} : map_of_displacements(factor);
    }
    return neighbour;
}

void walker_take_over(struct walker *walker, struct walker *from)
{
    double factor = walker->setting.station.spread / from->setting.station.spread;
    struct neighbour *here = neighbour_of(from, OUTWARD);
    /* Even with a factor of 1, the map puts a crystal's centre of mass where its springs want it.
     */
    struct map map = walker->phase->sites ? map_of_displacements(factor) : here->map;
    image_map(&here->image, &from->sampler.system, &map, FORWARD);
    sampler_take_over(&walker->sampler, &from->sampler, here->image.system.configuration, factor);
    forget(walker);
}

void walker_fields(const struct record *record, struct walker *walker)
{
    struct sampler *sampler = &walker->sampler;
    sampler_fields(record, sampler);
    record_integer(record, "warming", &walker->warming);
    signs_fields(record, &walker->signs);
    record_array(record, "earlier", ELEMENT_UINT32, walker->earlier,
                 3 * (size_t)walker->phase->composition.total);
    record_integer(record, "earlier_sweep", &walker->earlier_sweep);
    if (sampler->system.configuration.cell.length == walker->setting.station.box_length)
        return;
    system_resize(&sampler->system, walker->setting.station.box_length);
    sampler->stale = true;
}

/* A reference needs no chain: each of its configurations is drawn anew. */
static void draw(struct walker *walker)
{
    enum { TO_DRAW_A_PARTICLE = 200 };
    struct sampler *sampler = &walker->sampler;

    struct stream stream = sampler->stream;
    stream.seed += (uint64_t)++sampler->sweeps * 0xD1B54A32D192ED03;
    walker->phase->kind->start(sampler->system.configuration, &sampler->state, stream);
    walker->operations += walker->phase->composition.total * TO_DRAW_A_PARTICLE;
    system_moved(&sampler->system);
}

bool walker_sweep(struct walker *walker, bool tuning)
{
    struct sampler *sampler = &walker->sampler;
    if (walker->setting.station.is_reference) {
        draw(walker);
        return true;
    }
    for (struct piece piece = {0}; !piece.ends_sweep; walker->operations += piece.operations)
        piece = sampler_advance(sampler, tuning);
    long since = sampler->sweeps - walker->earlier_sweep;
    if (since % state_sweeps(&sampler->state, SWEEPS_AN_INSPECTION) == 0 &&
        walker->phase->kind->inspect(walker->phase, sampler, walker->earlier, since,
                                     &walker->signs))
        remember_places(walker);
    long given = walker->phase->job->sampling.sweeps_between_samples;
    return sampler->sweeps %
               (given == AUTOMATIC ? state_sweeps(&sampler->state, SWEEPS_A_SAMPLE) : given) ==
           0;
}

bool walker_has_overlaps(struct walker *walker)
{
    return system_has_overlaps(&walker->sampler.system);
}

static double energy_of(struct system *system)
{
    return system_energy(system) - system_term_energy(system, TERM_SPRINGS) +
           state_box_energy(system->state, system->configuration.cell.length);
}

double walker_energy(struct walker *walker)
{
    return energy_of(&walker->sampler.system);
}

double walker_work(struct walker *walker, enum way way)
{
    struct neighbour *neighbour = neighbour_of(walker, way);
    struct system *system = &walker->sampler.system;
    walker->operations += image_work_operations(&neighbour->image, system, &neighbour->map);
    return image_work(&neighbour->image, system, &neighbour->map, FORWARD);
}

/* 1 - (V/N) dU/dV. Where the potential jumps at the cut-off, the virial would miss the pairs that
 * cross it, which in a crystal are far from their mean number. */
static double compression(struct walker *walker)
{
    const struct state *state = &walker->setting.state;
    if (!state->tail.jump)
        return 1 + system_totals(&walker->sampler.system).virial / (3.0 * state->mobile.total) +
               state_box_energy(state, state->cell.length) / state->mobile.total;
    struct system *aside = &neighbour_of(walker, ASIDE)->image.system;
    double change = 0;
    system_place(aside, walker->sampler.system.configuration);
    for (int sign = -1; sign <= 1; sign += 2) {
        system_resize(aside, state->cell.length * exp(sign * virtual_scaling));
        change += sign * energy_of(aside);
        walker->operations += system_energy_operations(aside);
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

void walker_measure(struct walker *walker, struct sums *sums)
{
    const struct route *route = walker->route;
    const struct station *own = &route->stations[walker->number];
    enum { TO_SEE_A_PARTICLE = 40 };
    double *row = blocks_next(&sums->blocks);
    walker->operations += walker->phase->composition.total * TO_SEE_A_PARTICLE;
    if (walker->number > END)
        add_weight(row + INWARD_WEIGHT, walker_work(walker, INWARD) - own[-1].offset);
    if (own->is_reference)
        return;
    if (walker->number >= END && route_is_laid(route))
        add_weight(row + OUTWARD_WEIGHT, walker_work(walker, OUTWARD) + own->offset);
    if (walker->number <= END)
        row[COMPRESSION] += compression(walker);
    row[ENERGY_A_PARTICLE] += walker_energy(walker) / walker->phase->composition.total;
    walker->phase->kind->mark(walker->phase, &walker->sampler.system, row + FIRST_MARK);
    sums->signs = walker->signs;
}
