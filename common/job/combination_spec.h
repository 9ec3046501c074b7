/* The jobs that combine several results or sets of samples. They are work jobs with fields of their
 * own, and each has a descriptor here and one in worker/combine. */
#pragma once

#include "common/fields.h"

#define COMBINATION_TYPES(X) X(difference) X(network) X(profile) X(fit)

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

enum { MAX_COPIED_NAME_BYTES = 200 };
extern const struct range any_energy, any_error;

/* These copy a field that is there to `out`, in its plain form. A name may be a number. */
void combination_copy_name(json_t *out, const struct fields *fields, const char *key);
void combination_copy_number(json_t *out, const struct fields *fields, const char *key,
                             struct range range);
void combination_copy_choice(json_t *out, const struct fields *fields, const char *key,
                             const char *const *choices);
void combination_copy_verdict(json_t *out, const struct fields *fields);

/* What `read` makes of each entry under `key`, as a new array; NULL if there are none. */
json_t *combination_list(const struct fields *system, const char *key, size_t most,
                         json_t *(*read)(const struct fields *));
