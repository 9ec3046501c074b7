/* The vector loops over pairs of sites, built once for each instruction set like vector.c.
 *
 * All pairs are taken, in single precision. Square roots and quotients are the exact ones:
 * estimates of them differ between makes of processor, and results would then differ too. */
#include "worker/kernel/site_lanes.h"

/* So many sites of one molecule go through the others together, which saves loads and stores. */
enum { TILE = LANES == 16 ? 3 : 2 };

/* Lengths are in ticks here. This keeps a site's terms with itself finite, so that 0 removes them.
 */
static const float least_r2 = 1e6F;

INLINE struct lane_vectors offsets(const struct sites *sites, uint32_t j, struct point at)
{
    return (struct lane_vectors){to_floats((ints)(at.x - load_words(sites->x + j))),
                                 to_floats((ints)(at.y - load_words(sites->y + j))),
                                 to_floats((ints)(at.z - load_words(sites->z + j)))};
}

INLINE floats squares_of(struct lane_vectors d)
{
    return least_r2 + d.x * d.x + d.y * d.y + d.z * d.z;
}

INLINE void add_force(const struct sites *sites, uint32_t i, struct lane_vectors force)
{
    sites->fx[i] += sum_of(force.x);
    sites->fy[i] += sum_of(force.y);
    sites->fz[i] += sum_of(force.z);
}

INLINE ints from_on(uint32_t j, uint32_t first)
{
    return lane_numbers() >= (float)((int32_t)first - (int32_t)j);
}

INLINE ints outside(uint32_t j, struct span span)
{
    return ~from_on(j, span.begin) | from_on(j, span.end);
}

struct core_terms {
    floats energy, push; /* -u'(r) / r */
};

/* `r2` is a length squared, and the terms are 0 unless they `count`. */
INLINE struct core_terms core_terms(const struct cores *cores, const struct core_row *row,
                                    uint32_t j, floats r2, float softness, ints counts)
{
    counts &= r2 < (float)(cores->cutoff * cores->cutoff);
    floats inverse_sigma2 = load_floats(row->inverse_sigma2 + j), x = r2 * inverse_sigma2;
    floats t = 1 / (x * x * x + (softness + 1e-12F) + load_floats(cores->softness + j));
    floats strength = load_floats(row->strength + j) * t;
    return (struct core_terms){
        where(counts, strength * (t - 1) - load_floats(row->shift + j)),
        where(counts, strength * (12 * t - 6) * (t * x * x * inverse_sigma2))};
}

static struct pair_sums all_cores(struct cores *given)
{
    const struct cores cores = *given;
    const struct sites *sites = &cores.sites;
    float tick = (float)(cores.box_length / TICKS_A_BOX), tick2 = tick * tick;
    struct pair_sums sums = {0};
    for (uint32_t i = 0; i < sites->count; i++) {
        const struct core_row row = *cores.row[i];
        struct point at = site_point(sites, i);
        uint32_t first = sites->later[i];
        float softness = cores.softness[i], scale = cores.presence[i] * tick;
        struct lane_vectors own = {0};
        floats energy = {0}, virial = {0};
        for (uint32_t j = first / LANES * LANES; j < sites->count; j += LANES) {
            struct lane_vectors d = offsets(sites, j, at);
            floats r2 = squares_of(d) * tick2;
            struct core_terms terms = core_terms(&cores, &row, j, r2, softness, from_on(j, first));
            energy += terms.energy;
            virial += terms.push * r2;
            own = pushed(own, scale * terms.push, d);
            store_forces(sites, j, pushed(load_forces(sites, j), -scale * terms.push, d));
        }
        add_force(sites, i, own);
        sums.energy += (double)cores.presence[i] * sum_of(energy);
        sums.virial += (double)cores.presence[i] * sum_of(virial);
    }
    return sums;
}

static double core_at(const struct cores *cores, const struct core_row *row, struct point at,
                      struct span without)
{
    float tick2 = (float)pow(cores->box_length / TICKS_A_BOX, 2);
    floats energy = {0};
    for (uint32_t j = 0; j < cores->sites.count; j += LANES) {
        floats r2 = squares_of(offsets(&cores->sites, j, at)) * tick2;
        energy += core_terms(cores, row, j, r2, 0, outside(j, without)).energy;
    }
    return sum_of(energy);
}

/* The polynomials of ewald.h, scaled to ticks. */
struct screening {
    float energy[SCREENING_TERMS], force[SCREENING_TERMS];
};

INLINE struct screening screening_of(const struct ewald *ewald, bool precise)
{
    struct screening screening = {0};
    for (int k = 0; k < (precise ? SCREENING_TERMS : ROUGH_SCREENING_TERMS); k++) {
        screening.energy[k] = (float)(ewald->screening_energy[k] * 0x1p-32);
        screening.force[k] =
            (float)((precise ? ewald->screening_force : ewald->rough_screening_force)[k] * 0x1p-96);
    }
    return screening;
}

/* In two halves, since one chain of dependent instructions would leave the processor idle. */
INLINE floats polynomial(const float *coefficient, int terms, floats r2)
{
    floats u = r2 * 0x1p-61F - 1, u2 = u * u;
    floats even = (floats){0} + coefficient[terms - 2], odd = (floats){0} + coefficient[terms - 1];
#pragma GCC unroll 8
    for (int k = terms - 4; k >= 0; k -= 2) {
        even = even * u2 + coefficient[k];
        odd = odd * u2 + coefficient[k + 1];
    }
    return even + odd * u;
}

INLINE ints within_half_box(floats r2)
{
    return r2 < 0x1p62F;
}

/* `count` and `with_energy` are constants. */
INLINE double screened_tile(const struct charges *charges, const struct screening *screening,
                            uint32_t i, int count, bool with_energy)
{
    const struct sites sites = charges->sites;
    const float *charge = charges->charge;
    uint32_t first = sites.later[i];
    struct point at[TILE];
    float own_charge[TILE];
    struct lane_vectors own[TILE] = {0};
    for (int k = 0; k < count; k++) {
        at[k] = site_point(&sites, i + k);
        own_charge[k] = charge[i + k] * 0x1p64F;
    }
    floats energy = {0};
    for (uint32_t j = first / LANES * LANES; j < sites.count; j += LANES) {
        floats other_charge = where(from_on(j, first), load_floats(charge + j));
        struct lane_vectors other = load_forces(&sites, j);
#pragma GCC unroll 3
        for (int k = 0; k < count; k++) {
            struct lane_vectors d = offsets(&sites, j, at[k]);
            floats r2 = squares_of(d), inverse_cube = 1 / (r2 * square_roots(r2));
            floats product = where(within_half_box(r2), own_charge[k] * other_charge);
            floats push =
                product * (inverse_cube -
                           polynomial(screening->force,
                                      with_energy ? SCREENING_TERMS : ROUGH_SCREENING_TERMS, r2));
            own[k] = pushed(own[k], push, d);
            other = pushed(other, -push, d);
            if (with_energy)
                energy += product *
                          (r2 * inverse_cube - polynomial(screening->energy, SCREENING_TERMS, r2));
        }
        store_forces(&sites, j, other);
    }
    for (int k = 0; k < count; k++)
        add_force(&sites, i + k, own[k]);
    return with_energy ? sum_of(energy) * 0x1p-32 : 0;
}

INLINE double screened_tiles(const struct charges *charges, bool with_energy)
{
    const struct screening screening = screening_of(&charges->ewald, with_energy);
    double energy = 0;
    for (uint32_t i = 0, count; i < charges->sites.count; i += count) {
        count = charges->sites.later[i] - i;
        count = count == 4 ? 2 : count < TILE ? count : TILE;
        energy += count == TILE ? screened_tile(charges, &screening, i, TILE, with_energy)
                  : count == 2  ? screened_tile(charges, &screening, i, 2, with_energy)
                                : screened_tile(charges, &screening, i, 1, with_energy);
    }
    return energy;
}

static double screened_pairs(struct charges *charges, bool with_energy)
{
    return with_energy ? screened_tiles(charges, true) : screened_tiles(charges, false);
}

static double potential_at(const struct charges *charges, struct point at, struct span without)
{
    const struct screening screening = screening_of(&charges->ewald, true);
    floats potential = {0};
    for (uint32_t j = 0; j < charges->sites.count; j += LANES) {
        floats r2 = squares_of(offsets(&charges->sites, j, at));
        potential +=
            where(within_half_box(r2) & outside(j, without),
                  load_floats(charges->charge + j) *
                      (1 / square_roots(r2) - polynomial(screening.energy, SCREENING_TERMS, r2)));
    }
    return sum_of(potential) * 0x1p32;
}

const struct site_loops OF_THIS_KERNEL(site_loops) = {
    .cores = all_cores,
    .screened_pairs = screened_pairs,
    .waves = OF_THIS_KERNEL(waves),
    .core_at = core_at,
    .potential_at = potential_at,
};
