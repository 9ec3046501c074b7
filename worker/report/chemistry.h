/* A simulation's result as a chemist wants it. */
#pragma once

#include "worker/estimate/series.h"
#include "worker/report/result.h"

/* Adds `physical` and its `temperature` to a result whose estimate is `best`. The last two are as
 * in struct result_parts. */
void add_molar_energies(struct figures *result, struct best best, double kelvin,
                        double error_in_kelvin);

/* Adds an energy, given in kelvin, to each unit of the `physical` of a part of a result. */
void add_molar_energy(struct figures *part, const char *key, double value, double error);

/* Nothing in reduced units. */
void add_solvation(struct figures *own, const struct system_spec *spec, struct best best);

/* `density` is the solvent's, in its mean `volume`. */
void add_henry_constant(struct figures *own, const struct system_spec *spec, double density,
                        struct summary volume, struct best best);

/* The parameters in a box of this mean volume; nothing if there are no charges. */
void add_ewald(struct figures *own, const struct system_spec *spec, double volume);
