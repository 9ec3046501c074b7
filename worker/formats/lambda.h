/* The name of a state: its λ, which may have several components. */
#pragma once

#include "worker/formats/text.h"

enum { MAX_LAMBDA_COMPONENTS = 12, MAX_STATES = 256 };

struct lambda {
    size_t components;
    double value[MAX_LAMBDA_COMPONENTS];
};

struct component_names {
    char name[MAX_LAMBDA_COMPONENTS][64];
};

static inline struct lambda lambda_of(double value)
{
    return (struct lambda){1, {value}};
}

int lambda_compare(const struct lambda *a, const struct lambda *b);
bool lambda_equal(const struct lambda *a, const struct lambda *b);
double lambda_sum(const struct lambda *lambda);
bool lambda_is_between(const struct lambda *lambda, const struct lambda *a, const struct lambda *b);

/* To four decimals: one file prints those, and another six digits. False for what cannot be a λ. */
bool lambda_round(double value, double *rounded);

/* Appends the rounded numbers of "0.5", "to (0.25, 0)" and the like. False unless there is one, and
 * nothing else. */
bool lambda_append(struct lambda *lambda, struct text text);

/* Takes the names from "(coul-lambda, vdw-lambda)" and the like, starting at component `first`. */
void component_names_read(struct component_names *names, size_t first, struct text text);

struct label {
    char text[120];
};

struct label lambda_label(const struct lambda *lambda);
