#include "worker/sampling/equilibrium.h"

#include "common/memory.h"

#include <stdio.h>

/* A sound run makes up to eight such tests. */
static const double unlikely = 1e-4;

/* docs/validation.md has the figures that these lie between. */
static const double least_mobility = 0.14, most_structure = 15, most_structure_times_density = 1.3;
static const double mild_segregation = 4, most_share_of_full_segregation = 0.2;

/* Q6 is 0.5 in a crystal, and about 0.4 over the root of the particles in a liquid. */
static const double order_of_a_solid = 0.15, noise_of_order = 1;

static bool is_frozen(const struct fluid_signs *signs)
{
    return signs->mobility < least_mobility ||
           signs->order > order_of_a_solid + noise_of_order / sqrt(signs->composition->total);
}

/* A droplet in a thin vapour has a large structure factor outright. A bubble in a liquid has a
 * modest one, where a liquid should have next to none. */
static bool is_separated(const struct fluid_signs *signs)
{
    return signs->structure > most_structure ||
           signs->structure * signs->density > most_structure_times_density;
}

/* In a small box even a slab of one species alone gives only a modest figure, so that is the
 * measure. */
static bool is_demixed(const struct fluid_signs *signs)
{
    const struct composition *all = signs->composition;
    bool demixed = false;
    for (int s = 0; s < all->species; s++) {
        double share = (double)all->count[s] / all->total;
        double slab = all->total * pow(sin(M_PI * share) / M_PI, 2) / (3 * share * (1 - share));
        double most = fmax(mild_segregation, most_share_of_full_segregation * slab);
        demixed |= signs->segregation[s] > fmin(most, most_structure);
    }
    return demixed;
}

static const struct {
    struct mishap mishap;
    bool (*holds)(const struct fluid_signs *signs);
} mishaps[] = {
    {{"frozen",
      "the particles hardly leave their places: the fluid has frozen or turned to a glass, and the "
      "estimate is not that of a fluid. Raise the temperature, or lower the density or pressure.",
      .remedy = 0.95},
     is_frozen},
    {{"phase_separation",
      "the density is far from even: the fluid has separated into liquid and vapour, or is about "
      "to, so the estimate is not that of one phase. Choose a state further from the two-phase "
      "region.",
      .remedy = 1.08, .heat_helps = true},
     is_separated},
    {{"demixed",
      "the species are far from evenly mixed: the mixture has separated, or is about to, so the "
      "estimate is not that of one phase. Raise the temperature, or choose a composition that "
      "mixes.",
      .remedy = 1, .heat_helps = true},
     is_demixed},
};

const struct mishap *fluid_mishap(const struct fluid_signs *signs, const struct mishap *after)
{
    if (signs->composition->total < FEWEST_FOR_PHASES || !signs->density)
        return nullptr;
    for (size_t i = 0; i < COUNT_OF(mishaps); i++)
        if ((!after || &mishaps[i].mishap > after) && mishaps[i].holds(signs))
            return &mishaps[i].mishap;
    return nullptr;
}

struct unrest judge_stationarity(struct judgement *judgement, const struct watched *quantities,
                                 size_t count, const char *whose, long equilibration_sweeps)
{
    char above[48] = "";
    if (equilibration_sweeps)
        snprintf(above, sizeof above, " well above %ld", equilibration_sweeps);
    struct unrest unrest = {};
    const struct watched *worst = quantities;
    for (const struct watched *own = quantities; own < quantities + count; own++) {
        if (own->chances.drift < unlikely)
            judgement_warn(judgement, VERDICT_UNCONVERGED, own->drift_code,
                           "The %s of %s was still drifting while it was sampled. Raise "
                           "sampling.equilibration_sweeps%s.",
                           own->name, whose, above);
        unrest.drifting |= own->chances.drift < unlikely;
        worst = own->chances.disagreement < worst->chances.disagreement ? own : worst;
    }
    unrest.disagreeing = worst->chances.disagreement < unlikely;
    if (unrest.disagreeing)
        judgement_warn(judgement, VERDICT_UNCONVERGED, "chains_disagree",
                       "The chains of %s disagree on its %s by more than their errors allow. Raise "
                       "sampling.equilibration_sweeps, and take more samples.",
                       whose, worst->name);
    return unrest;
}
