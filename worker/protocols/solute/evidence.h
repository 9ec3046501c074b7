/* All that a step's chains have measured in the current pass, gathered from their blobs. */
#pragma once

#include "worker/estimate/map_work.h"
#include "worker/maps/psi_star.h"
#include "worker/protocols/solute/step.h"

/* Fills step->states, with nothing if the step is `fresh`. False if that fails the assignment. */
bool evidence_load(struct step *step, bool fresh);

/* Of the chains in this pass. */
double evidence_operations(const struct step *step);

/* The sweeps that a chain still lacks to meet the plan's goal. */
long evidence_sweeps_lacking(const struct step *step, enum direction direction, long chain);
bool evidence_is_complete(const struct step *step);

/* The caller frees radii.r. */
struct radii evidence_radii(const struct step *step, int state);

/* Adds those that the chains kept. False if that fails the assignment. */
bool evidence_configurations(const struct step *step, int state, struct configurations *set);

struct map_work evidence_work(const struct step *step, size_t map);
