/* The vector kernel, built once for each instruction set with KERNEL and LANES defined.
 *
 * Pair terms are single precision. Each particle's energy is kept, so a rejected move costs one row
 * of pairs and an accepted one two. An accepted move also replaces its particle's kept energy with
 * a fresh sum, so rounding errors live for a few sweeps only. */
#include "worker/kernel/vector.h"
#include "worker/kernel/pair_terms.h"

/* The spans of one block that a particle of this species may reach. */
INLINE int spans_near(const struct slots *slots, int species, int block, struct point at,
                      double margin, struct span *spans)
{
    const struct cells *cells = &slots->blocks[block];
    if (!slots->pair[species][block].scale)
        return 0;
    if (cells->columns)
        return cells_near(cells, at, margin, spans);
    spans[0] = (struct span){cells->first, cells->first + cells->length};
    return 1;
}

/* A walk along a span. It reads up to SLOTS_READ_AHEAD past the end, and uses none of that. */
struct walk {
    size_t slot, end;
    floats closeness, next_closeness, r2_after_next;
};

INLINE struct walk walk_begin(const struct pairs *pairs, struct span span, struct point at)
{
    size_t first = span.begin, second = first + LANES;
    return (struct walk){first, span.end,
                         closeness(pairs, first, distances_squared(pairs, first, at)),
                         closeness(pairs, second, distances_squared(pairs, second, at)),
                         distances_squared(pairs, second + LANES, at)};
}

INLINE void walk_on(struct walk *walk, const struct pairs *pairs, struct point at)
{
    walk->slot += LANES;
    walk->closeness = walk->next_closeness;
    walk->next_closeness = closeness(pairs, walk->slot + LANES, walk->r2_after_next);
    walk->r2_after_next = distances_squared(pairs, walk->slot + 2 * LANES, at);
}

/* Runs its body for each vector of the spans, with `walk` in scope. */
#define FOR_SLOTS(pairs, spans, count, at)                                                  \
    for (int span = 0; span < (count); span++)                                              \
        for (struct walk walk = walk_begin(pairs, (spans)[span], at); walk.slot < walk.end; \
             walk_on(&walk, pairs, at))

INLINE double energy_at(struct variant variant, const struct slots *slots, int species,
                        struct point at)
{
    float energy = 0;
    for (int block = 0; block < slots->composition.species; block++) {
        struct pairs pairs = pairs_between(variant, slots, species, block);
        struct span spans[MAX_SPANS];
        int count = spans_near(slots, species, block, at, 0, spans);
        floats sum = {0};
        FOR_SLOTS (&pairs, spans, count, at)
            sum += pair_terms(variant, &pairs, walk.closeness).energy;
        energy += pairs.of.scale * sum_of(sum);
    }
    return energy;
}

/* Adds the pairs of one slot with those of a block that come after it. */
INLINE void add_later_pairs(struct variant variant, const struct slots *slots, int species,
                            int block, uint32_t own, struct totals *sums, struct wanted wanted)
{
    struct pairs pairs = pairs_between(variant, slots, species, block);
    struct point at = slot_point(slots, own);
    struct span spans[MAX_SPANS];
    int count = spans_near(slots, species, block, at, 0, spans);
    for (int i = 0; i < count; i++)
        if (spans[i].begin < own)
            spans[i].begin = own / LANES * LANES;
    floats unit = (floats){} + (count ? (float)force_unit(&pairs.of, slots->cell.length) : 0);
    struct terms row = {};
    struct lane_vectors force = {};
    struct lane_tensor tensor = {};
    FOR_SLOTS (&pairs, spans, count, at) {
        struct terms terms = pair_terms(variant, &pairs, walk.closeness);
        row.energy += terms.energy;
        row.virial += terms.virial;
        floats push = unit * pair_push(variant, terms, walk.closeness);
        if (wanted.force) {
            force = pushed(force, push, offsets_to(&pairs, walk.slot, at));
            add_force(slots->force, walk.slot, -push, offsets_to(&pairs, walk.slot, at));
        }
        if (wanted.tensor && variant.symmetry == TRICLINIC)
            tensor = stressed(tensor, push, offsets_to(&pairs, walk.slot, at));
    }
    if (wanted.force)
        slot_vector_add(slots->force, own, sums_of(force));
    if (wanted.tensor && variant.symmetry == TRICLINIC)
        add_tensor(wanted.tensor, slots->cell.length / TICKS_A_BOX, tensor);
    sums->energy += (double)pairs.of.scale * sum_of(row.energy);
    sums->virial += (double)pairs.of.scale * sum_of(row.virial);
}

/* Counts each pair once, by hiding the particles one after another in the order of their slots.
 * Only the loops for any cell give the tensor. */
INLINE struct totals rows(struct variant variant, struct slots *slots, struct wanted wanted)
{
    const struct composition *composition = &slots->composition;
    struct totals sums = {0};
    for (int species = 0; species < composition->species && slots->widest->cutoff; species++) {
        const struct cells *cells = &slots->blocks[species];
        for (uint32_t own = cells->first; own < cells->first + cells->length; own++) {
            if (slots->reach[own] == HIDDEN)
                continue;
            slots->reach[own] = HIDDEN;
            for (int block = species; block < composition->species; block++)
                add_later_pairs(variant, slots, species, block, own, &sums, wanted);
        }
    }
    for (uint32_t i = 0; i < composition->total; i++)
        particle_hide(slots, i, false);
    return sums;
}

static void propose(struct proposals *proposals, struct stream stream, uint64_t sweep)
{
    uint32_t *restrict dx = proposals->dx, *restrict dy = proposals->dy;
    uint32_t *restrict dz = proposals->dz, first = proposals->first, count = proposals->count;
    float *restrict allowance = proposals->allowance;
    double step = proposals->step;
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (uint32_t k = 0; k < count; k++) {
        struct draw draw = random_draw(stream, RANDOM_MOVES, sweep, first + k);
        struct point by = displacement(draw, step);
        dx[k] = by.x;
        dy[k] = by.y;
        dz[k] = by.z;
        allowance[k] = ((float)(int32_t)(draw.word[3] >> 1) + 0.5F) * 0x1p-31F;
    }
    for (uint32_t k = 0; k < count; k += LANES)
        store_floats(allowance + k, -logarithms(load_floats(allowance + k)));
}

/* The slots that a move may concern. */
struct neighbours {
    int count[MAX_FLUID_SPECIES];
    struct span spans[MAX_FLUID_SPECIES][MAX_SPANS];
};

/* Leaves each pair's term in slots->terms. `blocks` is a constant if it is 1. */
INLINE float trial_energy(struct variant variant, int blocks, struct slots *slots, int species,
                          const struct neighbours *near, struct point to)
{
    float energy = 0, *trial = slots->terms;
    for (int block = 0; block < blocks; block++) {
        struct pairs pairs = pairs_between(variant, slots, species, block);
        floats sum = {0};
        FOR_SLOTS (&pairs, near->spans[block], near->count[block], to) {
            floats terms = pair_terms(variant, &pairs, walk.closeness).energy;
            store_floats(trial + walk.slot, terms);
            sum += terms;
        }
        energy += pairs.of.scale * sum_of(sum);
    }
    return energy;
}

INLINE void update_neighbours(struct variant variant, int blocks, struct slots *slots, int species,
                              const struct neighbours *near, struct point from)
{
    float *kept = slots->energy, *trial = slots->terms;
    for (int block = 0; block < blocks; block++) {
        struct pairs pairs = pairs_between(variant, slots, species, block);
        FOR_SLOTS (&pairs, near->spans[block], near->count[block], from) {
            floats change =
                load_floats(trial + walk.slot) - pair_terms(variant, &pairs, walk.closeness).energy;
            store_floats(kept + walk.slot, load_floats(kept + walk.slot) + pairs.of.scale * change);
        }
    }
}

INLINE uint32_t displace_among(struct variant variant, int blocks, struct slots *slots,
                               const struct proposals *proposals)
{
    uint32_t accepted = 0;
    for (uint32_t k = 0; k < proposals->count; k++) {
        uint32_t particle = proposals->first + k, own = slots->slot_of[particle];
        int species = blocks == 1 ? 0 : composition_species_of(&slots->composition, particle);
        struct point from = slot_point(slots, own), to = moved_point(from, proposals, k);
        /* Since the last sort a neighbour may have made one step, and this particle tries one. */
        struct neighbours near;
        for (int block = 0; block < blocks; block++)
            near.count[block] =
                spans_near(slots, species, block, from, 2 * proposals->step, near.spans[block]);

        slots->reach[own] = HIDDEN;
        float energy = trial_energy(variant, blocks, slots, species, &near, to);
        if (energy < slots->energy[own] + proposals->allowance[k]) {
            update_neighbours(variant, blocks, slots, species, &near, from);
            slots->energy[own] = energy;
            slot_move(slots, own, to);
            accepted++;
        }
        slots->reach[own] = slots->full_reach;
    }
    return accepted;
}

INLINE uint32_t displace(struct variant variant, struct slots *slots,
                         const struct proposals *proposals)
{
    int blocks = slots->composition.species;
    return blocks == 1 ? displace_among(variant, 1, slots, proposals)
                       : displace_among(variant, blocks, slots, proposals);
}

#define DEFINE_LOOPS(name, ...)                                                             \
    static double name##_energy_at(const struct slots *slots, int species, struct point at) \
    {                                                                                       \
        return energy_at((struct variant){__VA_ARGS__}, slots, species, at);                \
    }                                                                                       \
    static struct totals name##_rows(struct slots *slots, struct wanted wanted)             \
    {                                                                                       \
        return rows((struct variant){__VA_ARGS__}, slots, wanted);                          \
    }                                                                                       \
    static uint32_t name##_displace(struct slots *slots, const struct proposals *proposals) \
    {                                                                                       \
        return displace((struct variant){__VA_ARGS__}, slots, proposals);                   \
    }
#define DEFINE_CUBIC_LOOPS(TYPE, name) DEFINE_LOOPS(name, POTENTIAL_##TYPE, CUBIC)
POTENTIAL_TYPES(DEFINE_CUBIC_LOOPS)
/* Cells that are no cubes are rare, so one set of loops serves them all, but for Lennard-Jones
 * in the cell of hcp. */
DEFINE_LOOPS(upright, POTENTIAL_WCA, ORTHORHOMBIC)
DEFINE_LOOPS(any_cell, slots->widest->loops, TRICLINIC)

static const struct pair_loops *loops_for(enum potential_type type, enum symmetry symmetry)
{
#define LOOPS(TYPE, name) {name##_energy_at, name##_rows, name##_displace},
    static const struct pair_loops loops[] = {LOOPS(ANY, any_cell) LOOPS(WCA, upright)
                                                  POTENTIAL_TYPES(LOOPS)};
    bool is_usual = type == POTENTIAL_LENNARD_JONES || type == POTENTIAL_WCA;
    return &loops[symmetry == CUBIC ? 2 + type : symmetry == ORTHORHOMBIC && is_usual];
}

const struct kernel OF_THIS_KERNEL(kernel) = {
    .name = NAME_OF(KERNEL),
    .lanes = LANES,
    .keeps_energies = true,
    .loops_for = loops_for,
    .forces = &OF_THIS_KERNEL(force_loops),
    .sites = &OF_THIS_KERNEL(site_loops),
    .propose = propose,
    .strike = OF_THIS_KERNEL(strike),
};
