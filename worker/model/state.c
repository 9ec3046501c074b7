#include "worker/model/state.h"

#include "worker/model/nearby.h"

#include <string.h>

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
    if (state->interactions->molecular || !potential->cutoff)
        return 0;
    double pairs = pow(state->mobile.total, 2) / 2, sphere = sphere_volume(potential->cutoff);
    double shell = 3 * sphere / potential->cutoff * usual_flight * potential->sigma;
    return fabs(potential_tail(potential).jump) / sphere *
           sqrt(pairs * shell / box_volume(state->box_length));
}

double state_best_acceptance(const struct state *state)
{
    return erfc(jump_noise(state) / (2 * M_SQRT2));
}

bool state_can_flow(const struct state *state)
{
    enum { FEWEST = 8, TOO_MANY = 1000 };
    const struct potential *potential = state_potential(state);
    return !state->interactions->molecular && potential->cutoff &&
           potential->form != &hard_sphere_form && state->mobile.total >= FEWEST &&
           state->mobile.total < TOO_MANY && jump_noise(state) < 0.8;
}

bool state_is_thin_at(const struct state *state, double density)
{
    /* In particles a sigma^3. */
    static const double densest_molecules = 0.05, densest_atoms = 0.3;
    double crowding = density * state_core_volume(state) / state->mobile.total;
    return !state->springs.sites &&
           crowding < (state->interactions->molecular ? densest_molecules : densest_atoms);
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
    return box_volume(box_length) - sphere_volume(state->field->cavity_radius);
}

double state_box_energy(const struct state *state, double box_length)
{
    double volume = box_volume(box_length);
    return state->tail.energy / volume + state->pressure * volume -
           (state->solute_is_free ? log(volume) : 0);
}

static double field_energy_of(const struct field *field, const struct vector *at, uint32_t count)
{
    /* A hard term ends at its cut-off, which may round differently. */
    double energy = 0, reach = 1.001 * field_reach(field);
    struct nearby nearby = {0};
    for (uint32_t first = 0; first < count; first += NEARBY_BATCH) {
        find_nearby(&nearby, at, first, count, reach);
        for (uint32_t k = 0; k < nearby.count; k++)
            energy += field_energy(field, nearby.r2[k]);
    }
    return energy;
}

double state_field_energy(const struct state *state, const struct view *view, enum wall wall)
{
    double energy = 0;
    const struct vector *at = view->positions;
    for (int s = 0; s < state->mobile.species; at += state->mobile.count[s++]) {
        struct field field = state->field[s];
        field.cavity_radius = wall == WITH_WALL ? field.cavity_radius : 0;
        if (field_present(&field))
            energy += field_energy_of(&field, at, state->mobile.count[s]);
    }
    return energy;
}
