#include "worker/phases/walker.h"

#include "common/job/seed.h"
#include "common/memory.h"
#include "worker/phases/crystal.h"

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
    walker->snapshot.displacements = allocate(phase->sites ? count : 0, sizeof(struct vector));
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
        crossing_close(walker->crossings[way]);
    sampler_free(&walker->sampler);
    setting_free(&walker->setting);
    free(walker->snapshot.displacements);
    free(walker->earlier);
    free(walker);
}

static void remember_places(struct walker *walker)
{
    memcpy(walker->earlier, matter_configuration(&walker->sampler.matter).points,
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

static struct crossing *crossing_of(struct walker *walker, enum way way)
{
    static const int steps[WAYS] = {[INWARD] = -1, [OUTWARD] = 1};
    if (!walker->crossings[way])
        walker->crossings[way] =
            crossing_open(walker->phase, walker->sampler.kernel,
                          walker->route->stations[walker->number + steps[way]]);
    walker->operations += crossing_operations(walker->crossings[way]);
    return walker->crossings[way];
}

void walker_take_over(struct walker *walker, struct walker *from)
{
    const struct station *there = &from->setting.station;
    sampler_take_over(&walker->sampler, &from->sampler,
                      crossing_map(crossing_of(from, OUTWARD), there, &from->snapshot),
                      walker->setting.station.spread / there->spread);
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
    if (matter_box_length(&sampler->matter) == walker->setting.station.box_length)
        return;
    sampler->matter.kind->resize(&sampler->matter, walker->setting.station.box_length);
    sampler->stale = true;
}

static long own_sweeps(const struct walker *walker, long metropolis_sweeps)
{
    return (metropolis_sweeps - 1) / walker->sampler.matter.kind->sweep_worth + 1;
}

static void take_snapshot(struct walker *walker, struct configuration configuration, double energy)
{
    enum { TO_SEE_A_PARTICLE = 40 };
    const struct phase *phase = walker->phase;
    struct snapshot *snapshot = &walker->snapshot;
    snapshot->configuration = configuration;
    snapshot->energy = energy;
    if (phase->sites)
        snapshot->squares = crystal_displacements(phase, configuration, snapshot->displacements);
    walker->operations += phase->composition.total * TO_SEE_A_PARTICLE;
}

/* A reference needs no chain: each of its configurations is drawn anew. */
static void draw(struct walker *walker)
{
    enum { TO_DRAW_A_PARTICLE = 200 };
    struct sampler *sampler = &walker->sampler;
    struct configuration drawn = matter_configuration(&sampler->matter);
    struct stream stream = sampler->stream;
    stream.seed += (uint64_t)++sampler->sweeps * 0xD1B54A32D192ED03;
    walker->phase->kind->start(drawn, &sampler->state, stream);
    walker->operations += walker->phase->composition.total * TO_DRAW_A_PARTICLE;
    take_snapshot(walker, drawn, 0);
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
    if (since % own_sweeps(walker, SWEEPS_AN_INSPECTION) == 0 &&
        walker->phase->kind->inspect(walker->phase, sampler, walker->earlier, since,
                                     &walker->signs))
        remember_places(walker);
    long given = walker->phase->job->sampling.sweeps_between_samples;
    if (sampler->sweeps % (given == AUTOMATIC ? own_sweeps(walker, SWEEPS_A_SAMPLE) : given))
        return false;
    double energy = matter_total(&sampler->matter).energy +
                    state_box_energy(&sampler->state, sampler->state.box_length);
    take_snapshot(walker, matter_configuration(&sampler->matter), energy);
    return true;
}

bool walker_has_overlaps(const struct walker *walker)
{
    return state_potential(&walker->setting.state)->hard && walker->snapshot.energy > 0;
}

double walker_work(struct walker *walker, enum way way)
{
    return crossing_work(crossing_of(walker, way), &walker->setting.station, &walker->snapshot);
}

/* 1 - (V/N) dU/dV. Where the potential jumps at the cut-off, the virial would miss the pairs that
 * cross it, which in a crystal are far from their mean number. */
static double compression(struct walker *walker)
{
    const struct state *state = &walker->setting.state;
    if (!state->tail.jump)
        return 1 + matter_total(&walker->sampler.matter).virial / (3.0 * state->mobile.total) +
               state_box_energy(state, state->box_length) / state->mobile.total;
    double change = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        struct configuration scaled_box = walker->snapshot.configuration;
        scaled_box.box_length *= exp(sign * virtual_scaling);
        change += sign * crossing_energy(crossing_of(walker, ASIDE), scaled_box);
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
    double *row = blocks_next(&sums->blocks);
    if (walker->number > END)
        add_weight(row + INWARD_WEIGHT, walker_work(walker, INWARD) - own[-1].offset);
    if (own->is_reference)
        return;
    if (walker->number >= END && route_is_laid(route))
        add_weight(row + OUTWARD_WEIGHT, walker_work(walker, OUTWARD) + own->offset);
    if (walker->number <= END)
        row[COMPRESSION] += compression(walker);
    row[ENERGY_A_PARTICLE] += walker->snapshot.energy / walker->phase->composition.total;
    walker->phase->kind->mark(walker->phase, &walker->setting.state, &walker->snapshot,
                              row + FIRST_MARK);
    sums->signs = walker->signs;
}
