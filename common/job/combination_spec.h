/* The jobs that combine several results or sets of samples. They are work jobs with fields of their
 * own, and each has a descriptor here and one in worker/combine. */
#pragma once

#include "common/fields.h"

#define COMBINATION_TYPES(X) X(difference) X(network) X(profile)

struct combination_syntax {
    const char *name;
    const char *const *keys; /* all that its `system` may have; NULL-terminated */
    bool many_files;         /* it may have as many as an archive, and as large as they come */

    /* Checks its own fields, and returns them filled in, as a new object. */
    json_t *(*read)(const struct fields *system, bool has_files);
};

/* The fields of a work job that say how to read its files. */
#define WORK_FILE_KEYS                                                                             \
    "type", "files", "unit", "temperature", "reverse_sign", "discard", "column", "forward_column", \
        "reverse_column", "decimal_mark", "combine", "skip_other_files", "passed_over"

#define DECLARE(name) extern const struct combination_syntax name##_syntax;
COMBINATION_TYPES(DECLARE)
#undef DECLARE

/* The list of names under `key`, or the one name there, as a new array; NULL if absent. */
json_t *combination_names(const struct fields *system, const char *key);
