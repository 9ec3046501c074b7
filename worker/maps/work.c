#include "worker/maps/work.h"

#include "common/memory.h"
#include "worker/maps/knots.h"

#include <stdlib.h>

void image_init(struct image *image, const struct state *state, const struct kernel *kernel)
{
    uint32_t count = state->mobile.total;
    image->view = (struct view){state->cell, count, allocate(count, sizeof(struct vector))};
    system_init(&image->system, kernel, state, false);
}

void image_free(struct image *image)
{
    free(image->view.positions);
    system_free(&image->system);
}

double image_map(struct image *image, const struct system *from, const struct map *map,
                 enum direction direction)
{
    const struct state *state = image->system.state;
    struct configuration *own = &image->system.configuration;
    system_place(&image->system, from->configuration);
    if (!state->pressure)
        own->cell = state->cell;
    if (!map_moves_particles(map))
        return 0;
    view_take(&image->view, from->configuration, state->lattice);
    double log_jacobian = map_apply(map, direction, &image->view);
    view_put(&image->view, own->points, state->lattice);
    return log_jacobian;
}

static bool may_differ(const struct system *to, const struct system *from, const struct map *map,
                       enum term_type type)
{
    const struct state *one = from->state, *other = to->state;
    if (!to->terms[type].own && !from->terms[type].own)
        return false;
    /* A map takes wall to wall, so after one only rounding could put a particle into a cavity. */
    if (map_moves_particles(map))
        return type != TERM_WALL || !other->field->cavity_radius;
    return !to->terms[type].own || !from->terms[type].own ||
           one->cell.length != other->cell.length || !force_terms[type]->differs ||
           force_terms[type]->differs(one, other);
}

/* Like terms are subtracted first, so that what does not change cancels exactly. */
double image_work(struct image *image, struct system *from, const struct map *map,
                  enum direction direction)
{
    struct system *to = &image->system;
    double work = -image_map(image, from, map, direction);
    for (int t = 0; t < TERMS; t++) {
        if (!may_differ(to, from, map, t))
            continue;
        /* A state's own configurations are outside its wall. */
        double change =
            system_term_energy(to, t) - (t == TERM_WALL ? 0 : system_term_energy(from, t));
        work += t == TERM_PAIR ? potential_hardened(state_potential(to->state), change) : change;
    }
    work += state_box_energy(to->state, to->configuration.cell.length) -
            state_box_energy(from->state, from->configuration.cell.length);
    /* Sites on top of each other overflow. */
    return isnan(work) ? INFINITY : work;
}

double image_work_operations(const struct image *image, const struct system *from,
                             const struct map *map)
{
    enum { TO_PLACE_A_PARTICLE = 20 };
    const struct system *to = &image->system;
    double count = image->view.count, operations = count * TO_PLACE_A_PARTICLE;
    for (int t = 0; t < TERMS; t++)
        if (to->terms[t].own && force_terms[t]->operations && may_differ(to, from, map, t))
            /* A trajectory has left the energy before the map. */
            operations +=
                (from->keeps_forces ? 1 : 2) * force_terms[t]->operations(to->terms[t].own, false);
    if (!map_moves_particles(map))
        return operations;
    double moved = from->keeps_forces && map->kind->is_radial
                       ? sphere_volume(map->reach) / cell_volume(&from->state->cell)
                       : 1;
    return operations + map->kind->operations(map, (uint32_t)(moved * count));
}

bool work_is_invalid(const struct change *change, const struct map_spec *map,
                     enum direction direction)
{
    return map_is_identity(map) && wall_of(change, direction) > wall_of(change, !direction);
}

bool one_side_is_invalid(const struct change *change, const struct map_spec *map,
                         enum direction direction)
{
    const struct field *own = state_main_field(&change->state[direction]);
    const struct field *other = state_main_field(&change->state[!direction]);
    bool hard_fluid = state_potential(&change->state[direction])->hard;
    if (!map_is_identity(map) && (hard_fluid || (field_hard_radius(own) && !own->cavity_radius)))
        return true;
    return !own->cavity_radius && field_hard_radius(own) > field_hard_radius(other);
}
