#include "worker/analysis/dataset.h"

#include "common/memory.h"
#include "worker/analysis/gather.h"
#include "worker/formats/names.h"

#include <stdlib.h>

enum { MOST_RUNS_IN_ALL = 10000 };

static void read_inline(struct reading *reading)
{
    reading->name = "system";
    for (int d = 0; d < DIRECTIONS; d++) {
        size_t index;
        json_t *value, *values = reading->options->values[d];
        if (!values)
            continue;
        struct run *run = reading_add_run(reading);
        struct series *series = run_add_series(run, d);
        run->file = direction_names[d];
        json_array_foreach (values, index, value)
            values_add(&series->work, work_value(value));
    }
}

/* Of two files, the one that names no direction has that which the other has not. */
static void read_names(struct reading *readings, size_t count)
{
    const char **names = allocate(count, sizeof(char *));
    for (size_t f = 0; f < count; f++)
        names[f] = readings[f].name;
    enum role *named = allocate(count, sizeof *named);
    names_directions(names, count, named);
    for (size_t f = 0; f < count; f++) {
        readings[f].files = count;
        readings[f].named = named[f];
        readings[f].placed = count != DIRECTIONS            ? ROLE_UNDIRECTED
                             : named[!f] == ROLE_UNDIRECTED ? (enum role)f
                                                            : !named[!f];
    }
    free(named);
    free(names);
}

static void add_readings(struct dataset *dataset, size_t count)
{
    dataset->readings = allocate(dataset->count = count, sizeof *dataset->readings);
    for (size_t f = 0; f < count; f++)
        dataset->readings[f] = (struct reading){.named = ROLE_UNDIRECTED,
                                                .options = dataset->spec,
                                                .problem = dataset->problem,
                                                .remarks = &dataset->remarks};
}

static bool read_listed(struct dataset *dataset, struct listed **files)
{
    size_t bytes_left = MAX_BYTES_OF_ALL_FILES, runs = 0;
    long values_left = MAX_VALUES_READ;
    for (size_t f = 0; f < dataset->count; f++) {
        struct reading *reading = &dataset->readings[f];
        reading->values_left = values_left;
        if (!reading_from_input(reading, take_input(files[f], bytes_left, dataset->problem), NULL,
                                &bytes_left))
            return false;
        listed_release(files[f]);
        values_left = reading->values_left;
        if ((runs += reading->run_count) > MOST_RUNS_IN_ALL)
            return REFUSE_FILE(reading,
                               "The files hold more than the limit of %d windows and runs.",
                               MOST_RUNS_IN_ALL);
    }
    readings_join(dataset->readings, dataset->count);
    return !problem_found(dataset->problem);
}

static bool read_files(struct dataset *dataset)
{
    struct listing *listing = &dataset->files;
    struct listed **kept = allocate(listing->count, sizeof(struct listed *));
    size_t count = 0;
    for (size_t f = 0; f < listing->count; f++)
        if (!listing->file[f].passed_over)
            kept[count++] = &listing->file[f];
    add_readings(dataset, count);
    for (size_t f = 0; f < count; f++)
        dataset->readings[f].name = kept[f]->name;
    read_names(dataset->readings, count);
    bool sound = read_listed(dataset, kept);
    free(kept);
    return sound;
}

/* An order that does not depend on that of the files, unless their names are the same. */
static int by_state_and_name(const void *a, const void *b)
{
    const struct member *first = a, *second = b;
    int order = lambda_compare(&first->run->state, &second->run->state);
    if (!order && first->run->file != second->run->file)
        order = paths_compare(first->run->file, second->run->file);
    return order ? order : (first->repeat > second->repeat) - (first->repeat < second->repeat);
}

static bool list_runs(struct dataset *dataset)
{
    size_t count = 0;
    for (struct reading *reading = dataset->readings; reading < dataset->readings + dataset->count;
         reading++) {
        dataset->members =
            reallocate(dataset->members, count + reading->run_count + 1, sizeof *dataset->members);
        for (size_t r = 0; r < reading->run_count; r++, count++)
            dataset->members[count] = (struct member){reading->runs[r], .repeat = count};
    }
    qsort(dataset->members, count, sizeof *dataset->members, by_state_and_name);
    dataset->member_count = count;
    return count ||
           REFUSE_FILE(dataset->readings,
                       "No samples are left without the equilibration and what broke off.");
}

static bool settle(struct dataset *dataset)
{
    return settle_directions(dataset) && convert_to_kt(dataset) && list_runs(dataset) &&
           join_parts(dataset) && find_groups(dataset);
}

bool dataset_load(struct dataset *dataset, const struct work_spec *spec,
                  const struct source *sources, struct problem *problem)
{
    *dataset = (struct dataset){spec, .problem = problem};
    if (spec->files)
        return gather_files(&dataset->files, spec, sources, json_array_size(spec->files),
                            &dataset->remarks, problem) &&
               read_files(dataset) && settle(dataset);
    add_readings(dataset, 1);
    read_inline(dataset->readings);
    return settle(dataset);
}

bool dataset_load_listed(struct dataset *dataset, const struct work_spec *spec,
                         struct listing files, struct problem *problem)
{
    *dataset = (struct dataset){spec, .problem = problem, .files = files};
    return read_files(dataset) && settle(dataset);
}

void dataset_free(struct dataset *dataset)
{
    for (size_t f = 0; f < dataset->count; f++)
        reading_free(&dataset->readings[f]);
    listing_free(&dataset->files);
    free(dataset->readings);
    free(dataset->members);
    free(dataset->legs);
    free(dataset->repeats);
}
