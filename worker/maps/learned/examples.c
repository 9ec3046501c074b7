#include "worker/maps/learned/examples.h"

#include "common/memory.h"
#include "worker/maps/learned/learned.h"

#include <stdlib.h>

void examples_init(struct examples *examples, const struct change *change,
                   const struct kernel *kernel, const struct configurations state[DIRECTIONS])
{
    uint32_t particles = change->state->mobile.total;
    *examples = (struct examples){
        .change = change,
        .state = {state[FORWARD], state[REVERSE]},
        .adjoint = {.count = particles, .positions = allocate(particles, sizeof(struct vector))},
    };
    for (int d = 0; d < DIRECTIONS; d++)
        image_init(&examples->images[d], &change->state[!d], kernel);
}

void examples_free(struct examples *examples)
{
    for (int d = 0; d < DIRECTIONS; d++)
        image_free(&examples->images[d]);
    buffer_free(&examples->tape);
    free(examples->adjoint.positions);
}

static void energy_gradient(struct system *system, struct view *gradient)
{
    system_find_forces(system);
    gradient->cell = system->configuration.cell;
    for (uint32_t i = 0; i < gradient->count; i++)
        gradient->positions[i] = scaled(-1, vector_of(system->force[i]));
}

double example_work(struct examples *examples, const struct map *map, enum direction direction,
                    size_t index, union learned_weights *gradient)
{
    const struct configurations *set = &examples->state[direction];
    struct image *image = &examples->images[direction];
    struct system *own = &examples->images[!direction].system;
    system_place(own,
                 (struct configuration){cell_resized(own->state->cell, set->box_lengths[index]),
                                        .points = set->points + index * image->view.count});

    struct learned_map *learned = map->own;
    learned->tape = gradient ? &examples->tape : NULL;
    double work = image_work(image, own, map, direction);
    examples->operations += (gradient ? 2 : 1) * image_work_operations(image, own, map);
    if (gradient) {
        *gradient = (union learned_weights){0};
        energy_gradient(&image->system, &examples->adjoint);
        learned_pull_back(learned, direction, learned->tape, &examples->adjoint, gradient);
    }
    return work;
}
