/* The legs of a thermodynamic cycle: which files are whose, and each leg's free energy. */
#pragma once

#include "worker/analysis/tags.h"
#include "worker/combine/combination.h"
#include "worker/formats/listing.h"

/* Opens the archives among the sources and passes over what holds no work. The listing gets the
 * rest, and the result `passed_over`. Free the listing even if this fails. */
bool legs_gather(struct combining *combining, const struct source *sources, size_t count,
                 struct listing *files);

/* What the outermost folder or name in this part of a path says, if any says so. */
enum environment environment_of(const char *path);

extern const char *const environment_names[];

struct leg {
    struct best best;      /* in kT, widened to the scatter of its repeats */
    enum energy_unit unit; /* of its files */
    json_t *result;        /* as of a work job on its files alone */
    json_t *plots;         /* likewise, or NULL */
    enum verdict verdict;
};

/* Takes the listing over, and passes the leg's verdict and temperature on to the combination. Free
 * the leg even if this fails. */
bool leg_estimate(struct leg *leg, struct combining *combining, const char *name,
                  struct listing *files, bool with_plots);
void leg_free(struct leg *leg);

/* Warns if λ rises in one leg and falls in the other. */
void legs_compare_paths(struct combining *combining, const char *name, const struct leg legs[2]);
