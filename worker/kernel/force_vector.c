/* The vector loops for the forces on atoms, built once for each instruction set like vector.c. */
#include "worker/kernel/all_pairs.h"
#include "worker/kernel/vector.h"

/* Lennard-Jones in a cube has loops of its own. A shift changes none of its forces. */
static const struct variant shifted = {POTENTIAL_WCA, CUBIC},
                            unshifted = {POTENTIAL_LENNARD_JONES, CUBIC};

static struct totals pairs_of_slots(struct slots *slots, struct wanted wanted)
{
    enum potential_type type = slots->widest->loops;
    bool is_usual = slots->cell.is_cube && (type == shifted.type || type == unshifted.type);
    if (wanted.tensor)
        return slots->kernel->loops_for(type, TRICLINIC)->rows(slots, wanted);
    if (slots->has_cells || !(is_usual || wanted.force))
        return slots->loops->rows(slots, wanted);
    if (!is_usual)
        return all_pairs((struct variant){type, TRICLINIC}, slots, FORCES | SUMS);
    return !wanted.force   ? all_pairs(shifted, slots, SUMS)
           : wanted.totals ? all_pairs(shifted, slots, FORCES | SUMS)
                           : all_pairs(unshifted, slots, FORCES);
}

static struct totals pairs(struct slots *slots, struct wanted wanted)
{
    if (!wanted.force)
        return pairs_of_slots(slots, wanted);
    struct slot_vectors own = slots->force;
    slot_vectors_clear(own, slots->capacity);
    struct totals totals = pairs_of_slots(slots, wanted);
    struct triple *force = wanted.force;
    for (uint32_t i = 0; i < slots->composition.total && slots->has_cells; i++)
        triple_add(&force[i], 1, slot_vector(own, slots->slot_of[i]));
    for (int s = 0; s < slots->composition.species && !slots->has_cells; s++) {
        uint32_t first = slots->blocks[s].first;
        add_triples(force, 1, (struct slot_vectors){own.x + first, own.y + first, own.z + first},
                    slots->blocks[s].count);
        force += slots->blocks[s].count;
    }
    return totals;
}

static struct totals field(struct field_on field, struct wanted wanted)
{
    const struct potential *potential = field.term->potential;
    if (wanted.tensor || !field.cell->is_cube || potential->hard)
        return reference_force_loops.field(field, wanted);
    /* To enlarge the potential is to shrink the box. */
    double length = field.cell->length * sqrt(field.term->inverse_size2);
    const struct variant variant = {potential->loops, CUBIC};
    const struct pairs pairs = {.of = pair_constants_of(potential, length),
                                .shape.symmetry = CUBIC};
    float reach = (float)pow(potential->cutoff / length * TICKS_A_BOX, 2);
    float unit = (float)(field.term->weight * force_unit(&pairs.of, field.cell->length));
    struct terms sums = {};
    enum { BATCH = 16 * LANES };
    for (uint32_t first = 0; first < field.count; first += BATCH) {
        uint32_t count = field.count - first < BATCH ? field.count - first : BATCH, at[3][BATCH];
        float forces[3][BATCH];
        struct slot_vectors force = {forces[0], forces[1], forces[2]};
        split_points(at[0], at[1], at[2], field.points + first, (count + LANES - 1) & -LANES);
        for (uint32_t k = 0; k < count; k += LANES) {
            struct lane_vectors d = offsets_of(pairs.shape, load_words(at[0] + k),
                                               load_words(at[1] + k), load_words(at[2] + k));
            floats r2 = squared_lengths(&pairs, d);
            floats s2 =
                where((r2 < reach) & (lane_indices() < (int32_t)(count - k)), pairs.of.sigma2 / r2);
            struct terms terms = pair_terms(variant, &pairs, s2);
            sums = (struct terms){sums.energy + terms.energy, sums.virial + terms.virial};
            store_vectors(force, k, pushed((struct lane_vectors){}, unit * terms.virial * s2, d));
        }
        if (wanted.force)
            add_triples(wanted.force + first, 1, force, count);
    }
    double scale = field.term->weight * pairs.of.scale;
    return (struct totals){scale * sum_of(sums.energy), scale * sum_of(sums.virial)};
}

/* sqrt(-2 ln u), for u drawn evenly between 0 and 1. */
INLINE floats normal_radii(words bits)
{
    floats square = -2 * logarithms((to_floats((ints)(bits >> 1)) + 0.5F) * 0x1p-31F);
    return square_roots(where(square > 0, square));
}

/* The numbers of draw_normals. */
static void noise(struct slot_vectors noise, uint32_t count, struct stream stream, uint64_t sweep)
{
    for (uint32_t first = 0; first < count; first += LANES) {
        uint32_t bits[4][LANES];
#pragma GCC unroll 1
        for (uint32_t lane = 0; lane < LANES; lane++) {
            struct draw draw = random_draw(stream, RANDOM_MOTION, sweep, first + lane);
            for (int word = 0; word < 4; word++)
                bits[word][lane] = draw.word[word];
        }
        floats radius = normal_radii(load_words(bits[0]));
        struct phasors angle = phasors_of(load_words(bits[1]));
        store_floats(noise.x + first, radius * angle.cosine);
        store_floats(noise.y + first, radius * angle.sine);
        store_floats(noise.z + first,
                     normal_radii(load_words(bits[3])) * phasors_of(load_words(bits[2])).cosine);
    }
}

const struct force_loops OF_THIS_KERNEL(force_loops) = {
    .pairs = pairs,
    .field = field,
    .noise = noise,
    .split = split_points,
    .add = add_triples,
};
