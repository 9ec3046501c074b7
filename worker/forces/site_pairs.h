/* What the terms between pairs of sites share. Their `own` is a struct site_pairs. */
#pragma once

#include "worker/forces/term.h"
#include "worker/kernel/site_loops.h"

/* Over the sites with a weight; NULL if there are none. */
struct site_pairs *site_pairs_open(struct term_setup setup, enum site_force force,
                                   double (*weight_of)(const struct site *site));
void site_pairs_close(void *own);

/* The cut-off is a length. Returns whether the slots' order may have changed. */
bool site_pairs_place(struct site_pairs *pairs, double cutoff);

struct totals site_pairs_compute(void *own, struct wanted wanted);
double site_pairs_energy_of_one(void *own, const struct trial *trial);
double site_pairs_operations(const void *own, bool for_forces);
double site_pairs_operations_of_one(const void *own, const struct shape *shape);
