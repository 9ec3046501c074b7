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
        probe_init(&examples->probe[d], change, kernel, d);
}

void examples_free(struct examples *examples)
{
    for (int d = 0; d < DIRECTIONS; d++)
        probe_free(&examples->probe[d]);
    buffer_free(&examples->tape);
    free(examples->adjoint.positions);
}

/* The gradient of the other state's energy, at the positions that probe_work has left. */
static void energy_gradient(struct probe *probe, struct view *gradient)
{
    gradient->box_length = probe->mapped.box_length;
    FOR_PARTICLES (&probe->to->mobile, species, i) {
        struct vector force = slots_force(&probe->matter.slots, i), at = probe->mapped.positions[i];
        double r2 = length_squared(at);
        double push = r2 ? field_virial(&probe->to->field[species], r2) / r2 : 0;
        gradient->positions[i] = plus(scaled(-1, force), -push, at);
    }
}

double example_work(struct examples *examples, const struct map *map, enum direction direction,
                    size_t index, union learned_weights *gradient)
{
    const struct configurations *set = &examples->state[direction];
    struct probe *probe = &examples->probe[direction];
    /* The mirror's slots are those of this direction's own state. */
    struct slots *own = &examples->probe[!direction].matter.slots;
    struct point *points = set->points + index * own->composition.total;
    struct configuration example = {set->box_lengths[index], points, NULL};
    slots_place(own, example, NULL);
    double pair_energy = slots_total(own).energy;
    probe_see(probe, example, (struct point){0}, NO_PARTICLE);
    struct learned_map *learned = map->own;
    learned->tape = gradient ? &examples->tape : NULL;
    double work = probe_work(probe, map, pair_energy);
    examples->operations += probe_operations(probe, map);
    if (gradient) {
        *gradient = (union learned_weights){0};
        energy_gradient(probe, &examples->adjoint);
        learned_pull_back(learned, direction, learned->tape, &examples->adjoint, gradient);
        examples->operations += probe_operations(probe, map);
    }
    return work;
}
