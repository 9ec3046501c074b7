/* Archives, from their bytes to the members that would be read. */
#include "tests/fuzz/files.h"
#include "worker/analysis/gather.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct work_spec spec = {.files = json_pack("[n]"), .skip_other_files = size % 2};
    struct cursor cursor = {(const char *)data, size, false};
    struct source source = {"f", read_slowly, &cursor, NULL};
    struct listing files = {0};
    struct judgement remarks = {0};
    struct problem problem = {0};
    bool gathered = gather_files(&files, &spec, &source, 1, &remarks, &problem);
    assert(gathered != problem_found(&problem));
    size_t kept = 0;
    for (size_t f = 0; f < files.count; f++)
        kept += !files.file[f].passed_over;
    assert(kept || !gathered);
    listing_free(&files);
    work_spec_free(&spec);
    return 0;
}
