/* Whether an estimate and its error can be trusted, and if not, what to do. */
#pragma once

#include "worker/estimate/estimate.h"

enum verdict { VERDICT_CONVERGED, VERDICT_UNCONVERGED, VERDICT_INCONSISTENT, VERDICT_UNCHECKED };
extern const char *const verdict_names[];

enum verdict verdict_worse(enum verdict one, enum verdict other);

enum { MAX_WARNINGS = 32 };

struct warning {
    const char *code;
    char message[400];
};

/* A zeroed judgement is `converged`, with no warnings. */
struct judgement {
    enum verdict verdict;
    size_t warning_count;
    struct warning warnings[MAX_WARNINGS];
};

/* Adds a warning, and lowers a verdict of `converged` to `verdict`. */
void judgement_warn(struct judgement *judgement, enum verdict verdict, const char *code,
                    const char *format, ...) __attribute__((format(printf, 4, 5)));

/* Removes the warnings with this code, and leaves the verdict. */
void judgement_withdraw(struct judgement *judgement, const char *code);

/* Judges the work alone. The thresholds rest on `make calibrate`: see docs/validation.md. */
void judge_estimate(struct judgement *judgement, const struct estimate *estimate);

/* The same, where `remedy` is what would improve the overlap. */
void judge_with_remedy(struct judgement *judgement, const struct estimate *estimate,
                       const char *remedy);

/* The same for work that was sampled elsewhere, whose owner has no map to choose. */
void judge_supplied_estimate(struct judgement *judgement, const struct estimate *estimate);

/* Straight after judge_estimate: false if more samples might yet change the verdict. */
bool judgement_has_enough_samples(const struct judgement *judgement,
                                  const struct estimate *estimate);

/* The lesser of the two directions' support; 0 without a two-sided estimate. */
double estimate_support(const struct estimate *estimate);

/* False if a one-sided estimate is likely to be biased by more than its error. */
bool side_is_reliable(const struct estimate *estimate, enum direction direction);
