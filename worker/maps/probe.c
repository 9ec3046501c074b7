#include "worker/maps/probe.h"

#include "common/memory.h"
#include "worker/maps/knots.h"

#include <stdlib.h>
#include <string.h>

void probe_init(struct probe *probe, const struct change *change, const struct kernel *kernel,
                enum direction direction)
{
    const struct state *from = &change->state[direction], *to = &change->state[!direction];
    uint32_t count = from->mobile.total;
    *probe = (struct probe){
        .from = from,
        .to = to,
        .direction = direction,
        .widest = state_potential(to),
        .seen = {from->box_length, count, allocate(count, sizeof(struct vector)), NULL},
        .mapped = {to->box_length, count, allocate(count, sizeof(struct vector)), NULL},
        .points = allocate(count, sizeof *probe->points),
    };
    matter_init_still(&probe->matter, kernel, to);
}

void probe_free(struct probe *probe)
{
    free(probe->seen.positions);
    free(probe->mapped.positions);
    free(probe->points);
    probe->matter.kind->free(&probe->matter);
}

void probe_see(struct probe *probe, struct configuration configuration, struct point origin,
               uint32_t solute)
{
    struct view *seen = &probe->seen;
    seen->box_length = configuration.box_length;
    seen->orientations = configuration.orientations;
    for (uint32_t i = 0; i < seen->count; i++)
        seen->positions[i] =
            box_offset(configuration.points[i + (i >= solute)], origin, seen->box_length);
}

void probe_see_from_solute(struct probe *probe, const struct state *sampled,
                           struct configuration configuration, uint64_t turn)
{
    const struct composition *all = &sampled->mobile;
    if (all->total == probe->seen.count) {
        probe_see(probe, configuration, (struct point){0}, NO_PARTICLE);
        return;
    }
    int member = probe->from->member;
    uint32_t solute = composition_first(all, member) + turn % all->count[member];
    probe_see(probe, configuration, configuration.points[solute], solute);
}

bool probe_needs_pairs(const struct probe *probe, const struct map *map)
{
    return map_moves_particles(map) || probe->from->interactions != probe->to->interactions ||
           (probe->matter.kind->holds_solute && probe->to->guest_count);
}

static double map_view(struct probe *probe, const struct map *map)
{
    struct view *mapped = &probe->mapped;
    memcpy(mapped->positions, probe->seen.positions, mapped->count * sizeof *mapped->positions);
    mapped->box_length = probe->seen.box_length;
    return map_apply(map, probe->direction, mapped);
}

static double mapped_pair_energy(struct probe *probe)
{
    const struct view *mapped = &probe->mapped;
    for (size_t i = 0; i < mapped->count; i++)
        probe->points[i] = box_point(mapped->positions[i], mapped->box_length);
    probe->matter.kind->place(
        &probe->matter,
        (struct configuration){mapped->box_length, probe->points, probe->seen.orientations});
    return matter_total(&probe->matter).energy;
}

/* Like terms are subtracted first, so that what does not change cancels exactly. */
double probe_work(struct probe *probe, const struct map *map, double pair_energy)
{
    const struct view *before = &probe->seen, *after = before;
    double log_jacobian = 0, pairs = 0;
    if (probe_needs_pairs(probe, map)) {
        after = &probe->mapped;
        log_jacobian = map_view(probe, map);
        pairs = potential_hardened(probe->widest, mapped_pair_energy(probe) - pair_energy);
    }
    enum wall wall = map_moves_particles(map) ? WITHOUT_WALL : WITH_WALL;
    double box = state_box_energy(probe->to, after->box_length) -
                 state_box_energy(probe->from, before->box_length);
    double field = state_field_energy(probe->to, after, wall) -
                   state_field_energy(probe->from, before, WITHOUT_WALL);
    return box + field + pairs - log_jacobian;
}

double probe_operations(const struct probe *probe, const struct map *map)
{
    enum { TO_SEE_A_PARTICLE = 20 };
    uint32_t count = probe->seen.count;
    /* A trajectory has left the pairs before the map. */
    if (probe->from->flows && map_moves_particles(map) && map->kind->is_radial) {
        double moved = sphere_volume(map->reach) / box_volume(probe->from->box_length);
        return count * TO_SEE_A_PARTICLE + probe->matter.kind->total_operations(&probe->matter) +
               map->kind->operations(map, (uint32_t)(moved * count));
    }
    /* The pairs before the map, and after it. */
    double pairs = probe_needs_pairs(probe, map)
                       ? 2 * probe->matter.kind->total_operations(&probe->matter)
                       : 0;
    return count * TO_SEE_A_PARTICLE + pairs +
           (map_moves_particles(map) ? map->kind->operations(map, count) : 0);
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
