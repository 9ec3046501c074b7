#include "worker/protocols/phase/path.h"

#include "common/memory.h"
#include "worker/model/cell.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#define COLUMN(name) {#name, offsetof(struct phase_window, name)}
static const struct {
    const char *key;
    size_t offset;
} columns[] = {COLUMN(kt),     COLUMN(box_length),  COLUMN(hardness), COLUMN(stiffness),
               COLUMN(spread), COLUMN(mean_square), COLUMN(offset)};

/* As arrays, since every task reads them all. */
static void windows_fields(const struct record *record, struct phase_window *windows, size_t count)
{
    double *values = allocate(count, sizeof *values);
    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        for (size_t s = 0; s < count; s++)
            values[s] = *(double *)((char *)&windows[s] + columns[c].offset);
        record_array(record, columns[c].key, ELEMENT_FLOAT64, values, count);
        for (size_t s = 0; s < count; s++)
            *(double *)((char *)&windows[s] + columns[c].offset) = values[s];
    }
    for (size_t s = 0; s < count; s++)
        values[s] = (double)windows[s].goal;
    record_array(record, "goal", ELEMENT_FLOAT64, values, count);
    for (size_t s = 0; s < count; s++)
        windows[s].goal =
            record_check(record, values[s] >= 0 && values[s] < 1e15) ? (long)values[s] : 0;
    for (size_t s = 0; s < count; s++)
        values[s] = windows[s].uses_dynamics;
    record_array(record, "flows", ELEMENT_FLOAT64, values, count);
    for (size_t s = 0; s < count; s++)
        windows[s].uses_dynamics = values[s];
    record_flag(record, "ends_in_reference", &windows[count - 1].is_reference);
    free(values);
}

static void pilot_fields(const struct record *record, struct pilot_run *pilot)
{
    record_integer(record, "station", &pilot->window);
    record_integer(record, "samples", &pilot->samples);
    record_integer(record, "leg", &pilot->segment);
    record_real(record, "stride", &pilot->stride);
    record_array(record, "outward", ELEMENT_FLOAT64, pilot->outward, PILOT_SAMPLES);
    record_array(record, "inward", ELEMENT_FLOAT64, pilot->inward, PILOT_SAMPLES);
    record_array(record, "energy", ELEMENT_FLOAT64, pilot->energy, PILOT_SAMPLES);
    record_array(record, "squares", ELEMENT_FLOAT64, pilot->squares, PILOT_SAMPLES);
}

void path_fields(const struct record *record, struct phase_path *path)
{
    record_integer(record, "epoch", &path->epoch);
    record_integer(record, "first", &path->first);
    record_integer(record, "count", &path->count);
    if (!record_check(record, 0 <= path->first && path->first <= END && END < path->count &&
                                  path->count <= MOST_WINDOWS))
        path->count = END + 1;
    if (!record->writing)
        path->windows = allocate(path->count, sizeof *path->windows);
    struct record windows = record_child(record, "stations");
    windows_fields(&windows, path->windows, path->count);
    record_integer(record, "settled_sweeps", &path->settled_sweeps);
    record_flag(record, "is_settled", &path->is_settled);
    record_flag(record, "wants_path", &path->wants_reference);
    struct record pilot = record_child(record, "scouting");
    pilot_fields(&pilot, &path->pilot);
    record_check(record, END <= path->pilot.window && path->pilot.window < path->count);
    record_real(record, "step_width", &path->step_width);
    record_real(record, "hot", &path->hot);
    record_real(record, "carried", &path->carried);
}

struct phase_path path_copy(const struct phase_path *path)
{
    struct phase_path copy = *path;
    copy.windows = duplicate(path->windows, path->count * sizeof *path->windows);
    return copy;
}

void path_free(struct phase_path *path)
{
    free(path->windows);
}

void path_add(struct phase_path *path, struct phase_window window)
{
    path->windows = reallocate(path->windows, path->count + 1, sizeof window);
    window.goal = 0;
    path->windows[path->count++] = window;
}

void path_forget_steps(struct phase_path *path)
{
    path->epoch++;
    path->count = END + 1;
    path->pilot = (struct pilot_run){.window = END};
    path->windows[END].goal = 0;
}

void path_place_end(struct phase_path *path, struct phase_window end, double density_step,
                    double cooling_step)
{
    for (path->count = 0; path->count <= END;)
        path_add(path, end);
    path_forget_steps(path);
    path->first = cooling_step ? HOTTER : density_step ? THINNER : END;
    path->windows[HOTTER].kt *= exp(cooling_step);
    path->windows[COLDER].kt /= exp(cooling_step);
    path->windows[THINNER].box_length /= cbrt(1 - density_step);
    path->windows[DENSER].box_length /= cbrt(1 + density_step);
    path->settled_sweeps = 0;
    path->is_settled = false;
}

double path_density_step(const struct phase_path *path)
{
    return cubed(path->windows[END].box_length / path->windows[DENSER].box_length) - 1;
}
