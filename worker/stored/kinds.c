#include "worker/stored/kinds.h"

#include "worker/stored/release_1.h"

static const struct {
    const char *name;
    int version;
    void (*from_release_1)(const struct record *to, struct cursor from);
} kinds[] = {
    [RECORD_PLAN] = {"plan", 1, release_1_plan},
    [RECORD_STAGING] = {"staging", 1, release_1_staging},
    [RECORD_CHAIN] = {"chain", 1, release_1_chain},
    [RECORD_TALLY] = {"tally", 1, release_1_tally},
    [RECORD_CONFIGURATIONS] = {"configurations", 1, release_1_configurations},
    [RECORD_SEARCH] = {"search", 1, NULL},
    [RECORD_PATH] = {"route", 1, NULL},
    [RECORD_WINDOW_CHAIN] = {"walker", 1, NULL},
    [RECORD_SUMS] = {"sums", 1, NULL},
};

struct record record_begin(enum record_kind kind)
{
    return record_write(kinds[kind].name, kinds[kind].version);
}

struct record record_open(const struct blob *blob, enum record_kind kind)
{
    struct cursor payload = blob ? blob_payload(blob) : (struct cursor){"", 0, false};
    if (!blob || blob_version(blob) != 1 || !kinds[kind].from_release_1)
        return record_read(payload, kinds[kind].name, kinds[kind].version);
    struct record record = record_begin(kind);
    kinds[kind].from_release_1(&record, payload);
    record_rewind(&record);
    return record;
}
