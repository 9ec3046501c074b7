#include "worker/maps/learned/learned.h"

#include "common/memory.h"
#include "worker/maps/knots.h"

#include <stdlib.h>

enum { RADIAL_LAYER, FIELD_LAYER, FIRST_PAIR_LAYER };

double learned_apply(const struct learned_map *map, enum direction direction, struct view *view,
                     struct buffer *tape)
{
    struct passage passage = {map,  direction, view->cell.length, view->positions, view->count,
                              tape, NULL};
    size_t layers = FIRST_PAIR_LAYER + map->spec.pair_layers;
    double log_jacobian = 0;
    for (size_t i = 0; i < layers; i++) {
        size_t layer = direction == FORWARD ? i : layers - 1 - i;
        log_jacobian += layer == RADIAL_LAYER ? radial_layer_apply(&passage)
                        : layer == FIELD_LAYER
                            ? field_layer_apply(&passage)
                            : pair_layer_apply(&passage, layer - FIRST_PAIR_LAYER);
    }
    return log_jacobian;
}

void learned_pull_back(const struct learned_map *map, enum direction direction, struct buffer *tape,
                       struct view *adjoint, union learned_weights *gradient)
{
    struct passage passage = {
        map, direction, adjoint->cell.length, adjoint->positions, adjoint->count, tape, gradient};
    size_t layers = FIRST_PAIR_LAYER + map->spec.pair_layers;
    for (size_t i = 0; i < layers; i++) {
        size_t layer = direction == FORWARD ? layers - 1 - i : i;
        if (layer == RADIAL_LAYER)
            radial_layer_pull_back(&passage);
        else if (layer == FIELD_LAYER)
            field_layer_pull_back(&passage);
        else
            pair_layer_pull_back(&passage, layer - FIRST_PAIR_LAYER);
    }
}

double learned_operations(const struct learned_spec *spec, double box_length, size_t count)
{
    enum { TO_MOVE_A_PARTICLE = 2800, TO_LOOK_AT_A_PAIR = 9, TO_MOVE_A_PAIR = 700 };
    double operations = (double)count * TO_MOVE_A_PARTICLE, pairs = 0.5 * count * (count - 1.0);
    for (size_t layer = 0; layer < spec->pair_layers; layer++)
        operations +=
            pairs * (TO_LOOK_AT_A_PAIR +
                     TO_MOVE_A_PAIR * sphere_volume(spec->pair_range[layer] / box_length));
    return operations;
}

static void build(struct map *map, const struct map_spec *spec, const struct change *change)
{
    const struct learned_spec *given = spec->learned;
    struct learned_map *own = map->own = allocate(1, sizeof *own);
    own->spec = *given;
    own->usual_box = change->state->cell.length;
    radial_layer_init(own, wall_of(change, 0));
    map->reach = fmax(given->psi[given->knots - 1], given->fade_radius);
    for (size_t layer = 0; layer < given->pair_layers; layer++)
        map->reach = fmax(map->reach, given->pair_range[layer]);
}

static double apply(const struct map *map, enum direction direction, struct view *view)
{
    const struct learned_map *own = map->own;
    return learned_apply(own, direction, view, own->tape);
}

static double operations(const struct map *map, uint32_t particles)
{
    const struct learned_map *own = map->own;
    return learned_operations(&own->spec, own->usual_box, particles);
}

static void free_map(struct map *map)
{
    free(map->own);
}

const struct map_kind learned_map = {
    .build = build,
    .apply = apply,
    .operations = operations,
    .free = free_map,
    .is_trained = true,
};
