#include "worker/moves/sampler.h"

#include "common/memory.h"

#include <stdlib.h>

#define NAME(TYPE, name) #name,
#define MOVE(TYPE, name) &name##_move,
const char *const move_names[] = {MOVE_TYPES(NAME) NULL};
static const struct move *const moves[] = {MOVE_TYPES(MOVE)};

void sampler_init(struct sampler *sampler, const struct state *state, const struct kernel *kernel,
                  struct stream stream)
{
    size_t room = state->mobile.total + kernel->lanes;
    *sampler = (struct sampler){
        .state = *state,
        .kernel = kernel,
        .stream = stream,
        .earlier = allocate(room, sizeof(struct point)),
        .proposals = {.dx = allocate(room, sizeof(uint32_t)),
                      .dy = allocate(room, sizeof(uint32_t)),
                      .dz = allocate(room, sizeof(uint32_t)),
                      .allowance = allocate(room, sizeof(float))},
    };
    if (state->is_thin_vapour)
        sampler->wells = wells_of(state);
    system_init(&sampler->system, kernel, &sampler->state, state->uses_dynamics);
    dynamics_init(&sampler->dynamics, &sampler->system, kernel);
}

void sampler_free(struct sampler *sampler)
{
    dynamics_free(&sampler->dynamics);
    system_free(&sampler->system);
    free(sampler->earlier);
    free(sampler->proposals.dx);
    free(sampler->proposals.dy);
    free(sampler->proposals.dz);
    free(sampler->proposals.allowance);
}

static bool suits(const struct sampler *sampler, int move)
{
    return !moves[move]->suits || moves[move]->suits(sampler);
}

static void set_first_sizes(struct sampler *sampler)
{
    for (int move = 0; move < MOVES; move++)
        sampler->size[move] =
            suits(sampler, move) && moves[move]->first_size ? moves[move]->first_size(sampler) : 0;
}

void sampler_start(struct sampler *sampler, starter *start)
{
    const struct state *state = &sampler->state;
    struct configuration *first = &sampler->system.configuration;
    if (state->pressure)
        first->cell.length = fmax(first->cell.length, 1.01 * state->least_box);
    start(*first, state, sampler->stream);
    system_moved(&sampler->system);
    set_first_sizes(sampler);
}

void sampler_retune(struct sampler *sampler)
{
    sampler->sweeps = 4L * RELAXATION_SWEEPS;
    sampler->stale = true;
}

void sampler_take_over(struct sampler *sampler, const struct sampler *from,
                       struct configuration configuration, double step_factor)
{
    system_place(&sampler->system, configuration);
    set_first_sizes(sampler);
    if (from->state.uses_dynamics == sampler->state.uses_dynamics) {
        sampler->size[MOVE_DISPLACEMENT] = step_factor * from->size[MOVE_DISPLACEMENT];
        sampler->size[MOVE_TRAJECTORY] = step_factor * from->size[MOVE_TRAJECTORY];
    }
    dynamics_stir(&sampler->dynamics, 0, sampler->stream, 0);
    sampler_retune(sampler);
}

/* Comes to the move in hand, or else the next that is due. False if the sweep has none left. */
static bool find_move(struct sampler *sampler)
{
    while (sampler->move < MOVES && !sampler->next_particle &&
           !(suits(sampler, sampler->move) && moves[sampler->move]->is_due(sampler)))
        sampler->move++;
    return sampler->move < MOVES;
}

struct piece sampler_advance(struct sampler *sampler, bool tuning)
{
    struct piece piece = {0};
    if (find_move(sampler)) {
        const struct move *move = moves[piece.move = sampler->move];
        move->make(sampler, &piece);
        if (tuning && move->tuned_size)
            sampler->size[piece.move] = move->tuned_size(sampler, piece.attempts);
        sampler->move += !sampler->next_particle;
    }
    piece.ends_sweep = !find_move(sampler);
    if (piece.ends_sweep) {
        sampler->move = 0;
        sampler->sweeps++;
    }
    return piece;
}

void sampler_sweep(struct sampler *sampler, bool tuning)
{
    while (!sampler_advance(sampler, tuning).ends_sweep)
        continue;
}

void sampler_remember_places(struct sampler *sampler)
{
    memcpy(sampler->earlier, sampler->system.configuration.points,
           sampler->state.mobile.total * sizeof *sampler->earlier);
    sampler->earlier_sweep = sampler->sweeps;
}

double sampler_mobility(const struct sampler *sampler)
{
    const struct configuration *now = &sampler->system.configuration;
    struct vector drift = {};
    double squares = 0, count = sampler->state.mobile.total;
    for (uint32_t i = 0; i < sampler->state.mobile.total; i++) {
        struct vector moved = cell_offset(&now->cell, now->points[i], sampler->earlier[i]);
        drift = plus(drift, 1, moved);
        squares += length_squared(moved);
    }
    return (squares - length_squared(drift) / count) / (count - 1) /
           pow(state_core_volume(&sampler->state) / count, 2.0 / 3);
}

double sampler_sweep_operations(const struct sampler *sampler)
{
    double operations = 0;
    for (int move = 0; move < MOVES; move++)
        operations += suits(sampler, move) ? moves[move]->mean_operations(sampler) : 0;
    return operations;
}

void sampler_fields(const struct record *record, struct sampler *sampler)
{
    system_fields(record, &sampler->system);
    if (!record->writing)
        set_first_sizes(sampler);
    struct record sizes = record_child(record, "sizes");
    for (int move = 0; move < MOVES; move++)
        if (suits(sampler, move) && moves[move]->first_size)
            record_real(&sizes, move_names[move], &sampler->size[move]);
    record_integer(record, "sweeps", &sampler->sweeps);
    record_word(record, "move", move_names, &sampler->move);
    record_integer(record, "next_particle", &sampler->next_particle);
    record_check(record, sampler->next_particle >= 0 &&
                             sampler->next_particle < sampler->state.mobile.total &&
                             (!sampler->next_particle || suits(sampler, sampler->move)));
    record_flag(record, "stale", &sampler->stale);
    record_array(record, "earlier", ELEMENT_UINT32, sampler->earlier,
                 3 * (size_t)sampler->state.mobile.total);
    record_integer(record, "earlier_sweep", &sampler->earlier_sweep);
    if (!sampler->state.uses_dynamics)
        return;
    /* Release 1edd047 stored them in other ways. New thermal ones serve as well. */
    if (record->writing || record_has(record, "velocities"))
        record_array(record, "velocities", ELEMENT_FLOAT32, sampler->dynamics.velocity,
                     3 * (size_t)sampler->system.force_count);
    else
        dynamics_stir(&sampler->dynamics, 0, sampler->stream, 0);
}
