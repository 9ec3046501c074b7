#include "worker/kernel/slots.h"

#include "common/memory.h"

#include <stdlib.h>

enum { SLOT_ARRAYS = 9, CACHE_LINE = 64, WORDS_A_LINE = CACHE_LINE / sizeof(uint32_t) };

/* Cuts the slot arrays from the block that starts with slot_of, each on its own cache lines. */
static void allocate_arrays(struct slots *slots)
{
    size_t count = slots->composition.total;
    size_t stride = ((slots->capacity + SLOTS_READ_AHEAD) / WORDS_A_LINE + 1) * WORDS_A_LINE;
    slots->slot_of = allocate(count + WORDS_A_LINE + SLOT_ARRAYS * stride, sizeof(uint32_t));
    uint32_t *first = slots->slot_of + count;
    first += -(uintptr_t)first % CACHE_LINE / sizeof *first;
    slots->x = first;
    slots->y = first + stride;
    slots->z = first + 2 * stride;
    slots->reach = (float *)(first + 3 * stride);
    slots->energy = (float *)(first + 4 * stride);
    slots->terms = (float *)(first + 5 * stride);
    float *force = (float *)(first + 6 * stride);
    slots->force = (struct slot_vectors){force, force + stride, force + 2 * stride};
}

void slots_init(struct slots *slots, const struct kernel *kernel,
                const struct interactions *interactions, const struct composition *composition,
                int guest)
{
    const struct potential *widest = interactions_widest(interactions, composition, guest);
    *slots = (struct slots){
        .kernel = kernel,

        .interactions = interactions,
        .widest = widest,
        .composition = *composition,
    };
    for (int s = 0; s < composition->species; s++)
        slots->capacity +=
            cells_init(&slots->blocks[s], slots->capacity, composition->count[s], kernel->lanes);
    allocate_arrays(slots);
}

void slots_free(struct slots *slots)
{
    free(slots->slot_of);

    for (int s = 0; s < slots->composition.species; s++)
        cells_free(&slots->blocks[s]);
}

struct pair_constants pair_constants_of(const struct potential *potential, double box_length)
{
    if (!potential->cutoff)
        return (struct pair_constants){0};
    double sigma = potential->sigma / box_length * TICKS_A_BOX;
    return (struct pair_constants){
        .scale = (float)potential->strength,
        .sigma2 = (float)(sigma * sigma),
        .least_r2 = (float)(1e-12 * sigma * sigma),
        .shift = (float)(potential->shift / potential->strength),
        .half_n = (float)(potential->n / 2),
        .half_m = (float)(potential->m / 2),
        .inverse_shell = (float)potential->inverse_shell,
        .intervals_a_sigma = (float)(TABLE_INTERVALS * potential->sigma / potential->cutoff),
        .cubics = potential->cubics,
    };
}

static void fit_to_cell(struct slots *slots, const struct cell *cell)
{
    double cutoff = slots->widest->cutoff;
    slots->cell = *cell;
    slots->loops = slots->kernel->loops_for(slots->widest->loops, cell_symmetry(cell));
    slots->full_reach = (float)pow(cutoff / cell->length * TICKS_A_BOX, 2);
    slots->has_cells = false;
    for (int b = 0; b < slots->composition.species; b++) {
        cells_fit(&slots->blocks[b], cell_fraction(cell, cutoff));
        slots->has_cells |= slots->blocks[b].columns > 0;
        for (int a = 0; a < slots->interactions->species && slots->composition.count[b]; a++)
            slots->pair[a][b] =
                pair_constants_of(interactions_pair(slots->interactions, a, b), cell->length);
    }
}

static void lay_out(struct slots *slots, const struct point *points)
{
    const struct composition *composition = &slots->composition;
    for (uint32_t i = 0; i < composition->total; i++)
        slots->terms[i] = slots->energy[slots->slot_of[i]];
    for (uint32_t s = 0, first = 0; s < (uint32_t)composition->species;
         first += composition->count[s++])
        cells_sort(&slots->blocks[s], points + first, slots->slot_of + first);
    for (uint32_t slot = 0; slot < slots->capacity; slot++)
        slots->reach[slot] = HIDDEN;
    for (uint32_t i = 0; i < composition->total; i++) {
        uint32_t slot = slots->slot_of[i];
        slot_move(slots, slot, points[i]);
        slots->reach[slot] = slots->full_reach;
        slots->energy[slot] = slots->terms[i];
    }
}

void slots_place(struct slots *slots, const struct cell *cell, const struct point *points)
{
    bool fits = cell->length == slots->cell.length && cells_are_similar(cell, &slots->cell);
    if (!fits)
        fit_to_cell(slots, cell);
    if (!fits || slots->has_cells) {
        lay_out(slots, points);
        return;
    }
    for (int s = 0; s < slots->composition.species; points += slots->composition.count[s++]) {
        uint32_t first = slots->blocks[s].first;
        slots->kernel->forces->split(slots->x + first, slots->y + first, slots->z + first, points,
                                     slots->composition.count[s]);
    }
}

double slots_widest_margin(const struct slots *slots)
{
    double margin = 1;
    for (int s = 0; s < slots->composition.species; s++)
        if (slots->blocks[s].columns)
            margin = fmin(margin, cells_widest_margin(&slots->blocks[s]));
    return margin;
}

double slots_energy_elsewhere(struct slots *slots, uint32_t particle, struct point at)
{
    particle_hide(slots, particle, true);
    double energy =
        slots_energy_at(slots, composition_species_of(&slots->composition, particle), at);
    particle_hide(slots, particle, false);
    return energy;
}

double slots_fresh_energy(struct slots *slots, uint32_t particle)
{
    return slots_energy_elsewhere(slots, particle, particle_point(slots, particle));
}

void slots_refresh(struct slots *slots, uint32_t first, uint32_t count)
{
    for (uint32_t i = first; i < first + count && slots->kernel->keeps_energies; i++)
        slots->energy[slots->slot_of[i]] = (float)slots_fresh_energy(slots, i);
}

double slots_particle_energy(struct slots *slots, uint32_t particle)
{
    return slots->kernel->keeps_energies ? slots->energy[slots->slot_of[particle]]
                                         : slots_fresh_energy(slots, particle);
}

double slots_kept_energy(const struct slots *slots)
{
    double twice = 0;
    for (uint32_t i = 0; i < slots->composition.total; i++)
        twice += slots->energy[slots->slot_of[i]];
    return twice / 2;
}

double slots_row_operations(const struct slots *slots)
{
    double length = 0;
    for (int s = 0; s < slots->composition.species; s++)
        length += cells_row_length(&slots->blocks[s]);
    return slots->widest->form->operations * length;
}
