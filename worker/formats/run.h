/* Samples that were taken one after another in one state. */
#pragma once

#include "common/job/job.h"
#include "worker/formats/lambda.h"

struct values {
    double *value;
    size_t count, capacity;
};

void values_grow(struct values *values);
void values_free(struct values *values);

static inline void values_add(struct values *values, double value)
{
    if (values->count == values->capacity)
        values_grow(values);
    values->value[values->count++] = value;
}

/* The number of leading values below `limit`, among values that rise. */
size_t values_below(const struct values *values, double limit);

enum role {
    ROLE_FORWARD = FORWARD,
    ROLE_REVERSE = REVERSE,
    ROLE_UNDIRECTED, /* the name or the order of the files tells its direction */
    ROLE_TO_STATE,   /* the work of going from the run's state to `to` */
    ROLE_SLOPE,      /* dH/dλ for `component` */
};

struct series {
    enum role role;
    struct lambda to;
    size_t component;
    bool in_kt; /* whatever the unit of its file */
    struct values work;
    bool own_rows;
    struct values time;         /* of each value, if it has rows of its own */
    size_t line_of_infinity[2]; /* the first with plus and with minus infinity; 0 if none */
    char *fault; /* why it cannot be used, which matters only if a step needs it; or NULL */
};

struct reading;

/* The stretch of a run's time that one file gave. */
struct part {
    struct reading *reading;
    double from, to;
};

struct run {
    struct reading *reading; /* of its first part */
    const char *file;
    struct lambda state; /* no components if the file names none */
    long state_number;   /* its place in the engine's list; negative if the file does not tell */
    bool lists_others;   /* it gives energies in states that need not be on the path */
    bool lists_path;     /* its file holds a whole path, whose ends count even without samples */
    bool is_switch;      /* its one value is the work of a whole switch or pull */
    struct series *series;
    size_t series_count;
    struct values time; /* of the rows that its series share; empty if the file does not tell */
    struct part *parts;
    size_t part_count;

    /* For an engine that marks its equilibration and its end. */
    double production_start; /* the time of the first row that counts; NaN until that is marked */
    bool finished;
};

struct run *run_new(struct reading *reading, const char *file);
void run_free(struct run *run);

/* Adding moves the run's earlier series. */
struct series *run_add_series(struct run *run, enum role role);
struct series *run_add_target(struct run *run, struct lambda to);
struct series *run_series_to(const struct run *run, const struct lambda *to);

/* Frees all but its first `count` series. */
void run_keep_series(struct run *run, size_t count);

/* The series that holds the same quantity as `like`, or NULL. */
struct series *run_series_like(const struct run *run, const struct series *like);

/* Whether they have series of the same quantities. */
bool runs_hold_the_same(const struct run *a, const struct run *b);

static inline const struct values *series_times(const struct run *run, const struct series *series)
{
    return series->own_rows ? &series->time : &run->time;
}

/* Whether the series has values of the work to some other state. */
static inline bool series_is_work(const struct run *run, const struct series *series)
{
    return series->role == ROLE_TO_STATE && series->work.count &&
           !lambda_equal(&series->to, &run->state);
}

/* A run like this one, without any rows. */
struct run *run_empty_copy(const struct run *run);

/* The length of its longest series. */
size_t run_rows(const struct run *run);

/* The times of the first and the last row; NaN if the file does not tell. */
double run_start(const struct run *run);
double run_end(const struct run *run);

/* Drop the rows from `time` on, or before it. The first returns how many they were. */
size_t run_rewind(struct run *run, double time);
void run_drop_before(struct run *run, double time);

/* Lets `next` go on from `run`, whose rows it replaces from its own start on, and leaves it without
 * series. It must have all of the run's. Returns the number of rows replaced. */
size_t run_append(struct run *run, struct run *next);

/* Moves the series of `other`, which has the same rows, into the run. */
void run_absorb(struct run *run, struct run *other);
