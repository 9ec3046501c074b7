/* The vector loops over pairs of sites, built once for each instruction set like vector.c.
 *
 * Terms are single precision, and lengths are in ticks. Square roots and quotients are the exact
 * ones: estimates of them differ between makes of processor, and results would then differ too. */
#include "worker/kernel/vector.h"

/* So many sites of one cluster go through the others together, which saves loads and stores. */
enum { TILE = LANES == 16 ? 3 : 2 };

/* This keeps a site's terms with itself finite. */
static const float least_r2 = 1e6F;

/* What a loop is compiled for. All are constants. */
struct style {
    enum site_force force;
    bool forces, totals;
    bool in_cells; /* so that a span may hold the tile's own sites, and those of its molecules */
    bool general;  /* for any cell, and with the tensor */
};

/* All that a loop needs. It is a copy, so that it can stay in registers. */
struct loop {
    struct style style;
    const uint32_t *x, *y, *z, *molecule;
    const float *charge, *softness;
    struct slot_vectors force;
    struct lane_shape shape;
    float cutoff2, tick2;
    struct screening screening;
};

INLINE struct loop loop_of(struct style style, const struct site_pairs *pairs)
{
    const struct site_slots *slots = &pairs->slots;
    double cutoff = pairs->cutoff * TICKS_A_BOX, tick = slots->sites->cell->length / TICKS_A_BOX;
    return (struct loop){style,
                         slots->x,
                         slots->y,
                         slots->z,
                         slots->molecule,
                         slots->weight,
                         pairs->softness,
                         slots->force,
                         lane_shape_of(slots->sites->cell, style.general ? TRICLINIC : CUBIC),
                         (float)(cutoff * cutoff),
                         (float)(tick * tick),
                         pairs->screening};
}

/* A site of a tile. */
struct member {
    struct point at;
    uint32_t molecule;
    float scale; /* makes a push times an offset into a force */
    float softness;
    struct core_row row;
    struct lane_vectors force;
};

struct tile {
    struct member members[TILE];
    floats energy, virial;
    struct lane_tensor tensor;
};

INLINE struct member member_of(struct style style, const struct site_pairs *pairs, struct point at,
                               const struct site *site)
{
    double tick = pairs->slots.sites->cell->length / TICKS_A_BOX;
    if (style.force == SCREENED_COULOMB)
        return (struct member){at, site->molecule, .scale = (float)(site->charge / (tick * tick))};
    return (struct member){at, site->molecule, (float)(site->presence * tick),
                           (float)softness_of(site->presence), .row = pairs->rows[site->type]};
}

/* What a tile's energy is in. */
INLINE double energy_unit(struct style style, const struct site_pairs *pairs)
{
    double tick = pairs->slots.sites->cell->length / TICKS_A_BOX;
    return style.force == SCREENED_COULOMB ? tick : 1 / tick;
}

struct pair {
    floats energy, push; /* -u'(r) / r */
};

INLINE struct pair core_pair(const struct loop *loop, const struct member *own, uint32_t j,
                             floats r2)
{
    floats inverse_sigma2 = load_floats(own->row.inverse_sigma2 + j);
    floats x = r2 * loop->tick2 * inverse_sigma2;
    floats t = 1 / (x * x * x + (own->softness + 1e-12F) + load_floats(loop->softness + j));
    floats strength = load_floats(own->row.strength + j) * t;
    return (struct pair){own->scale * (strength * (t - 1) - load_floats(own->row.shift + j)),
                         own->scale * strength * (12 * t - 6) * (t * x * x * inverse_sigma2)};
}

/* In two halves, since one chain of dependent instructions would leave the processor idle. */
INLINE floats polynomial(const float *coefficient, int terms, floats u)
{
    floats u2 = u * u;
    floats even = (floats){} + coefficient[terms - 2], odd = (floats){} + coefficient[terms - 1];
#pragma GCC unroll 8
    for (int k = terms - 4; k >= 0; k -= 2) {
        even = even * u2 + coefficient[k];
        odd = odd * u2 + coefficient[k + 1];
    }
    return even + odd * u;
}

INLINE struct pair screened_pair(const struct loop *loop, const struct member *own, uint32_t j,
                                 floats r2)
{
    const struct screening *screening = &loop->screening;
    floats product = own->scale * load_floats(loop->charge + j), u = r2 * (2 / loop->cutoff2) - 1;
    floats inverse_cube = 1 / (r2 * square_roots(r2));
    floats smooth = loop->style.totals
                        ? polynomial(screening->force, SCREENING_TERMS, u)
                        : polynomial(screening->rough_force, ROUGH_SCREENING_TERMS, u);
    return (struct pair){
        product * (r2 * inverse_cube - polynomial(screening->energy, SCREENING_TERMS, u)),
        product * (inverse_cube - smooth)};
}

/* The pairs of a tile's first `count` sites with one vector of slots, as far as `end`. That begins
 * with the tile itself if `is_own`. */
INLINE void meet(const struct loop *loop, struct tile *tile, int count, uint32_t j, uint32_t end,
                 bool is_own)
{
    const struct style style = loop->style;
    floats reach = where(lane_indices() < (int32_t)(end - j), (floats){} + loop->cutoff2);
    struct lane_vectors other =
        style.forces ? load_vectors(loop->force, j) : (struct lane_vectors){};
#pragma GCC unroll 3
    for (int k = 0; k < count; k++) {
        struct member *own = &tile->members[k];
        struct lane_vectors d =
            offsets_of(loop->shape, own->at.x - load_words(loop->x + j),
                       own->at.y - load_words(loop->y + j), own->at.z - load_words(loop->z + j));
        floats r2 = least_r2 + d.x * d.x + d.y * d.y + d.z * d.z;
        ints counts = r2 < reach;
        if (style.in_cells)
            counts &= load_words(loop->molecule + j) != own->molecule;
        if (is_own)
            counts &= lane_indices() > k;
        struct pair pair = style.force == LENNARD_JONES ? core_pair(loop, own, j, r2)
                                                        : screened_pair(loop, own, j, r2);
        floats push = where(counts, pair.push);
        own->force = pushed(own->force, push, d);
        other = pushed(other, -push, d);
        tile->energy += where(counts, pair.energy);
        tile->virial += push * r2;
        tile->tensor = stressed(tile->tensor, push, d);
    }
    if (style.forces)
        store_vectors(loop->force, j, other);
}

/* The pairs of `count` sites of a cluster, from slot `i` on. */
INLINE void add_tile(const struct loop *loop, const struct site_pairs *pairs,
                     const struct cluster *cluster, uint32_t i, int count, struct totals *totals,
                     struct matrix *tensor)
{
    const struct style style = loop->style;
    const struct site_slots *slots = &pairs->slots;
    const struct span *spans = pairs->list.spans + cluster->first_span;
    struct tile tile = {};
#pragma GCC unroll 3
    for (int k = 0; k < count; k++)
        tile.members[k] = member_of(style, pairs, site_slot_point(slots, i + k),
                                    &slots->sites->each[slots->site[i + k]]);
    for (uint32_t s = 0; s < cluster->span_count; s++) {
        uint32_t j = spans[s].begin, end = spans[s].end;
        if (style.in_cells && j == cluster->first) {
            meet(loop, &tile, count, i, end, true);
            j = i + LANES;
        }
        for (; j < end; j += LANES)
            meet(loop, &tile, count, j, end, false);
    }
    double tick = slots->sites->cell->length / TICKS_A_BOX;
#pragma GCC unroll 3
    for (int k = 0; k < count; k++)
        slot_vector_add(loop->force, i + k, sums_of(tile.members[k].force));
    if (style.totals)
        totals->energy += energy_unit(style, pairs) * sum_of(tile.energy);
    if (style.totals && style.force == LENNARD_JONES)
        totals->virial += tick * sum_of(tile.virial);
    if (style.general && tensor)
        add_tensor(tensor, tick, tile.tensor);
}

INLINE struct totals listed_pairs(struct style style, const struct site_pairs *pairs,
                                  struct matrix *tensor)
{
    const struct loop loop = loop_of(style, pairs);
    const struct neighbour_list *list = &pairs->list;
    struct totals totals = {};
    for (const struct cluster *cluster = list->clusters;
         cluster < list->clusters + list->cluster_count; cluster++)
        for (uint32_t i = cluster->first, left = cluster->count, count; left;
             i += count, left -= count) {
            count = style.general ? 1 : left == 4 ? 2 : left < TILE ? left : TILE;
            if (TILE > 2 && count == TILE)
                add_tile(&loop, pairs, cluster, i, TILE, &totals, tensor);
            else if (count == 2)
                add_tile(&loop, pairs, cluster, i, 2, &totals, tensor);
            else
                add_tile(&loop, pairs, cluster, i, 1, &totals, tensor);
        }
    return totals;
}

/* Forces cost so little beside the energy that they are always found. */
INLINE struct totals pairs_in_style(enum site_force force, const struct site_pairs *pairs,
                                    struct wanted wanted)
{
#define LISTED(...) \
    listed_pairs((struct style){force, .forces = true, __VA_ARGS__}, pairs, wanted.tensor)
    if (wanted.tensor || !pairs->slots.sites->cell->is_cube)
        return LISTED(.totals = true, .in_cells = true, .general = true);
    if (pairs->slots.cells.columns)
        return wanted.totals ? LISTED(.totals = true, .in_cells = true) : LISTED(.in_cells = true);
    return wanted.totals ? LISTED(.totals = true) : LISTED();
#undef LISTED
}

static struct totals all_pairs(const struct site_pairs *pairs, struct wanted wanted)
{
    return pairs->force == LENNARD_JONES ? pairs_in_style(LENNARD_JONES, pairs, wanted)
                                         : pairs_in_style(SCREENED_COULOMB, pairs, wanted);
}

INLINE double energy_in_style(enum site_force force, const struct site_pairs *pairs,
                              const struct trial_site *trial)
{
    const struct loop loop =
        loop_of((struct style){force, .totals = true, .in_cells = true}, pairs);
    struct tile tile = {};
    tile.members[0] = member_of(loop.style, pairs, trial->at, &trial->site);
    int count = cells_around(&pairs->slots.cells, trial->at, trial->at, 0, pairs->spans);
    for (const struct span *span = pairs->spans; span < pairs->spans + count; span++)
        for (uint32_t j = span->begin; j < span->end; j += LANES)
            meet(&loop, &tile, 1, j, span->end, false);
    return energy_unit(loop.style, pairs) * sum_of(tile.energy);
}

static double energy_at(const struct site_pairs *pairs, const struct trial_site *trial)
{
    if (!pairs->slots.sites->cell->is_cube)
        return reference_site_loops.energy_at(pairs, trial);
    return pairs->force == LENNARD_JONES ? energy_in_style(LENNARD_JONES, pairs, trial)
                                         : energy_in_style(SCREENED_COULOMB, pairs, trial);
}

const struct site_loops OF_THIS_KERNEL(site_loops) = {
    .pairs = all_pairs,
    .energy_at = energy_at,
    .sum_waves = OF_THIS_KERNEL(sum_waves),
    .waves = OF_THIS_KERNEL(waves),
};
