/* The displacements of a crystal's particles from their sites. */
#pragma once

#include "worker/phases/phase.h"

/* Fills in the displacements of a snapshot, and returns their squares. */
double crystal_displacements(const struct phase *phase, struct configuration configuration,
                             struct vector *displacements);
