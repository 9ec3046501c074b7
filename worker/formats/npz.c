/* NumPy's .npz: a zip archive of arrays. It holds pymbar's u_kn and N_k, or else columns of work,
 * each under its array's name. Arrays of one value may give settings. */
#include "common/memory.h"
#include "worker/formats/archive.h"
#include "worker/formats/columns.h"
#include "worker/formats/format.h"
#include "worker/formats/settings.h"
#include "worker/formats/u_kn.h"

#include <stdlib.h>

struct npz {
    struct reading *reading;
    struct archive_reader reader;
    struct columns names;
};

static struct input *open_array(struct npz *npz, size_t index)
{
    archive_rewind(&npz->reader);
    for (size_t i = 0; i <= index; i++)
        archive_next(&npz->reader);
    return input_open((struct source){npz->reading->name, archive_read_member, &npz->reader, NULL},
                      npz->reader.input->most, npz->reading->problem);
}

static void read_settings(struct npz *npz)
{
    json_t *settings = json_object();
    for (size_t i = 0; i < npz->names.count; i++) {
        const char *setting = setting_named(npz->names.column[i].name);
        if (!setting)
            continue;
        struct input *input = open_array(npz, i);
        json_t *value = array_lone_value(input_peek(input, HEAD_BYTES));
        input_close(input);
        /* A temperature may also be a column, with a value for each sample. */
        if (!value && strcmp(setting, "temperature") != 0)
            REFUSE_FILE(npz->reading, "The array %s must hold one plain string.", setting);
        json_object_set_new(settings, setting, value);
        /* It keeps its number, but "reverse_sign" must not pass for a direction. */
        npz->names.column[i].usable = false;
        *npz->names.column[i].name = '\0';
    }
    settings_read(npz->reading, settings);
    json_decref(settings);
}

/* Reads an array of one axis into `series`. Without one it reads pymbar's matrix. */
static bool read_array(struct npz *npz, size_t index, struct series *series)
{
    struct reading *reading = npz->reading;
    struct array array = {0};
    reading->input = open_array(npz, index);
    bool going = array_read_header(reading, &array);
    if (going && (array.columns > 1) == (series != NULL))
        REFUSE_FILE(reading, "The array %.60s must have %s.", npz->names.column[index].name,
                    series ? "one axis" : "two axes: states and samples");
    else if (going && series)
        array_read_items(reading, &array, &series);
    else if (going)
        u_kn_read(reading, &array);
    input_close(reading->input);
    reading->input = npz->reader.input;
    return !problem_found(reading->problem);
}

static size_t find_array(const struct columns *names, const char *name)
{
    size_t index = 0;
    while (index < names->count && !text_is(text_of(names->column[index].name), name))
        index++;
    return index;
}

static void read_matrix(struct npz *npz, size_t index)
{
    struct reading *reading = npz->reading;
    struct series counts = {0};
    size_t counts_at = find_array(&npz->names, "N_k");
    if (counts_at < npz->names.count)
        read_array(npz, counts_at, &counts);
    bool going = read_array(npz, index, NULL);
    if (going && u_kn_has_counts(reading, &counts.work)) {
        u_kn_divide(reading, &counts.work);
    } else if (going) {
        char *wanted = u_kn_describe_counts(reading);
        REFUSE_FILE(reading, "Beside u_kn there must be an array N_k: %s", wanted);
        free(wanted);
    }
    values_free(&counts.work);
    free(counts.fault);
}

static void read_arrays(struct npz *npz)
{
    struct reading *reading = npz->reading;
    while (npz->names.count <= MAX_COLUMNS && archive_next(&npz->reader)) {
        struct text bare = text_of(npz->reader.member);
        bare.end -= text_ends(bare, ".npy") ? strlen(".npy") : 0;
        columns_add(&npz->names, bare, true);
    }
    if (problem_found(reading->problem))
        return;
    read_settings(npz);
    size_t matrix = find_array(&npz->names, "u_kn");
    matrix = matrix < npz->names.count ? matrix : find_array(&npz->names, "u_kln");
    struct chosen chosen = {0};
    if (matrix < npz->names.count && !reading_has_column_option(reading))
        read_matrix(npz, matrix);
    else if (columns_choose(reading, &npz->names, &chosen))
        for (size_t i = 0; i < chosen.count; i++)
            read_array(npz, chosen.column[i], &reading->runs[0]->series[i]);
}

static void read_npz(struct reading *reading)
{
    struct npz npz = {.reading = reading};
    if (!is_zip_of_arrays(input_peek(reading->input, ARCHIVE_HEAD_BYTES))) {
        REFUSE_FILE(reading, "This does not start as an .npz file does.");
        return;
    }
    archive_open(&npz.reader, reading->input);
    read_arrays(&npz);
    archive_close(&npz.reader);
    columns_free(&npz.names);
}

const struct format format_npz = {
    .name = "npz",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = is_zip_of_arrays,
    .read = read_npz,
};
