#include "worker/measure/tally.h"

#include "common/memory.h"

#include <stdlib.h>

static const char *const observable_names[OBSERVABLES] = {
    "excess_weight", "expansion",     "energy",        "pressure",      "structure_factor",
    "segregation_0", "segregation_1", "segregation_2", "segregation_3", "segregation_4",
    "segregation_5", "segregation_6", "segregation_7"};

static double radial_range(const struct change *change)
{
    enum { LAYERS_SHOWN = 5 };
    double wall = 0, sigma = state_potential(change->state)->sigma;
    for (int s = 0; s < 2; s++) {
        const struct field *field = state_main_field(&change->state[s]);
        wall = fmax(wall, field->cavity_radius + field->solute_size);
    }
    return fmin(change->half_box, sigma ? wall + LAYERS_SHOWN * sigma : INFINITY);
}

void tally_init(struct tally *tally, const struct pass *pass, const struct change *change,
                enum direction direction, size_t histogram_count)
{
    int species = change->state->mobile.species;
    *tally = (struct tally){
        .pass = pass->number,
        .mobility = NAN,
        .box_length = change->state[direction].cell.length,
        .radial_range = radial_range(change),
        .observables = blocks_make(SEGREGATION + (species > 1 ? species : 0)),
        .histogram_count = histogram_count,
    };
    tally->histograms = allocate(tally->histogram_count, sizeof *tally->histograms);
    for (size_t m = 0; m < tally->histogram_count; m++)
        histograms_init(&tally->histograms[m], direction);
}

void tally_free(struct tally *tally)
{
    blocks_free(&tally->observables);
    for (size_t m = 0; m < tally->histogram_count; m++)
        histograms_free(&tally->histograms[m]);
    free(tally->histograms);
}

/* Returns the rows in use. */
static size_t blocks_fields(const struct record *record, struct blocks *blocks)
{
    long samples = (long)blocks->samples;
    record_constant(record, "most_rows", MOST_ROWS);
    record_integer(record, "samples", &samples);
    blocks->samples = record_check(record, samples >= 0) ? samples : 0;
    return blocks_rows(blocks);
}

static void observables_fields(const struct record *record, struct blocks *blocks)
{
    size_t rows = blocks_fields(record, blocks);
    for (size_t i = 0; i < blocks->width; i++) {
        double column[MOST_ROWS];
        for (size_t row = 0; row < rows; row++)
            column[row] = blocks->sum[row * blocks->width + i];
        if (record->writing || record_has(record, observable_names[i]))
            record_array(record, observable_names[i], ELEMENT_FLOAT64, column, rows);
        for (size_t row = 0; row < rows; row++)
            blocks->sum[row * blocks->width + i] = column[row];
    }
}

static void histograms_fields(const struct record *record, struct histograms *histograms)
{
    record_constant(record, "first_bin", FIRST_BIN);
    record_constant(record, "bin_width", BIN_WIDTH);
    size_t rows = blocks_fields(record, &histograms->blocks);
    record_array(record, "sums", ELEMENT_FLOAT64, histograms->blocks.sum, rows * WORK_BINS);
    record_array(record, "squares", ELEMENT_FLOAT64, histograms->squares, WORK_BINS);
    record_real(record, "squared_configurations", &histograms->squared_configurations);
    record_real(record, "work_sum", &histograms->work_sum);
}

static void progress_fields(const struct record *record, struct tally *tally)
{
    record_integer(record, "sweeps", &tally->sweeps);
    record_integer(record, "turn", &tally->turn);
    record_integer(record, "samples", &tally->samples);
    record_check(record, tally->turn >= 0 && tally->turn < TURN_SAMPLE + MAX_PASS_MAPS);
    record_real(record, "operations", &tally->operations);
    record_real(record, "sweep_operations", &tally->sweep_operations);
    record_reals(record, "map_operations", tally->map_operations, MAX_PASS_MAPS);
    record_reals(record, "grid_side", tally->grid_side, MAX_PASS_MAPS);
    record_integer(record, "grids", &tally->grids);
    for (int move = 0; move < MOVES; move++) {
        struct record own = record_child(record, move_names[move]);
        record_real(&own, "tried", &tally->attempts[move].tried);
        record_real(&own, "accepted", &tally->attempts[move].accepted);
    }
}

void tally_fields(const struct record *record, struct tally *tally)
{
    long pass = tally->pass;
    record_integer(record, "pass", &pass);
    record_real(record, "mobility", &tally->mobility);
    if (pass != tally->pass)
        return;
    progress_fields(record, tally);
    record_integer(record, "overlaps", &tally->overlaps);
    record_real(record, "step", &tally->step);
    record_real(record, "box_length", &tally->box_length);
    record_real(record, "radial_range", &tally->radial_range);
    record_array(record, "radial", ELEMENT_FLOAT64, tally->radial, RADIAL_BINS);
    record_array(record, "radial_mapped", ELEMENT_FLOAT64, tally->radial_mapped, RADIAL_BINS);
    struct record observables = record_child(record, "observables");
    observables_fields(&observables, &tally->observables);
    for (size_t m = 0; m < tally->histogram_count; m++) {
        struct record histograms = record_entry(record, "histograms", m);
        histograms_fields(&histograms, &tally->histograms[m]);
    }
}
