/* The kinds of record, and the versions of each that releases have stored. */
#pragma once

#include "worker/stored/record.h"

enum record_kind {
    RECORD_PLAN,
    RECORD_STAGING,
    RECORD_CHAIN,
    RECORD_TALLY,
    RECORD_CONFIGURATIONS,
    RECORD_SEARCH,
    RECORD_PATH,
    RECORD_WINDOW_CHAIN,
    RECORD_SUMS
};

struct record record_begin(enum record_kind kind);

/* Opens a readable blob of any released version. The blob must outlive the record. A missing one,
 * NULL, is malformed. */
struct record record_open(const struct blob *blob, enum record_kind kind);
