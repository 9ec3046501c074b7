#include "worker/forces/term.h"

#include "common/memory.h"

void *term_keep_setup(struct term_setup setup, bool present)
{
    return present ? duplicate(&setup, sizeof setup) : nullptr;
}

bool term_has_charges(struct term_setup setup)
{
    bool charged = false;
    for (uint32_t site = 0; site < setup.sites->count; site++)
        charged |= setup.sites->each[site].charge != 0;
    return charged && !setup.state->is_ideal;
}

bool interactions_differ(const struct state *one, const struct state *other)
{
    const struct interactions *a = one->interactions, *b = other->interactions;
    return a->temperature != b->temperature || a->pair[0][0].strength != b->pair[0][0].strength;
}

bool cores_differ(const struct state *one, const struct state *other)
{
    bool differ = interactions_differ(one, other) || one->guest_count != other->guest_count;
    for (int g = 0; g < one->guest_count; g++)
        differ |= one->guests[g].presence != other->guests[g].presence;
    return differ;
}

bool charges_differ(const struct state *one, const struct state *other)
{
    bool differ = interactions_differ(one, other) || one->guest_count != other->guest_count;
    for (int g = 0; g < one->guest_count; g++)
        differ |= one->interactions->shape[one->guests[g].species].moment &&
                  one->guests[g].charge != other->guests[g].charge;
    return differ;
}

struct totals coulomb_totals(double energy, struct matrix tensor, struct wanted wanted)
{
    if (wanted.tensor) {
        matrix_add(&tensor, (energy - trace(&tensor)) / 3, diagonal(1, 1, 1));
        matrix_add(wanted.tensor, 1, tensor);
    }
    return (struct totals){energy, energy};
}
