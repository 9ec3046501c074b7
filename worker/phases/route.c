#include "worker/phases/route.h"

#include "common/memory.h"
#include "worker/model/cell.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#define COLUMN(name) {#name, offsetof(struct station, name)}
static const struct {
    const char *key;
    size_t offset;
} columns[] = {COLUMN(kt),     COLUMN(box_length),  COLUMN(hardness), COLUMN(stiffness),
               COLUMN(spread), COLUMN(mean_square), COLUMN(offset)};

/* As arrays, since every task reads them all. */
static void stations_fields(const struct record *record, struct station *stations, size_t count)
{
    double *values = allocate(count, sizeof *values);
    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        for (size_t s = 0; s < count; s++)
            values[s] = *(double *)((char *)&stations[s] + columns[c].offset);
        record_array(record, columns[c].key, ELEMENT_FLOAT64, values, count);
        for (size_t s = 0; s < count; s++)
            *(double *)((char *)&stations[s] + columns[c].offset) = values[s];
    }
    for (size_t s = 0; s < count; s++)
        values[s] = (double)stations[s].goal;
    record_array(record, "goal", ELEMENT_FLOAT64, values, count);
    for (size_t s = 0; s < count; s++)
        stations[s].goal =
            record_check(record, values[s] >= 0 && values[s] < 1e15) ? (long)values[s] : 0;
    for (size_t s = 0; s < count; s++)
        values[s] = stations[s].flows;
    record_array(record, "flows", ELEMENT_FLOAT64, values, count);
    for (size_t s = 0; s < count; s++)
        stations[s].flows = values[s];
    record_flag(record, "ends_in_reference", &stations[count - 1].is_reference);
    free(values);
}

static void scouting_fields(const struct record *record, struct scouting *scouting)
{
    record_integer(record, "station", &scouting->station);
    record_integer(record, "samples", &scouting->samples);
    record_integer(record, "leg", &scouting->leg);
    record_real(record, "stride", &scouting->stride);
    record_array(record, "outward", ELEMENT_FLOAT64, scouting->outward, SCOUTED_SAMPLES);
    record_array(record, "inward", ELEMENT_FLOAT64, scouting->inward, SCOUTED_SAMPLES);
    record_array(record, "energy", ELEMENT_FLOAT64, scouting->energy, SCOUTED_SAMPLES);
    record_array(record, "squares", ELEMENT_FLOAT64, scouting->squares, SCOUTED_SAMPLES);
}

void route_fields(const struct record *record, struct route *route)
{
    record_integer(record, "epoch", &route->epoch);
    record_integer(record, "first", &route->first);
    record_integer(record, "count", &route->count);
    if (!record_check(record, 0 <= route->first && route->first <= END && END < route->count &&
                                  route->count <= MOST_STATIONS))
        route->count = END + 1;
    if (!record->writing)
        route->stations = allocate(route->count, sizeof *route->stations);
    struct record stations = record_child(record, "stations");
    stations_fields(&stations, route->stations, route->count);
    record_integer(record, "settled_sweeps", &route->settled_sweeps);
    record_flag(record, "is_settled", &route->is_settled);
    record_flag(record, "wants_path", &route->wants_path);
    struct record scouting = record_child(record, "scouting");
    scouting_fields(&scouting, &route->scouting);
    record_check(record, END <= route->scouting.station && route->scouting.station < route->count);
    record_real(record, "step_width", &route->step_width);
    record_real(record, "hot", &route->hot);
    record_real(record, "carried", &route->carried);
}

struct route route_copy(const struct route *route)
{
    struct route copy = *route;
    copy.stations = duplicate(route->stations, route->count * sizeof *route->stations);
    return copy;
}

void route_free(struct route *route)
{
    free(route->stations);
}

void route_add(struct route *route, struct station station)
{
    route->stations = reallocate(route->stations, route->count + 1, sizeof station);
    station.goal = 0;
    route->stations[route->count++] = station;
}

void route_forget_path(struct route *route)
{
    route->epoch++;
    route->count = END + 1;
    route->scouting = (struct scouting){.station = END};
    route->stations[END].goal = 0;
}

void route_place_end(struct route *route, struct station end, double density_step,
                     double cooling_step)
{
    for (route->count = 0; route->count <= END;)
        route_add(route, end);
    route_forget_path(route);
    route->first = cooling_step ? HOTTER : density_step ? THINNER : END;
    route->stations[HOTTER].kt *= exp(cooling_step);
    route->stations[COLDER].kt /= exp(cooling_step);
    route->stations[THINNER].box_length /= cbrt(1 - density_step);
    route->stations[DENSER].box_length /= cbrt(1 + density_step);
    route->settled_sweeps = 0;
    route->is_settled = false;
}

double route_density_step(const struct route *route)
{
    return cubed(route->stations[END].box_length / route->stations[DENSER].box_length) - 1;
}
