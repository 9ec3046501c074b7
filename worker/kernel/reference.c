/* The kernel that the others are tested against: double precision, all pairs, nothing kept. */
#include "worker/kernel/grid.h"
#include "worker/kernel/site_loops.h"

/* The pairs of a particle at `at` with the first `count` particles. */
struct row {
    struct totals sums;
    struct vector force;
    struct matrix tensor;
};

static struct row row_of(const struct slots *slots, int species, struct point at, uint32_t count)
{
    struct row row = {0};
    for (uint32_t i = 0; i < count && slots->widest->cutoff; i++) {
        if (slots->reach[slots->slot_of[i]] == HIDDEN)
            continue;
        const struct potential *potential = interactions_pair(
            slots->interactions, species, composition_species_of(&slots->composition, i));
        struct vector away = cell_offset(&slots->cell, at, particle_point(slots, i));
        double r2 = length_squared(away), virial = potential_virial(potential, r2);
        row.sums.energy += potential_energy(potential, r2);
        row.sums.virial += virial;
        if (!virial || !r2)
            continue;
        row.force = plus(row.force, virial / r2, away);
        matrix_add(&row.tensor, virial / r2, outer(away, away));
    }
    return row;
}

static double energy_at(const struct slots *slots, int species, struct point at)
{
    return row_of(slots, species, at, slots->composition.total).sums.energy;
}

static struct totals pairs(struct slots *slots, struct wanted wanted)
{
    struct totals totals = {};
    FOR_PARTICLES (&slots->composition, species, i) {
        struct row earlier = row_of(slots, (int)species, particle_point(slots, i), i);
        totals.energy += earlier.sums.energy;
        totals.virial += earlier.sums.virial;
        if (wanted.tensor)
            matrix_add(wanted.tensor, 1, earlier.tensor);
        if (wanted.force)
            triple_add(
                &wanted.force[i], 1,
                row_of(slots, (int)species, particle_point(slots, i), slots->composition.total)
                    .force);
    }
    return totals;
}

static struct totals field(struct field_on field, struct wanted wanted)
{
    const struct potential *potential = field.term->potential;
    double weight = potential->hard ? 1 : field.term->weight;
    struct totals totals = {};
    for (uint32_t i = 0; i < field.count; i++) {
        struct vector at = cell_position(field.cell, field.points[i]);
        double r2 = length_squared(at), own_r2 = r2 * field.term->inverse_size2;
        double virial = weight * potential_virial(potential, own_r2);
        totals.virial += virial;
        if (wanted.tensor && r2)
            matrix_add(wanted.tensor, virial / r2, outer(at, at));
        if (potential->hard)
            continue;
        totals.energy += weight * potential_energy(potential, own_r2);
        if (wanted.force && r2)
            triple_add(&wanted.force[i], virial / r2, at);
    }
    return totals;
}

static void noise(struct slot_vectors noise, uint32_t count, struct stream stream, uint64_t sweep)
{
    for (uint32_t k = 0; k < count; k++) {
        struct vector normals = draw_normals(random_draw(stream, RANDOM_MOTION, sweep, k));
        noise.x[k] = (float)normals.x;
        noise.y[k] = (float)normals.y;
        noise.z[k] = (float)normals.z;
    }
}

const struct force_loops reference_force_loops = {
    .pairs = pairs,
    .field = field,
    .noise = noise,
    .split = split_points,
    .add = add_triples,
};

static uint32_t displace(struct slots *slots, const struct proposals *proposals)
{
    uint32_t accepted = 0;
    for (uint32_t k = 0; k < proposals->count; k++) {
        uint32_t particle = proposals->first + k;
        int species = composition_species_of(&slots->composition, particle);
        struct point from = particle_point(slots, particle), to = moved_point(from, proposals, k);
        particle_hide(slots, particle, true);
        if (energy_at(slots, species, to) - energy_at(slots, species, from) <
            proposals->allowance[k]) {
            slot_move(slots, slots->slot_of[particle], to);
            accepted++;
        }
        particle_hide(slots, particle, false);
    }
    return accepted;
}

static const struct pair_loops *loops_for(enum potential_type type, enum symmetry symmetry)
{
    (void)type, (void)symmetry;
    static const struct pair_loops loops = {energy_at, pairs, displace};
    return &loops;
}

static void propose(struct proposals *proposals, struct stream stream, uint64_t sweep)
{
    for (uint32_t k = 0; k < proposals->count; k++) {
        struct draw draw = random_draw(stream, RANDOM_MOVES, sweep, proposals->first + k);
        struct point by = displacement(draw, proposals->step);
        proposals->dx[k] = by.x;
        proposals->dy[k] = by.y;
        proposals->dz[k] = by.z;
        proposals->allowance[k] = (float)-log(draw_fraction(draw));
    }
}

static void strike(struct grid *grid, struct point place, double core)
{
    struct vector at = grid_coordinates(grid, place);
    int side = (int)grid->side, span = (int)core + 1;
    for (int x = (int)at.x - span; x <= (int)at.x + span; x++)
        for (int y = (int)at.y - span; y <= (int)at.y + span; y++)
            for (int z = (int)at.z - span; z <= (int)at.z + span; z++)
                if (length_squared((struct vector){x - at.x, y - at.y, z - at.z}) < core * core)
                    grid_strike_point(grid, (x + side) % side, (y + side) % side,
                                      (z + side) % side);
}

const struct kernel reference_kernel = {
    .name = "reference",
    .lanes = 1,
    .loops_for = loops_for,
    .forces = &reference_force_loops,
    .sites = &reference_site_loops,
    .propose = propose,
    .strike = strike,
};
