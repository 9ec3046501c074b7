/* The loops over sites that the others are tested against: double precision, all pairs, the
 * library's erfc, and one complex wave at a time. */
#include "worker/kernel/site_loops.h"

#include <complex.h>

static struct totals core_pair(const struct type_table *types, const struct site *one,
                               const struct site *other, double r2)
{
    const struct type_pair *pair = type_pair(types, one->type, other->type);
    if (!pair->strength)
        return (struct totals){};
    double sixth = cubed(r2 / (pair->sigma * pair->sigma)),
           presence = one->presence * other->presence;
    double t = 1 / (sixth + softness_of(one->presence) + softness_of(other->presence));
    return (struct totals){presence * (pair->strength * t * (t - 1) - pair->shift),
                           presence * pair->strength * 6 * sixth * t * t * (2 * t - 1)};
}

/* Between a site and a slot. Sets the offset from the slot. */
static struct totals one_pair(const struct site_pairs *pairs, const struct trial_site *one,
                              uint32_t slot, struct vector *away)
{
    const struct sites *sites = pairs->slots.sites;
    const struct site *other = &sites->each[pairs->slots.site[slot]];
    *away = cell_offset(sites->cell, one->at, site_slot_point(&pairs->slots, slot));
    double length = sites->cell->length, r = sqrt(length_squared(*away)) / length;
    if (r >= pairs->cutoff || one->site.molecule == other->molecule)
        return (struct totals){};
    if (pairs->force == LENNARD_JONES)
        return core_pair(sites->types, &one->site, other, length_squared(*away));
    double product = one->site.charge * other->charge / length;
    return (struct totals){product * erfc(pairs->ewald.alpha * r) / r,
                           product * (1 / r - ewald_screening_virial(&pairs->ewald, r))};
}

static struct totals all_pairs(const struct site_pairs *pairs, struct wanted wanted)
{
    const struct site_slots *slots = &pairs->slots;
    struct totals totals = {};
    for (uint32_t i = 0; i < slots->count; i++) {
        struct trial_site one = {site_slot_point(slots, i), slots->sites->each[slots->site[i]]};
        for (uint32_t j = i + 1; j < slots->count; j++) {
            struct vector away;
            struct totals pair = one_pair(pairs, &one, j, &away);
            totals = (struct totals){totals.energy + pair.energy, totals.virial + pair.virial};
            if (!pair.virial)
                continue;
            struct vector force = scaled(pair.virial / length_squared(away), away);
            slot_vector_add(slots->force, i, force);
            slot_vector_add(slots->force, j, scaled(-1, force));
            if (wanted.tensor)
                matrix_add(wanted.tensor, 1, outer(away, force));
        }
    }
    return totals;
}

static double energy_at(const struct site_pairs *pairs, const struct trial_site *trial)
{
    double energy = 0;
    for (uint32_t j = 0; j < pairs->slots.count; j++)
        energy += one_pair(pairs, trial, j, &(struct vector){}).energy;
    return energy;
}

static void sum_waves(struct waves *waves)
{
    const struct site_slots *slots = &waves->slots;
    memset(waves->sums, 0, waves->ewald.wave_count * sizeof *waves->sums);
    for (uint32_t i = 0; i < slots->count; i++)
        waves_add_charge(waves, waves->sums, site_slot_point(slots, i), slots->weight[i]);
}

static double complex wave_at(const struct site_slots *slots, uint32_t slot, const int n[3])
{
    uint32_t phase = n[0] * slots->x[slot] + n[1] * slots->y[slot] + n[2] * slots->z[slot];
    return cexp(2 * M_PI * I * phase / TICKS_A_BOX);
}

/* The wave n and its opposite. */
static double one_wave(const struct waves *waves, const int n[3], struct wanted wanted)
{
    const struct site_slots *slots = &waves->slots;
    struct vector number = {n[0], n[1], n[2]};
    if (length_squared(number) > waves->ewald.most_squared)
        return 0;
    number = cell_wave_number(slots->sites->cell, number);
    double weight = 2 * ewald_weight(&waves->ewald, length_squared(number));
    double complex sum = 0;
    for (uint32_t i = 0; i < slots->count; i++)
        sum += slots->weight[i] * wave_at(slots, i, n);
    for (uint32_t i = 0; i < slots->count && wanted.force; i++) {
        double push =
            4 * M_PI * weight * slots->weight[i] * cimag(conj(sum) * wave_at(slots, i, n));
        slot_vector_add(slots->force, i, scaled(push, number));
    }
    double energy = weight * creal(sum * conj(sum));
    if (wanted.tensor)
        ewald_add_wave_tensor(&waves->ewald, wanted.tensor, number, energy);
    return energy;
}

static double all_waves(struct waves *waves, struct wanted wanted)
{
    int most = waves->most, n[3];
    double energy = 0;
    for (n[0] = 0; n[0] <= most; n[0]++)
        for (n[1] = n[0] ? -most : 0; n[1] <= most; n[1]++)
            for (n[2] = n[0] || n[1] ? -most : 1; n[2] <= most; n[2]++)
                energy += one_wave(waves, n, wanted);
    return energy;
}

const struct site_loops reference_site_loops = {
    .pairs = all_pairs,
    .energy_at = energy_at,
    .sum_waves = sum_waves,
    .waves = all_waves,
};
