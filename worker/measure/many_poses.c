/* Many origins for molecules: Widom insertions at the open points of several grids, each in an
 * orientation of its own, and deletions of every molecule of the solute's species. There are no
 * maps. */
#include "common/memory.h"
#include "worker/kernel/grid.h"
#include "worker/measure/measure.h"

#include <stdlib.h>

/* Of the work of a sweep. A hole's depth changes by kT within a small part of a grid's spacing, so
 * one grid leaves noise that is cheap to remove. */
static const double share_for_insertions = 0.12;

struct poses_observer {
    struct grid grid;
    int anchor;       /* the solute's widest site, which is put on the grid's points */
    double allowance; /* the most that its charges are likely to gain, in kT */
    double *cores;    /* how near that site can come to one of each type */
};

static struct system *system_of(const struct observer *observer)
{
    return &observer->sampler->system;
}

static double sigma_of(const struct type_table *types, int type)
{
    return type == NO_TYPE ? 0 : type_pair(types, type, type)->sigma;
}

static double charge_allowance(const struct state *state, int solute)
{
    const struct interactions *interactions = state->interactions;
    double most = 0;
    for (int s = 0; s < state->mobile.species; s++)
        if (state->mobile.count[s] && interactions->shape[s].moment &&
            interactions->shape[solute].moment)
            most = fmax(most, interactions->shape[solute].moment * interactions->shape[s].moment /
                                  pow(interactions_pair(interactions, solute, s)->sigma, 3));
    return 4 * most;
}

static void open_observer(struct observer *observer)
{
    struct poses_observer *own = observer->own = allocate(1, sizeof *own);
    const struct state *state = system_of(observer)->state;
    const struct type_table *types = &state->interactions->types;
    const struct shape *solute = &state->interactions->shape[observer->change->inserted];
    for (int i = 0; i < solute->site_count; i++)
        if (sigma_of(types, solute->type[i]) > sigma_of(types, solute->type[own->anchor]))
            own->anchor = i;
    own->allowance = charge_allowance(state, observer->change->inserted);
    own->cores = allocate(types->count, sizeof *own->cores);
    for (int type = 0; type < types->count && solute->type[own->anchor] != NO_TYPE; type++) {
        const struct type_pair *pair = type_pair(types, solute->type[own->anchor], type);
        /* Where strength (t^2 - t) is that high, for t = (sigma/r)^6. */
        double t = 0.5 + sqrt(0.25 + (CORE_ENERGY + own->allowance + pair->shift) / pair->strength);
        own->cores[type] = pair->strength ? pair->sigma * pow(t, -1.0 / 6) : 0;
    }
}

static void close_observer(struct observer *observer)
{
    struct poses_observer *own = observer->own;
    grid_free(&own->grid);
    free(own->cores);
    free(own);
}

static void prepare(struct observer *observer)
{
    system_energy(system_of(observer));
}

/* The core of a site, as a fraction of the box. */
static double core_of(const struct observer *observer, uint32_t site)
{
    const struct sites *sites = &system_of(observer)->sites;
    int type = sites->each[site].type;
    return type == NO_TYPE
               ? 0
               : ((const struct poses_observer *)observer->own)->cores[type] / sites->cell->length;
}

/* Returns the operations. */
static double lay(struct observer *observer, struct grid *grid, struct point shift)
{
    const struct sites *sites = &system_of(observer)->sites;
    uint32_t cores = 0;
    grid_begin(grid, shift);
    for (uint32_t site = 0; site < sites->count; site++)
        if (sites->each[site].type != NO_TYPE) {
            grid_strike(grid, observer->sampler->kernel, sites->points[site],
                        core_of(observer, site));
            cores++;
        }
    grid_end(grid);
    return grid_operations(grid, cores);
}

static double insertion_operations(const struct observer *observer, bool with_charges)
{
    enum { TO_TURN_AND_ADD = 150 };
    return TO_TURN_AND_ADD + system_operations_of_one(system_of(observer),
                                                      with_charges ? ALL_TERMS : CORES,
                                                      observer->change->inserted);
}

/* As fine a grid as is of any use, and as many of them as the budget allows. */
static void plan_grids(struct observer *observer)
{
    const struct sites *sites = &system_of(observer)->sites;
    double core = 0, budget = share_for_insertions * sampler_sweep_operations(observer->sampler);
    for (uint32_t site = 0; site < sites->count; site++)
        core = fmax(core, core_of(observer, site));
    struct grid grid;
    grid_init(&grid, grid_finest_side(core, sites->rigid_count));
    double laying = lay(observer, &grid, draw_point(observer_draw(observer, RANDOM_PROBE, 0)));
    double inserting = (double)grid_count_open(&grid) * insertion_operations(observer, true);
    observer->tally->grid_side[0] = grid.side / cbrt(fmax(1, inserting / budget));
    observer->tally->grids = (long)fmax(1, budget / (laying + inserting));
    grid_free(&grid);
}

static double inserting_work(struct observer *observer, struct point at, struct draw how,
                             double hopeless)
{
    const struct poses_observer *own = observer->own;
    struct system *system = system_of(observer);
    int solute = observer->change->inserted;
    const struct shape *shape = &system->state->interactions->shape[solute];
    struct pose pose = {at, {.w = 1}};
    if (shape->gyration) {
        pose.turn = rotation_of_point(draw_point(how));
        pose.at = cell_point(&system->configuration.cell, at,
                             scaled(-1, rotated(pose.turn, shape->offset[own->anchor])));
    }
    return system_energy_of_one(system, ALL_TERMS, solute, pose, NO_PARTICLE, hopeless) +
           observer_tail(observer);
}

static double insert_everywhere(struct observer *observer, struct histograms *histograms)
{
    struct poses_observer *own = observer->own;
    struct tally *tally = observer->tally;
    if (!tally->grids)
        plan_grids(observer);
    if (!own->grid.side)
        grid_init(&own->grid, tally->grid_side[0]);
    double operations = 0, share = 1 / (grid_size(&own->grid) * (double)tally->grids);
    uint32_t turns = 0;
    for (long g = 0; g < tally->grids; g++) {
        operations +=
            lay(observer, &own->grid, draw_point(observer_draw(observer, RANDOM_GRID, g)));
        grid_collect(&own->grid);
        for (size_t i = 0; i < own->grid.open_count; i++) {
            double work = inserting_work(observer, own->grid.open[i],
                                         observer_draw(observer, RANDOM_ORIGINS, turns++),
                                         CORE_ENERGY + 10 + own->allowance);
            histograms_add(histograms, work, share);
            operations += insertion_operations(observer, isfinite(work));
        }
    }
    return operations;
}

/* A foreign solute is the last of the molecules. */
static struct members molecules_to_delete(const struct observer *observer)
{
    const struct state *state = system_of(observer)->state;
    return state->guest_count ? (struct members){state->mobile.total, 1}
                              : observer_members(observer);
}

/* In the 0 -> 1 sign, like the histograms. */
static double deleting_work(struct observer *observer, uint32_t molecule)
{
    struct system *system = system_of(observer);
    return system_energy_of_one(system, ALL_TERMS, observer->change->inserted,
                                configuration_pose(system->configuration, molecule), molecule,
                                INFINITY) +
           observer_tail(observer);
}

static double delete_each(struct observer *observer, struct histograms *histograms)
{
    struct members members = molecules_to_delete(observer);
    for (uint32_t i = 0; i < members.count; i++)
        histograms_add(histograms, deleting_work(observer, members.first + i), 1.0 / members.count);
    return 2 * members.count * insertion_operations(observer, true);
}

/* The own-sign work at one origin, drawn evenly. */
static double typical_work(struct observer *observer)
{
    struct draw draw = observer_draw(observer, RANDOM_PROBE, 1);
    if (observer->direction == FORWARD)
        return inserting_work(observer, draw_point(draw), observer_draw(observer, RANDOM_PROBE, 2),
                              INFINITY);
    struct members members = molecules_to_delete(observer);
    return -deleting_work(observer,
                          members.first + (uint32_t)(draw_fraction(draw) * members.count));
}

static double sample(struct observer *observer, size_t map)
{
    double operations = (observer->direction == FORWARD ? insert_everywhere : delete_each)(
        observer, &observer->tally->histograms[map]);
    observer_end_configuration(observer, map, typical_work(observer));
    return operations;
}

const struct measure many_poses = {
    .sampled_state = state_for_many_origins,
    .open = open_observer,
    .close = close_observer,
    .prepare = prepare,
    .sample = sample,
    .bins_work = true,
    .ladders = {&no_ladder, &no_ladder},
    .wide_price = INFINITY,
};
