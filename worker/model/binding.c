#include "worker/model/binding.h"

#include <gsl/gsl_qrng.h>

/* In kT. A particle leaves a shallower well within about ten ordinary moves. */
static const double deep_well = 2.5;

/* In the sigma of two molecules, between their repelling sites. */
static const double nearest_contact = 0.8, farthest_contact = 1.2;

/* A field is probed at radii that grow by this factor, which resolves a narrow well as finely as a
 * table holds it. */
static const double probe_ratio = 1.0005;

static double first_probe(const struct field *field)
{
    return 0.01 * fmax(field->cavity_radius, field->solute_size);
}

static struct field field_of_pair(const struct state *state, int a, int b)
{
    return field_between(NULL, interactions_pair(state->interactions, a, b), 1);
}

static void widen(struct shell *shell, double inner, double outer)
{
    *shell = (struct shell){fmin(shell->inner, inner), fmax(shell->outer, outer)};
}

static void add_well_of_field(struct shell *shell, const struct field *field)
{
    double reach = field_reach(field);
    for (double r = first_probe(field); r < reach;) {
        double next = r * probe_ratio;
        if (field_energy(field, r * next) < -deep_well)
            widen(shell, r, next);
        r = next;
    }
}

/* How far a molecule's repelling sites lie from its first. */
static double longest_arm(const struct shape *shape)
{
    double arm = 0;
    for (int i = 0; i < shape->site_count; i++)
        arm = fmax(arm, shape->type[i] != NO_TYPE ? sqrt(length_squared(shape->offset[i])) : 0);
    return arm;
}

/* The depth of a well between molecules depends on how they are turned, so any contact counts. */
static void add_well_of_molecules(struct shell *shell, const struct state *state, int a, int b)
{
    const struct interactions *interactions = state->interactions;
    double sigma = interactions_pair(interactions, a, b)->sigma;
    double arms = longest_arm(&interactions->shape[a]) + longest_arm(&interactions->shape[b]);
    if (sigma)
        widen(shell, fmax(0, nearest_contact * sigma - arms), farthest_contact * sigma + arms);
}

struct wells wells_of(const struct state *state)
{
    const struct composition *mobile = &state->mobile;
    struct wells wells = {{INFINITY, 0}, {INFINITY, 0}};
    for (int a = 0; a < mobile->species; a++) {
        if (!mobile->count[a])
            continue;
        add_well_of_field(&wells.of_solute, &state->field[a]);
        for (int g = 0; g < state->guest_count; g++)
            add_well_of_molecules(&wells.of_solute, state, a, state->guests[g].species);
        for (int b = a; b < mobile->species; b++) {
            struct field pair = field_of_pair(state, a, b);
            if (mobile->count[b] <= (a == b))
                continue;
            if (state_oriented(state))
                add_well_of_molecules(&wells.of_particles, state, a, b);
            else
                add_well_of_field(&wells.of_particles, &pair);
        }
    }
    return wells;
}

static void add_mayer(struct mayer_integral *integral, double volume, double energy)
{
    double f = expm1(-energy);
    *(f > 0 ? &integral->binding : &integral->exclusion) += volume * fabs(f);
    integral->peak = fmax(integral->peak, f);
}

static void integrate_field(struct mayer_integral *integral, double weight,
                            const struct field *field, double half_box)
{
    double reach = fmin(field_reach(field), half_box);
    for (double r = first_probe(field); r < reach;) {
        double next = r * probe_ratio;
        add_mayer(integral, weight * (sphere_volume(next) - sphere_volume(r)),
                  field_energy(field, r * next));
        r = next;
    }
}

struct dimer {
    const struct shape *one, *other;
    const struct type_table *types;
};

static double site_energy(const struct type_table *types, int a, int b, double r2)
{
    if (a == NO_TYPE || b == NO_TYPE || r2 >= types->cutoff * types->cutoff)
        return 0;
    const struct type_pair *pair = type_pair(types, a, b);
    double s6 = cubed(pair->sigma * pair->sigma / r2);
    return pair->strength * s6 * (s6 - 1) - pair->shift;
}

/* In vacuum. The one molecule is not turned, and the other's first site is at `at`. */
static double dimer_energy(const struct dimer *dimer, struct vector at, struct rotation turn)
{
    double energy = 0;
    for (int j = 0; j < dimer->other->site_count; j++) {
        struct vector site = plus(at, 1, rotated(turn, dimer->other->offset[j]));
        for (int i = 0; i < dimer->one->site_count; i++) {
            double r2 = length_squared(plus(site, -1, dimer->one->offset[i]));
            double core = site_energy(dimer->types, dimer->one->type[i], dimer->other->type[j], r2);
            /* Bare charges that meet inside the cores would attract without bound. */
            if (core > HOPELESS_REPULSION)
                return INFINITY;
            energy += core + dimer->one->charge[i] * dimer->other->charge[j] / sqrt(r2);
        }
    }
    return energy;
}

static struct rotation rotation_at(double x, double y, double z)
{
    return rotation_of_point(nearest_point(scaled(TICKS_A_BOX, (struct vector){x, y, z})));
}

/* Over quasi-random poses, which give the binding of two waters to a few percent. */
static void integrate_molecules(struct mayer_integral *integral, double weight,
                                const struct state *state, int a, int b)
{
    enum { POSES = 1 << 15, DIMENSIONS = 6 };
    const struct interactions *interactions = state->interactions;
    struct dimer dimer = {&interactions->shape[a], &interactions->shape[b], &interactions->types};
    struct shell well = {0};
    add_well_of_molecules(&well, state, a, b);
    double reach = fmin(2 * well.outer, cell_width(&state->cell) / 2);
    gsl_qrng *poses = gsl_qrng_alloc(gsl_qrng_sobol, DIMENSIONS);
    for (int pose = 0; pose < POSES && reach; pose++) {
        double x[DIMENSIONS];
        gsl_qrng_get(poses, x);
        double r = reach * x[0], z = 2 * x[1] - 1, across = r * sqrt(1 - z * z);
        struct vector at = {across * cos(2 * M_PI * x[2]), across * sin(2 * M_PI * x[2]), r * z};
        add_mayer(integral, weight * 4 * M_PI * r * r * reach / POSES,
                  dimer_energy(&dimer, at, rotation_at(x[3], x[4], x[5])));
    }
    gsl_qrng_free(poses);
}

static double share_of(const struct state *state, int species)
{
    return (double)state->mobile.count[species] / state->mobile.total;
}

struct mayer_integral mayer_of_fluid(const struct state *state)
{
    struct mayer_integral integral = {0};
    for (int a = 0; a < state->mobile.species; a++)
        for (int b = a; b < state->mobile.species; b++) {
            double weight = (a == b ? 1 : 2) * share_of(state, a) * share_of(state, b);
            struct field pair = field_of_pair(state, a, b);
            if (weight && state_oriented(state))
                integrate_molecules(&integral, weight, state, a, b);
            else if (weight)
                integrate_field(&integral, weight, &pair, cell_width(&state->cell) / 2);
        }
    return integral;
}

struct mayer_integral mayer_of_solute(const struct state *state)
{
    struct mayer_integral integral = {0};
    for (int s = 0; s < state->mobile.species; s++) {
        if (!state->mobile.count[s])
            continue;
        integrate_field(&integral, share_of(state, s), &state->field[s],
                        cell_width(&state->cell) / 2);
        for (int g = 0; g < state->guest_count; g++)
            if (state->guests[g].presence)
                integrate_molecules(&integral, share_of(state, s), state, state->guests[g].species,
                                    s);
    }
    return integral;
}
