#include "worker/moves/sampler.h"

/* A particle deep in a large solute would be slow to find its way out. */
static bool is_no_place_to_start(double energy, uint64_t attempts)
{
    return isinf(energy) || (energy > 1000 && attempts < 100);
}

static double energy_at(const struct state *state, int species, struct vector at)
{
    double r2 = length_squared(at);
    return field_energy(state->guest_count ? &state->outline : &state->field[species], r2);
}

void start_at_random(struct configuration start, const struct state *state, struct stream stream)
{
    FOR_PARTICLES (&state->mobile, species, i) {
        uint64_t attempt = 0;
        do
            start.points[i] = draw_point(random_draw(stream, RANDOM_START, attempt++, i));
        while (is_no_place_to_start(
            energy_at(state, (int)species, cell_position(&start.cell, start.points[i])), attempt));
    }
    for (uint32_t i = 0; i < state_oriented(state); i++)
        start.orientations[i] =
            rotation_of_point(draw_point(random_draw(stream, RANDOM_FIRST_TURNS, 0, i)));
}
