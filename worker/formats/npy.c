/* NumPy's .npy, as columns of work. */
#include "worker/formats/array.h"
#include "worker/formats/columns.h"
#include "worker/formats/format.h"

static void read_npy(struct reading *reading)
{
    struct array array = {0};
    if (!array_read_header(reading, &array))
        return;
    if (array.depth) {
        REFUSE_FILE(reading, "An array of three axes has no columns of work. If it is pymbar's "
                             "u_kln, leave out column (--column).");
        return;
    }
    struct columns columns = {0};
    struct chosen chosen;
    while (columns.count < array.columns)
        columns_add(&columns, text_of(""), true);
    if (columns_choose(reading, &columns, &chosen)) {
        struct series *series[MAX_COLUMNS] = {0};
        for (size_t i = 0; i < chosen.count; i++)
            series[chosen.column[i]] = &reading->runs[0]->series[i];
        array_read_items(reading, &array, series);
    }
    columns_free(&columns);
}

const struct format format_npy = {
    .name = "npy",
    .content = CONTENT_PLAIN,
    .has_columns = true,
    .recognises = is_array,
    .read = read_npy,
};
