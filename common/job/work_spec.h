/* The system of a `work` job: users' own work values, inline or in files, and how to read them. */
#pragma once

#include "common/job/combination_spec.h"

enum {
    MAX_FILES = 1000,
    MAX_LISTED_FILES = 20000, /* of folders and archives, with those that are passed over */
    MAX_FILE_NAME_BYTES = 255,
    MAX_INLINE_WORK = 10000000, /* in each direction */
};

/* Both hold for files as they come, and again once they are unpacked. */
#define MAX_FILE_BYTES (1L << 30)
#define MAX_BYTES_OF_ALL_FILES (4L << 30)

/* Work that lies further below 0, in its own sign, counts as minus infinity and is refused. */
#define LEAST_WORK (-1e150)

/* What is UNSTATED is left to the files. */
enum energy_unit {
    UNIT_UNSTATED,
    UNIT_KT,
    UNIT_KJ,
    UNIT_KCAL,
    UNIT_EV,
    UNIT_REDUCED,
    UNIT_J_MOL,
    UNIT_CAL,
    UNIT_MEV,
    UNIT_HARTREE,
    UNIT_RYDBERG,
    UNIT_JOULE,
    UNIT_ZJ,
    UNIT_PN_NM,
};
enum reverse_sign { SIGN_UNSTATED, SIGN_OWN, SIGN_FORWARD };
enum decimal_mark { MARK_UNSTATED, MARK_POINT, MARK_COMMA };
enum combine { COMBINE_UNSTATED, COMBINE_REPEATS, COMBINE_LEGS };
extern const char *const energy_unit_names[], *const reverse_sign_names[],
                                                  *const decimal_mark_names[];

/* A file that comes with a job. The name is the user's text, in any encoding, with its folders. */
struct job_file {
    const char *name;
    size_t bytes;
};

struct work_spec {
    json_t *values[2]; /* forward and reverse, checked; NULL if absent */
    json_t *files;     /* [{"name", "bytes"}]; NULL if the work is inline */
    enum energy_unit unit;
    double temperature; /* 0 if none was given */
    enum reverse_sign reverse_sign;
    enum decimal_mark decimal_mark;
    json_t *column;       /* a name or a number from 1; NULL if none was given */
    json_t *column_of[2]; /* the same for one direction */
    double discard;       /* the share to drop from the start of each run; NaN for "auto" */
    enum combine combine; /* what several runs of one state are */
    bool skip_other_files;
    json_t *passed_over; /* the names of files that the sender left out; or NULL */

    /* Both are NULL for plain work. */
    const struct combination_syntax *combination;
    json_t *own; /* the combination's own fields, checked and filled in */
};

/* "work", and the types of the combinations. NULL-terminated. */
#define COMBINATION_NAME(name) #name,
#define WORK_TYPE_NAMES "work", COMBINATION_TYPES(COMBINATION_NAME) nullptr

/* Whether the system's type is one of those. */
bool work_type_is_named(const struct fields *system);

/* Free it even if there was a problem. */
void work_spec_read(struct work_spec *work, const struct fields *system);
json_t *work_spec_to_json(const struct work_spec *work);
void work_spec_free(struct work_spec *work);

/* An inline value as a number; NaN if it is none. */
double work_value(const json_t *value);

/* Of the file at `index`; the name is borrowed. */
struct job_file work_spec_file(const struct work_spec *work, size_t index);

/* The field `temperature` beside work in this unit; 0 if it is absent. */
double work_temperature_read(const struct fields *fields, enum energy_unit unit);
