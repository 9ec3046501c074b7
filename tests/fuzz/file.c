/* Every reader of users' files, and the choice among them. A file is read or refused with a reason,
 * and a series that holds NaN is marked as faulty. */
#include "common/memory.h"
#include "tests/fuzz/files.h"

#include <math.h>

/* NULL for the format that the content shows. */
static void read_as(const struct format *format, const uint8_t *data, size_t size)
{
    struct work_spec options = {.decimal_mark = size % 3};
    struct problem problem = {0};
    struct judgement remarks = {0};
    struct reading reading = {.name = "f1",
                              .files = 1,
                              .named = ROLE_UNDIRECTED,
                              .placed = ROLE_UNDIRECTED,
                              .options = &options,
                              .problem = &problem,
                              .remarks = &remarks,
                              .values_left = 100000};
    struct cursor cursor = {(const char *)data, size, false};
    size_t bytes_left = 2 * MAX_LINE_BYTES;
    struct input *input =
        input_open((struct source){"f", read_slowly, &cursor, NULL}, bytes_left, &problem);
    if (!format)
        input_content(input);
    bool taken = reading_from_input(&reading, input, format, &bytes_left);
    assert(taken != problem_found(&problem));
    if (taken)
        readings_join(&reading, 1);
    for (size_t r = 0; r < reading.run_count; r++)
        for (size_t s = 0; s < reading.runs[r]->series_count; s++) {
            const struct series *series = &reading.runs[r]->series[s];
            const struct values *work = &series->work;
            assert(work->count <= work->capacity);
            for (size_t i = 0; i < work->count; i++)
                assert(!isnan(work->value[i]) || series->fault || problem_found(&problem));
        }
    reading_free(&reading);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct format *const formats[] = {
        &format_alchemlyb, &format_amber,  &format_amber_smd, &format_desmond, &format_gomc,
        &format_gromacs,   &format_json,   &format_lammps,    &format_namd,    &format_npy,
        &format_npz,       &format_plumed, &format_pmx,       &format_somd,    &format_table,
        &format_tinker,    &format_u_kn,
    };
    read_as(nullptr, data, size);
    for (size_t f = 0; f < COUNT_OF(formats); f++)
        read_as(formats[f], data, size);
    return 0;
}
