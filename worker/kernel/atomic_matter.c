/* Particles of one site, that move one at a time or, with a flow, by trajectories. */
#include "worker/kernel/matter.h"

static void init(struct matter *matter, const struct kernel *kernel, const struct state *state)
{
    struct slots *slots = &matter->slots;
    slots_init(slots, kernel, state->interactions, &state->mobile, NO_SPECIES);
    slots_stretch(slots, state->stretch);
    /* The layout tells what it will cost. */
    slots_place(slots,
                (struct configuration){.box_length = state->box_length, .points = slots->spare},
                NULL);
}

static void free_slots(struct matter *matter)
{
    slots_free(&matter->slots);
}

static struct configuration configuration(struct matter *matter)
{
    return slots_export(&matter->slots, matter->slots.spare, NULL);
}

static void place(struct matter *matter, struct configuration given)
{
    slots_place(&matter->slots, given, NULL);
}

static double box_length(const struct matter *matter)
{
    return matter->slots.box_length;
}

static void resize(struct matter *matter, double length)
{
    slots_resize(&matter->slots, length);
}

static struct pair_sums total(struct matter *matter)
{
    return slots_total(&matter->slots);
}

static double running_energy(struct matter *matter)
{
    return slots_running_energy(&matter->slots);
}

static double total_operations(const struct matter *matter)
{
    return matter->slots.composition.total * slots_row_operations(&matter->slots) / 2;
}

static double near_energy(struct matter *matter, uint32_t particle, struct pose pose)
{
    return slots_energy_elsewhere(&matter->slots, particle, pose.at);
}

static double far_energy(struct matter *matter, uint32_t particle, struct pose pose)
{
    (void)matter, (void)particle, (void)pose;
    return 0;
}

static void set_pose(struct matter *matter, uint32_t particle, struct pose pose)
{
    slot_move(&matter->slots, matter->slots.slot_of[particle], pose.at);
    slots_sort(&matter->slots);
    matter->flow.fresh = false;
}

static double near_operations(const struct matter *matter)
{
    return slots_row_operations(&matter->slots);
}

static void fields(const struct record *record, struct matter *matter)
{
    struct slots *slots = &matter->slots;
    size_t count = slots->composition.total;
    struct configuration own = slots_export(slots, slots->spare, slots->terms);
    record_array(record, "points", ELEMENT_UINT32, own.points, 3 * count);
    record_array(record, "energies", ELEMENT_FLOAT32, slots->terms, count);
    /* A kernel that keeps no energies may have had the chain last. */
    bool kept = !record->writing || slots->kernel->keeps_energies;
    record_flag(record, "kept", &kept);
    if (record->writing)
        return;
    slots_place(slots, own, slots->terms);
    if (!kept)
        slots_refresh(slots, 0, count);
}

const struct matter_kind atomic_matter = {
    .init = init,
    .free = free_slots,
    .configuration = configuration,
    .place = place,
    .box_length = box_length,
    .resize = resize,
    .total = total,
    .running_energy = running_energy,
    .total_operations = total_operations,
    .begin_moves = configuration,
    .near_energy = near_energy,
    .far_energy = far_energy,
    .set_pose = set_pose,
    .near_operations = near_operations,
    .fields = fields,
    .has_slots = true,
    .sweep_worth = 1,
};

static void init_flowing(struct matter *matter, const struct kernel *kernel,
                         const struct state *state)
{
    init(matter, kernel, state);
    flow_init(&matter->flow, &matter->slots, state);
}

static void free_flowing(struct matter *matter)
{
    flow_free(&matter->flow);
    free_slots(matter);
}

static void place_flowing(struct matter *matter, struct configuration given)
{
    place(matter, given);
    matter->flow.fresh = false;
}

static void resize_flowing(struct matter *matter, double length)
{
    resize(matter, length);
    matter->flow.fresh = false;
}

static struct pair_sums flowing_total(struct matter *matter)
{
    return flow_refresh(&matter->flow, &matter->slots);
}

static double flowing_energy(struct matter *matter)
{
    return flowing_total(matter).energy;
}

static double flowing_operations(const struct matter *matter)
{
    return 1.3 * flow_force_operations(&matter->flow, &matter->slots);
}

/* By particle, since kernels lay their slots out differently. */
static void flowing_fields(const struct record *record, struct matter *matter)
{
    static const char *const keys[] = {"velocities_x", "velocities_y", "velocities_z"};
    struct slots *slots = &matter->slots;
    fields(record, matter);
    for (int axis = 0; axis < 3; axis++) {
        float *velocity = matter->flow.velocity.x + axis * flow_room(&matter->flow);
        for (uint32_t i = 0; i < slots->composition.total; i++)
            slots->terms[i] = velocity[slots->slot_of[i]];
        record_array(record, keys[axis], ELEMENT_FLOAT32, slots->terms, slots->composition.total);
        for (uint32_t i = 0; i < slots->composition.total; i++)
            velocity[slots->slot_of[i]] = slots->terms[i];
    }
}

const struct matter_kind flowing_matter = {
    .init = init_flowing,
    .free = free_flowing,
    .configuration = configuration,
    .place = place_flowing,
    .box_length = box_length,
    .resize = resize_flowing,
    .total = flowing_total,
    .running_energy = flowing_energy,
    .total_operations = flowing_operations,
    .begin_moves = configuration,
    .near_energy = near_energy,
    .far_energy = far_energy,
    .set_pose = set_pose,
    .near_operations = near_operations,
    .fields = flowing_fields,
    .has_slots = true,
    .sweep_worth = 4,
};
