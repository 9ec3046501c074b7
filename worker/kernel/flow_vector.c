/* The vector loops for trajectories of atoms, built once for each instruction set like vector.c. */
#include "worker/kernel/all_pairs.h"
#include "worker/kernel/vector.h"

/* Lennard-Jones in a cube has loops of its own. A shift changes none of its forces. */
static const struct variant shifted = {POTENTIAL_WCA, false},
                            unshifted = {POTENTIAL_LENNARD_JONES, false};

static bool is_usual(const struct slots *slots)
{
    enum potential_type type = slots->widest->loops;
    return !length_squared(slots->stretch) && (type == shifted.type || type == unshifted.type);
}

static struct pair_sums forces(const struct slots *slots, struct slot_vectors force, bool with_sums)
{
    if (!is_usual(slots))
        return all_pairs((struct variant){slots->widest->loops, true}, slots, force, FORCES | SUMS);
    return with_sums ? all_pairs(shifted, slots, force, FORCES | SUMS)
                     : all_pairs(unshifted, slots, force, FORCES);
}

static struct pair_sums sums(struct slots *slots)
{
    return is_usual(slots) ? all_pairs(shifted, slots, (struct slot_vectors){0}, SUMS)
                           : slots->loops->total(slots);
}

static double field(const struct slots *slots, int species, const struct field_term *term,
                    struct slot_vectors force)
{
    const struct variant variant = {term->potential->loops, false};
    const struct cells *block = &slots->blocks[species];
    /* To enlarge the potential is to shrink the box. */
    double box_length = slots->box_length * sqrt(term->inverse_size2);
    struct pairs pairs = pairs_between(variant, slots, species, species);
    pairs.of = pair_constants_of(term->potential, box_length);
    float reach = (float)pow(term->potential->cutoff / box_length * TICKS_A_BOX, 2);
    float unit = (float)term->weight * (float)force_unit(&pairs.of, slots->box_length);
    floats energy = {0};
    for (uint32_t slot = block->first; slot < block->first + block->count; slot += LANES) {
        struct lane_vectors inward = offsets_to(&pairs, slot, (struct point){0});
        floats r2 = squared_lengths(&pairs, inward);
        floats s2 = where((r2 < reach) & (load_floats(slots->reach + slot) != HIDDEN),
                          pairs.of.sigma2 / r2);
        struct terms terms = pair_terms(variant, &pairs, s2);
        energy += terms.energy;
        add_force(force, slot, -unit * terms.virial * s2, inward);
    }
    return term->weight * pairs.of.scale * sum_of(energy);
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

const struct flow_loops OF_THIS_KERNEL(flow_loops) = {
    .forces = forces,
    .sums = sums,
    .field = field,
    .noise = noise,
};
