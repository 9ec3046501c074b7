#include "worker/formats/pulls.h"

#include <stdlib.h>

/* The coordinate is the last series until the parts are joined. */
static bool is_pull(const struct run *run)
{
    return run->series[run->series_count - 1].role == ROLE_SLOPE;
}

bool pull_add_row(struct reading *reading, double time, const double *work, double coordinate,
                  bool restarted)
{
    struct run *run = reading->runs[reading->run_count - 1];
    if (!is_pull(run))
        run_add_series(run, ROLE_SLOPE);
    if (run->time.count && (restarted || time <= run->time.value[run->time.count - 1])) {
        if (!reading_has_room(reading))
            return false;
        reading_set_rows_aside(reading, run);
    }
    values_add(&run->series[run->series_count - 1].work, isnan(coordinate) ? 0 : coordinate);
    bool going = reading_add_time(reading, run, &run->time, time);
    for (size_t i = 0; i + 1 < run->series_count; i++)
        going &= reading_add_work(reading, &run->series[i], work[i]);
    return going;
}

static void drop_coordinate(struct run *run, double duration)
{
    (void)duration;
    run_keep_series(run, run->series_count - 1);
}

void pulls_join(struct reading **readings, size_t count, const struct format *format)
{
    /* Nothing can stand in for the work of rows that are lost, so hardly any may be. */
    static const struct switch_kind pulls = {
        .is_running_work = true, .least_missing = 0.001, .finish = drop_coordinate};
    size_t found, kept = 0;
    struct run **runs = runs_in_format(readings, count, format, &found);
    for (size_t r = 0; r < found; r++)
        if (is_pull(runs[r]))
            runs[kept++] = runs[r];
    switches_settle(runs, kept, &pulls);
    free(runs);
}
