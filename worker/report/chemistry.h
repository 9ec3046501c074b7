/* A simulation's result as a chemist wants it. */
#pragma once

#include "worker/estimate/series.h"
#include "worker/report/result.h"

/* Adds `physical` to a result whose estimate is `best`, and to each of its parts about whole
 * phases; also the `temperature`. That is 0 if unknown, and has an error if the job found it. */
void add_molar_energies(struct figures *result, struct best best, double kelvin,
                        double kelvin_error);

/* Nothing in reduced units. */
void add_solvation(struct figures *own, const struct system_spec *spec, struct best best);

/* `density` is the solvent's, in its mean `volume`. */
void add_henry_constant(struct figures *own, const struct system_spec *spec, double density,
                        struct summary volume, struct best best);

/* The parameters in a box of this mean volume; nothing if there are no charges. */
void add_ewald(struct figures *own, const struct system_spec *spec, double volume);
