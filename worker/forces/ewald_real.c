/* The real-space part of the Ewald sum: q q erfc(alpha r)/r between different molecules. */
#include "worker/forces/site_pairs.h"

#include <gsl/gsl_chebyshev.h>

static double distance_at(double u, const struct ewald *ewald)
{
    return ewald->cutoff * sqrt((u + 1) / 2);
}

static double energy_at(double u, void *ewald)
{
    return ewald_screening(ewald, distance_at(u, ewald)) / TICKS_A_BOX;
}

static double force_at(double u, void *ewald)
{
    double r = distance_at(u, ewald);
    return ewald_screening_virial(ewald, r) / (r * r) / cubed(TICKS_A_BOX);
}

/* Chebyshev's series, written out in powers by T(k+1) = 2 u T(k) - T(k-1). */
static void fit_polynomial(float *fitted, int terms, gsl_function function)
{
    gsl_cheb_series *series = gsl_cheb_alloc(terms - 1);
    gsl_cheb_init(series, &function, -1, 1);
    double powers[SCREENING_TERMS] = {};
    double before[SCREENING_TERMS + 1] = {}, now[SCREENING_TERMS + 1] = {1};
    for (int k = 0; k < terms; k++)
        for (int p = k + 1; p >= 0; p--) {
            double next = (p ? (k ? 2 : 1) * now[p - 1] : 0) - before[p];
            if (p <= k)
                powers[p] += (k ? 1 : 0.5) * gsl_cheb_coeffs(series)[k] * now[p];
            before[p] = now[p];
            now[p] = next;
        }
    for (int p = 0; p < terms; p++)
        fitted[p] = (float)powers[p];
    gsl_cheb_free(series);
}

static void place(void *own)
{
    struct site_pairs *pairs = own;
    site_pairs_place(pairs, pairs->ewald.cutoff * pairs->slots.sites->cell->length);
}

static void *open_real(struct term_setup setup)
{
    struct site_pairs *pairs = site_pairs_open(setup, SCREENED_COULOMB, site_charge);
    if (!pairs)
        return nullptr;
    struct screening *screening = &pairs->screening;
    pairs->ewald = ewald_for(setup.sites->ewald, setup.sites->cell);
    gsl_function energy = {energy_at, &pairs->ewald}, force = {force_at, &pairs->ewald};
    fit_polynomial(screening->energy, SCREENING_TERMS, energy);
    fit_polynomial(screening->force, SCREENING_TERMS, force);
    fit_polynomial(screening->rough_force, ROUGH_SCREENING_TERMS, force);
    place(pairs);
    return pairs;
}

static struct totals compute(void *own, struct wanted wanted)
{
    struct matrix tensor = {};
    struct wanted fixed = {wanted.totals, wanted.force, wanted.tensor ? &tensor : nullptr};
    double energy = site_pairs_compute(own, fixed).energy;
    return coulomb_totals(energy, tensor, wanted);
}

const struct force_term ewald_real_term = {
    .range = SHORT_RANGE,
    .open = open_real,
    .close = site_pairs_close,
    .place = place,
    .compute = compute,
    .energy_of_one = site_pairs_energy_of_one,
    .operations = site_pairs_operations,
    .operations_of_one = site_pairs_operations_of_one,
    .differs = charges_differ,
};
