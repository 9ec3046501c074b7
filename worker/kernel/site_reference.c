/* The loops over sites that the others are tested against: double precision, the library's erfc,
 * and one complex wave at a time. */
#include "worker/kernel/sites.h"

#include <complex.h>
#include <string.h>

static void push(struct sites *sites, uint32_t site, double by, struct vector along)
{
    sites->fx[site] += (float)(by * along.x);
    sites->fy[site] += (float)(by * along.y);
    sites->fz[site] += (float)(by * along.z);
}

static struct pair_sums core_pair(const struct cores *cores, const struct core_row *row, uint32_t j,
                                  double r2, double softness)
{
    if (r2 >= cores->cutoff * cores->cutoff || !row->strength[j])
        return (struct pair_sums){0};
    double sixth = pow(r2 * row->inverse_sigma2[j], 3);
    double t = 1 / (sixth + softness + cores->softness[j]);
    return (struct pair_sums){row->strength[j] * t * (t - 1) - row->shift[j],
                              row->strength[j] * 6 * sixth * t * t * (2 * t - 1)};
}

static struct pair_sums all_cores(struct cores *cores)
{
    struct sites *sites = &cores->sites;
    struct pair_sums sums = {0};
    for (uint32_t i = 0; i < sites->count; i++)
        for (uint32_t j = sites->later[i]; j < sites->count; j++) {
            struct vector away =
                box_offset(site_point(sites, i), site_point(sites, j), cores->box_length);
            double r2 = length_squared(away), presence = cores->presence[i];
            struct pair_sums pair = core_pair(cores, cores->row[i], j, r2, cores->softness[i]);
            sums.energy += presence * pair.energy;
            sums.virial += presence * pair.virial;
            push(sites, i, presence * pair.virial / r2, away);
            push(sites, j, -presence * pair.virial / r2, away);
        }
    return sums;
}

static double screened(const struct charges *charges, double r)
{
    return r < 0.5 ? erfc(charges->ewald.alpha * r) / r : 0;
}

static double screened_pairs(struct charges *charges, bool with_energy)
{
    (void)with_energy;
    struct sites *sites = &charges->sites;
    double energy = 0;
    for (uint32_t i = 0; i < sites->count; i++)
        for (uint32_t j = sites->later[i]; j < sites->count; j++) {
            struct vector away = box_offset(site_point(sites, i), site_point(sites, j), 1);
            double r = sqrt(length_squared(away)),
                   product = (double)charges->charge[i] * charges->charge[j];
            double virial =
                r < 0.5 ? product * (1 / r - ewald_screening_virial(&charges->ewald, r)) : 0;
            energy += product * screened(charges, r);
            push(sites, i, virial / (r * r), away);
            push(sites, j, -virial / (r * r), away);
        }
    return energy;
}

static double complex wave_at(const struct sites *sites, uint32_t site, const int n[3])
{
    uint32_t phase = n[0] * sites->x[site] + n[1] * sites->y[site] + n[2] * sites->z[site];
    return cexp(2 * M_PI * I * phase / TICKS_A_BOX);
}

/* The wave n and its opposite. */
static double one_wave(struct charges *charges, const int n[3])
{
    struct sites *sites = &charges->sites;
    struct vector number = {n[0], n[1], n[2]};
    double squared = length_squared(number);
    if (squared > charges->ewald.most_squared)
        return 0;
    double weight = exp(-pow(M_PI / charges->ewald.alpha, 2) * squared) / (M_PI * squared);
    double complex sum = 0;
    for (uint32_t i = 0; i < sites->count; i++)
        sum += charges->charge[i] * wave_at(sites, i, n);
    for (uint32_t i = 0; i < sites->count; i++)
        push(sites, i,
             4 * M_PI * weight * charges->charge[i] * cimag(conj(sum) * wave_at(sites, i, n)),
             number);
    return weight * creal(sum * conj(sum));
}

static double waves(struct charges *charges)
{
    int most = charges->ewald.most, n[3];
    double energy = 0;
    for (n[0] = 0; n[0] <= most; n[0]++)
        for (n[1] = n[0] ? -most : 0; n[1] <= most; n[1]++)
            for (n[2] = n[0] || n[1] ? -most : 1; n[2] <= most; n[2]++)
                energy += one_wave(charges, n);
    memset(charges->sums, 0, charges->ewald.wave_count * sizeof *charges->sums);
    for (uint32_t i = 0; i < charges->sites.count; i++)
        ewald_add_charge(&charges->ewald, charges->sums, site_point(&charges->sites, i),
                         charges->charge[i]);
    return energy;
}

static double core_at(const struct cores *cores, const struct core_row *row, struct point at,
                      struct span without)
{
    double energy = 0;
    for (uint32_t j = 0; j < cores->sites.count; j++) {
        struct vector away = box_offset(at, site_point(&cores->sites, j), cores->box_length);
        if (j < without.begin || j >= without.end)
            energy += core_pair(cores, row, j, length_squared(away), 0).energy;
    }
    return energy;
}

static double potential_at(const struct charges *charges, struct point at, struct span without)
{
    double potential = 0;
    for (uint32_t j = 0; j < charges->sites.count; j++) {
        struct vector away = box_offset(at, site_point(&charges->sites, j), 1);
        if (j < without.begin || j >= without.end)
            potential += charges->charge[j] * screened(charges, sqrt(length_squared(away)));
    }
    return potential;
}

const struct site_loops reference_site_loops = {
    .cores = all_cores,
    .screened_pairs = screened_pairs,
    .waves = waves,
    .core_at = core_at,
    .potential_at = potential_at,
};
