#include "common/job/box_guess.h"

#include <math.h>

/* Fitted to the Lennard-Jones fluid, whose densities they give to 7% away from the critical point,
 * and whose boiling pressure to 10%. The diameter is where u + epsilon is `repulsion` kT. */
static const double repulsion = 1.5, attraction_factor = 1.11, attraction_when_cold = 0.137;

/* How far off the equation may be: in kT a particle between the phases, and as a factor in the
 * volume. Within that of coexistence the liquid is taken, as most users mean it. */
static const struct doubt {
    double gibbs, volume;
} of_atoms = {0.35, 1.1}, of_outlines = {1, 1.2};

/* Near the critical point a small box can have two phases where the equation has one. It may if a
 * typical packing of the other phase is within this many kT a particle. */
static const double critical_doubt = 0.1;
static const double critical_vapour = 0.085, critical_liquid = 0.23;

/* The room also allows for a fluctuation of this many kT. */
static const double rarest_fluctuation = 25;

/* In the logarithm of the density. */
static const double stride = 0.004;

struct equation {
    struct rough_fluid fluid;
    double pressure; /* over kT */
};

static double sphere_of(const struct potential_spec *potential, const void *kt)
{
    double softness = potential->epsilon ? *(const double *)kt / potential->epsilon : 0;
    double squeeze = softness ? sqrt(2 / (1 + sqrt(repulsion * softness))) : 1;
    return M_PI / 6 * pow(potential->core, 3) * squeeze;
}

static double attraction_of(const struct potential_spec *potential, const void *context)
{
    double kt = *(const double *)context,
           coldness = potential->epsilon ? potential->epsilon / kt : 1;
    return attraction_factor * (1 + attraction_when_cold * fmin(coldness, 2)) *
           potential_spec_attraction(potential) / kt;
}

struct rough_fluid rough_fluid_of(const struct fluid_spec *fluid, double kt)
{
    double sphere = fluid_spec_mean(fluid, sphere_of, &kt);
    return (struct rough_fluid){sphere, sphere ? fluid_spec_mean(fluid, attraction_of, &kt) : 0};
}

double rough_diameter(const struct potential_spec *potential, double kt)
{
    return cbrt(6 / M_PI * sphere_of(potential, &kt));
}

double rough_gibbs(struct rough_fluid fluid, double x, double pressure)
{
    double density = exp(x), packing = fluid.sphere * density;
    return packing < 1 ? x + (4 - 3 * packing) * packing / pow(1 - packing, 2) -
                             fluid.attraction * density + pressure / density
                       : INFINITY;
}

static double gibbs(const struct equation *equation, double x)
{
    return rough_gibbs(equation->fluid, x, equation->pressure);
}

/* The nearest minimum on one side. */
static double descend(const struct equation *equation, double x, double step)
{
    while (gibbs(equation, x + step) < gibbs(equation, x))
        x += step;
    return x;
}

static double densest_fluctuation(const struct equation *equation, double x, double particles)
{
    double most = gibbs(equation, x) + rarest_fluctuation / (particles + 1);
    while (gibbs(equation, x) < most)
        x += stride;
    return x;
}

struct box_guess box_guess(const struct fluid_spec *fluid, double kt, double pressure, double hole,
                           enum first_phase start)
{
    struct rough_fluid rough = rough_fluid_of(fluid, kt);
    struct equation equation = {rough, pressure};
    double ideal = log(pressure), packed = rough.sphere ? log(0.95 / rough.sphere) : ideal;
    double liquid = descend(&equation, packed, -stride);
    double vapour = descend(&equation, fmin(ideal - 1, packed - 4), stride);
    struct doubt doubt = fluid->molecular ? of_outlines : of_atoms;
    double lead = gibbs(&equation, liquid) - gibbs(&equation, vapour);
    double x =
        start == START_LIQUID || (start == START_AUTO && lead < doubt.gibbs) ? liquid : vapour;

    double particles = (double)fluid->particles;
    double least = particles / exp(densest_fluctuation(&equation, x, particles)) / doubt.volume;
    struct box_guess guess = {
        .length = cbrt(hole + particles / exp(x)),
        .room = cbrt(hole + least),
        .bare_room = cbrt(least),
        .near_boiling = liquid > vapour + 10 * stride && fabs(lead) < doubt.gibbs,
    };
    if (rough.attraction <= ROUGH_CRITICAL_ATTRACTION * rough.sphere)
        return guess;
    bool is_liquid = exp(x) * rough.sphere > ROUGH_CRITICAL_PACKING;
    double other = log((is_liquid ? critical_vapour : critical_liquid) / rough.sphere);
    guess.branch = is_liquid ? BRANCH_LIQUID : BRANCH_VAPOUR;
    guess.near_boiling |= fabs(gibbs(&equation, other) - gibbs(&equation, x)) < critical_doubt;
    return guess;
}
