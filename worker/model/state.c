#include "worker/model/state.h"

#include <string.h>

struct state state_of_fluid(const struct interactions *interactions, struct composition mobile,
                            struct cell cell)
{
    return (struct state){.interactions = interactions,
                          .mobile = mobile,
                          .tail = interactions_tail(interactions, &mobile),
                          .member = NO_SPECIES,
                          .cell = cell,
                          .uses_dynamics = interactions->has_orientations};
}

struct state state_of_topology(const struct interactions *interactions, struct cell cell)
{
    uint32_t atoms = topology_atom_count(interactions->topology);
    return state_of_fluid(interactions, (struct composition){1, {atoms}, atoms}, cell);
}

struct state state_for_many_origins(const struct state *state)
{
    struct state released = *state;
    if (state->member != NO_SPECIES || !state->guests->presence)
        released.guest_count = 0;
    if (state->member == NO_SPECIES)
        return released;
    released.mobile.count[state->member]++;
    released.mobile.total++;
    released.member = NO_SPECIES;
    released.solute_is_free = false;
    memset(released.field, 0, sizeof released.field);
    return released;
}

const struct field *state_main_field(const struct state *state)
{
    return state->guest_count ? &state->outline
                              : &state->field[composition_most_plentiful(&state->mobile)];
}

bool state_has_field(const struct state *state)
{
    for (int s = 0; s < state->mobile.species; s++)
        if (state->mobile.count[s] && field_present(&state->field[s]))
            return true;
    return false;
}

bool state_is_bare(const struct state *state)
{
    return !state_has_field(state) && !field_present(state_main_field(state));
}

const struct potential *state_potential(const struct state *state)
{
    return interactions_widest(state->interactions, &state->mobile, NO_SPECIES);
}

/* The scatter in kT that the jumps bring into the energy of a trajectory. */
static double jump_noise(const struct state *state)
{
    static const double usual_flight = 0.08; /* in sigma */
    const struct potential *potential = state_potential(state);
    if (state_oriented(state) || !potential->cutoff)
        return 0;
    double pairs = pow(state->mobile.total, 2) / 2, sphere = sphere_volume(potential->cutoff);
    double shell = 3 * sphere / potential->cutoff * usual_flight * potential->sigma;
    return fabs(potential_tail(potential).jump) / sphere *
           sqrt(pairs * shell / cell_volume(&state->cell));
}

double state_best_acceptance(const struct state *state)
{
    return erfc(jump_noise(state) / (2 * M_SQRT2));
}

bool state_suits_dynamics(const struct state *state)
{
    enum { FEWEST = 8 };
    const struct potential *potential = state_potential(state);
    return !state_oriented(state) && potential->cutoff && potential->form != &hard_sphere_form &&
           state->mobile.total >= FEWEST && jump_noise(state) < 0.8;
}

bool state_is_thin_at(const struct state *state, double density)
{
    /* In particles a sigma^3. */
    static const double densest_molecules = 0.05, densest_atoms = 0.3;
    double crowding = density * state_core_volume(state) / state->mobile.total;
    return !state->lattice &&
           crowding < (state_oriented(state) ? densest_molecules : densest_atoms);
}

double state_particles(const struct state *state)
{
    return state->mobile.total + (state->member != NO_SPECIES);
}

double state_core_volume(const struct state *state)
{
    double volume = 0;
    for (int s = 0; s < state->mobile.species; s++)
        volume +=
            state->mobile.count[s] * pow(interactions_pair(state->interactions, s, s)->sigma, 3);
    return volume;
}

double state_open_volume(const struct state *state, double box_length)
{
    return cubed(box_length) - sphere_volume(state->field->cavity_radius);
}

double state_box_energy(const struct state *state, double box_length)
{
    double volume = cubed(box_length);
    return state->tail.energy / volume + state->pressure * volume -
           (state->solute_is_free ? log(volume) : 0);
}
