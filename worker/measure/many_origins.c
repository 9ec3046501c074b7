/* Widom insertion, made two-sided. In a homogeneous fluid every point of the N fluid is a place to
 * insert a particle, and in the N+1 fluid every particle of its species is one to delete. A foreign
 * solute is the only one of its kind, and stays at the origin. So does a solute that has only
 * partly grown, and a cavity. */
#include "common/memory.h"
#include "worker/kernel/grid.h"
#include "worker/measure/measure.h"

#include <stdlib.h>

/* A map costs a whole energy at each origin, so it is tried at this many of them. */
enum { MAPPED_ORIGINS = 8 };

/* In a vast box a sample takes fewer origins, so that it stays within a task. */
static const double most_operations = 0.3 * OPERATIONS_A_SECOND;

struct origins_observer {
    struct slots *felt;       /* the particles, under the potential that the solute feels */
    struct slots for_foreign; /* where those are not the sampler's own */
    double tail;              /* of the present box, in the 0 -> 1 sign */
    struct system recentred;  /* the configuration in the observer's own state, from some origin */

    /* A solute that has partly grown is weight * u(r / size). That is the whole one in a box that
     * is longer by 1 / size, so `felt` lies in such a box. */
    double weight, size;

    struct grid grids[MAX_PASS_MAPS];
    double cores[MAX_PASS_MAPS][MAX_FLUID_SPECIES];
};

static bool is_foreign(const struct observer *observer)
{
    return observer->change->state[1].member == NO_SPECIES;
}

static double wall_to_make(const struct observer *observer)
{
    return observer->change->state[1].field->cavity_radius;
}

static void open_observer(struct observer *observer)
{
    struct origins_observer *own = observer->own = allocate(1, sizeof *own);
    const struct state *state = observer->change->state;
    own->felt = system_slots(&observer->sampler->system);
    system_init(&own->recentred, observer->sampler->kernel, &state[observer->direction], false);
    own->weight = own->size = 1;
    for (int s = 0; s < state[1].mobile.species; s++)
        if (state[1].field[s].term_count) {
            own->weight = state[1].field[s].terms->weight;
            own->size = 1 / sqrt(state[1].field[s].terms->inverse_size2);
        }
    if (observer->direction == FORWARD && is_foreign(observer) && !wall_to_make(observer)) {
        slots_init(&own->for_foreign, own->felt->kernel, state->interactions, &state->mobile,
                   observer->change->inserted);
        own->felt = &own->for_foreign;
    }
}

static void close_observer(struct observer *observer)
{
    struct origins_observer *own = observer->own;
    for (size_t map = 0; map < MAX_PASS_MAPS; map++)
        grid_free(&own->grids[map]);
    slots_free(&own->for_foreign);
    system_free(&own->recentred);
    free(own);
}

static void prepare(struct observer *observer)
{
    struct origins_observer *own = observer->own;
    own->tail = observer_tail(observer);
    const struct configuration *now = &observer->sampler->system.configuration;
    struct cell magnified = cell_resized(now->cell, now->cell.length / own->size);
    system_slots(&observer->sampler->system);
    if (own->felt == &own->for_foreign)
        slots_place(own->felt, &magnified, now->points);
}

/* In rows of the vector kernel. */
static double rows_a_point(const struct observer *observer)
{
    enum { ROWS_FOR_A_WALL = 10 };
    return wall_to_make(observer) ? ROWS_FOR_A_WALL : 1;
}

/* A side at which evaluating the open points costs about as much as finding them. */
static double best_side(struct observer *observer, const double *cores)
{
    enum { OPEN_POINTS_A_PARTICLE = 2 };
    const struct origins_observer *own = observer->own;
    const struct slots *felt = own->felt;
    double particles = felt->composition.total;
    double core =
        field_core_radius(state_main_field(&observer->change->state[1]), CORE_ENERGY) / own->size;
    struct grid grid;
    grid_init(&grid, grid_finest_side(core / felt->cell.length, felt->composition.total));
    grid_lay(&grid, felt, draw_point(observer_draw(observer, RANDOM_PROBE, 0)), cores);
    double wanted = fmin(OPEN_POINTS_A_PARTICLE * particles,
                         most_operations / (1 + slots_row_operations(felt))) /
                    rows_a_point(observer);
    double side = grid.side / cbrt(fmax(1, (double)grid_count_open(&grid) / wanted));
    grid_free(&grid);
    return side;
}

static struct grid *laid_grid(struct observer *observer, size_t map)
{
    struct origins_observer *own = observer->own;
    struct grid *grid = &own->grids[map];
    const struct state *last = &observer->change->state[1];
    if (!grid->side) {
        /* What counts is where a particle is after the map. */
        for (int s = 0; s < last->mobile.species; s++)
            own->cores[map][s] = map_radius(&observer->maps[map], REVERSE,
                                            field_core_radius(&last->field[s], CORE_ENERGY)) /
                                 own->size;
        double *side = &observer->tally->grid_side[map];
        if (!*side)
            *side = best_side(observer, own->cores[map]);
        grid_init(grid, *side);
    }
    grid_lay(grid, own->felt, draw_point(observer_draw(observer, RANDOM_GRID, 0)), own->cores[map]);
    grid_collect(grid);
    return grid;
}

static bool has_room(const struct observer *observer, struct point at, double radius)
{
    const struct configuration *fluid = &observer->sampler->system.configuration;
    for (uint32_t i = 0; i < observer->sampler->state.mobile.total; i++)
        if (length_squared(cell_offset(&fluid->cell, fluid->points[i], at)) < radius * radius)
            return false;
    return true;
}

static double plain_insertion(const struct observer *observer, struct point at)
{
    const struct origins_observer *own = observer->own;
    if (wall_to_make(observer))
        return has_room(observer, at, wall_to_make(observer)) ? 0 : INFINITY;
    double whole = slots_energy_at(own->felt, observer->change->inserted, at);
    return own->weight * potential_hardened(own->felt->widest, whole);
}

/* The own-sign work with the solute at `origin`. If a particle plays it, that has this energy. */
static double work_at(struct observer *observer, const struct map *map, struct point origin,
                      uint32_t solute, double energy)
{
    struct system *sampled = &observer->sampler->system;
    struct system *recentred = &((struct origins_observer *)observer->own)->recentred;
    recentred->configuration.cell = sampled->configuration.cell;
    observer_recentre(observer, recentred->configuration.points, origin, solute);
    system_moved(recentred);
    if (map_moves_particles(map))
        system_assume_energy(recentred, TERM_PAIR, system_term_energy(sampled, TERM_PAIR) - energy);
    return observer_work(observer, recentred, map);
}

static double work_operations(struct observer *observer, const struct map *map)
{
    return observer_work_operations(observer,
                                    &((struct origins_observer *)observer->own)->recentred, map);
}

static double inserting_work(struct observer *observer, const struct map *map, struct point at)
{
    if (!map_moves_particles(map))
        return plain_insertion(observer, at) +
               ((const struct origins_observer *)observer->own)->tail;
    return work_at(observer, map, at, NO_PARTICLE, 0);
}

/* In the 0 -> 1 sign, like the histograms. */
static double deleting_work(struct observer *observer, const struct map *map, uint32_t particle)
{
    struct slots *slots = system_slots(&observer->sampler->system);
    if (is_foreign(observer))
        return -work_at(observer, map, (struct point){}, NO_PARTICLE, 0);
    double energy = slots_particle_energy(slots, particle);
    if (!map_moves_particles(map))
        return energy + ((const struct origins_observer *)observer->own)->tail;
    return -work_at(observer, map, particle_point(slots, particle), particle, energy);
}

/* The own-sign work at one origin, drawn evenly. */
static double typical_work(struct observer *observer, const struct map *map)
{
    struct draw draw = observer_draw(observer, RANDOM_PROBE, 1);
    if (observer->direction == FORWARD)
        return inserting_work(observer, map, draw_point(draw));
    struct members members = observer_members(observer);
    return -deleting_work(observer, map,
                          members.first + (uint32_t)(draw_fraction(draw) * members.count));
}

/* Turns each origin's promise into the number of origins that it stands for, which is 0 for all but
 * a few of them. Those are drawn systematically, with chances that follow their promise, and count
 * with the inverse of their chance. Returns the operations that the map will take. */
static double draw_origins(struct observer *observer, const struct map *map, double *promise,
                           size_t count)
{
    double each = work_operations(observer, map), sum = 0;
    double drawn = fmax(1, fmin(MAPPED_ORIGINS, floor(most_operations / each)));
    for (size_t i = 0; i < count; i++)
        sum += promise[i];
    double passed = draw_fraction(observer_draw(observer, RANDOM_ORIGINS, 0));
    for (size_t i = 0; i < count; i++) {
        /* An even part bounds the weight of an origin that looked hopeless and was not. */
        double expected = drawn * (0.9 * promise[i] / sum + 0.1 / (double)count);
        promise[i] = (floor(passed + expected) - floor(passed)) / expected;
        passed += expected;
    }
    return drawn * each;
}

/* A map lowers the energy of a tight fit by orders of magnitude, so promise falls as a power. */
static double insertion_promise(double energy)
{
    return 1e-12 + pow(1 + fmax(0, energy) / 30, -2);
}

/* The overlap lies at high energies, where particles are rare. */
static double deletion_promise(double energy)
{
    return exp(fmin(30, fmax(-30, energy / 3)));
}

static double insert_everywhere(struct observer *observer, size_t m)
{
    enum { TO_ADD_A_VALUE = 60 };
    const struct slots *felt = ((const struct origins_observer *)observer->own)->felt;
    const struct map *map = &observer->maps[m];
    const struct grid *grid = laid_grid(observer, m);
    double operations =
        grid_operations(grid, felt->composition.total) +
        grid->open_count * (TO_ADD_A_VALUE + rows_a_point(observer) * slots_row_operations(felt));
    double *stands_for = NULL;
    if (map_moves_particles(map)) {
        stands_for = allocate(grid->open_count, sizeof *stands_for);
        for (size_t i = 0; i < grid->open_count; i++)
            stands_for[i] = insertion_promise(plain_insertion(observer, grid->open[i]));
        operations += draw_origins(observer, map, stands_for, grid->open_count);
    }
    for (size_t i = 0; i < grid->open_count; i++)
        if (!stands_for || stands_for[i])
            histograms_add(&observer->tally->histograms[m],
                           inserting_work(observer, map, grid->open[i]),
                           (stands_for ? stands_for[i] : 1) / grid_size(grid));
    free(stands_for);
    return operations;
}

static double delete_each(struct observer *observer, size_t m)
{
    enum { TO_ADD_A_VALUE = 20 };
    const struct map *map = &observer->maps[m];
    struct members members = observer_members(observer);
    double *stands_for = NULL;
    double operations =
        is_foreign(observer) ? work_operations(observer, map) : members.count * TO_ADD_A_VALUE;
    if (map_moves_particles(map) && members.count > 1) {
        stands_for = allocate(members.count, sizeof *stands_for);
        for (uint32_t i = 0; i < members.count; i++)
            stands_for[i] = deletion_promise(
                slots_particle_energy(system_slots(&observer->sampler->system), members.first + i));
        operations += draw_origins(observer, map, stands_for, members.count);
    }
    for (uint32_t i = 0; i < members.count; i++)
        if (!stands_for || stands_for[i])
            histograms_add(&observer->tally->histograms[m],
                           deleting_work(observer, map, members.first + i),
                           (stands_for ? stands_for[i] : 1) / members.count);
    free(stands_for);
    return operations;
}

static double sample(struct observer *observer, size_t map)
{
    double operations =
        (observer->direction == FORWARD ? insert_everywhere : delete_each)(observer, map);
    observer_end_configuration(observer, map, typical_work(observer, &observer->maps[map]));
    return operations;
}

const struct measure many_origins = {
    .sampled_state = state_for_many_origins,
    .open = open_observer,
    .close = close_observer,
    .prepare = prepare,
    .sample = sample,
    .bins_work = true,
    .ladders = {&no_ladder, &short_ladder},
    .wide_price = 10,
    .for_molecules = &many_poses,
};
