#include "worker/alchemy/ideal_gas.h"

/* Each particle is kept out of a volume b, so Z is the product of V - b. */
static double in_fixed_box(const struct state *state, double half_box)
{
    double volume = cubed(state->cell.length), free_energy = state->tail.energy / volume;
    for (int s = 0; s < state->mobile.species; s++)
        if (state->mobile.count[s])
            free_energy -= state->mobile.count[s] *
                           log1p(-field_excluded_volume(&state->field[s], half_box) / volume);
    return free_energy;
}

/* The integral of (V - b)^N exp(-p V) goes as exp(-p b). A free solute adds the mean of V, which is
 * b + (N + 1)/p. */
static double at_pressure(const struct state *state, double half_box)
{
    double excluded = field_excluded_volume(state_main_field(state), half_box);
    for (int s = 0; s < state->mobile.species; s++)
        if (state->mobile.count[s] && field_excluded_volume(&state->field[s], half_box) != excluded)
            return NAN;
    double work = state->pressure * excluded;
    return state->tail.energy
               ? NAN
               : work - (state->solute_is_free ? log1p(work / (state->mobile.total + 1)) : 0);
}

double ideal_gas_delta_f(const struct change *change)
{
    const struct state *state = change->state;
    if (state_potential(state)->cutoff || state->guest_count)
        return NAN;
    double (*free_energy)(const struct state *, double) =
        state->pressure ? at_pressure : in_fixed_box;
    return free_energy(&state[1], change->half_box) - free_energy(&state[0], change->half_box);
}
