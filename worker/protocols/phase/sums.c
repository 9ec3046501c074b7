#include "worker/protocols/phase/sums.h"

struct sums sums_make(const struct phase *phase)
{
    return (struct sums){blocks_make(FIRST_MARK + phase->mark_count), 0, {NAN, NAN, NAN}};
}

void sums_fields(const struct record *record, struct sums *sums)
{
    struct blocks *blocks = &sums->blocks;
    long samples = (long)blocks->samples;
    record_constant(record, "most_rows", MOST_ROWS);
    record_constant(record, "columns", (double)blocks->width);
    record_integer(record, "samples", &samples);
    blocks->samples = record_check(record, samples >= 0) ? samples : 0;
    record_array(record, "sums", ELEMENT_FLOAT64, blocks->sum, blocks_rows(blocks) * blocks->width);
    record_real(record, "operations", &sums->operations);
    signs_fields(record, &sums->signs);
}

void signs_fields(const struct record *record, struct signs *signs)
{
    record_real(record, "order", &signs->order);
    record_real(record, "mobility", &signs->mobility);
    record_real(record, "slip", &signs->slip);
}
