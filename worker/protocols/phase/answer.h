/* What a job about whole phases asks for, from the estimates of its phases. */
#pragma once

#include "worker/protocols/phase/path_estimate.h"
#include "worker/protocols/phase/surface.h"

/* Of one phase where it is asked for. Energies are for each particle, over kT. */
struct phase_figures {
    double u; /* see surface.h */
    double density, volume;
    double pressure; /* in the job's unit */
    double excess, free_energy;
    double chemical_potential, excess_chemical_potential;
    double energy, entropy, enthalpy;
};

/* Times kT, and so in the job's unit of energy. Where the temperature is found, their errors do not
 * follow from those in kT: it rests on the same samples. */
struct phase_energies {
    double excess, free_energy, chemical_potential, excess_chemical_potential, energy;
};

/* Doubles alone, so that errors can be found for all alike. */
struct answer {
    double y, kt;
    double pressure_over_kt;
    double delta_f;
    double gap;         /* what target_error bounds: between the two βμ, or else delta_f */
    double latent_heat; /* taken up by the denser phase as it turns into the other */
    struct phase_figures phases[MOST_PHASES];
    struct {
        double delta_f, latent_heat;
        struct phase_energies phases[MOST_PHASES];
    } times_kt;
};

struct solution {
    struct answer answer, error;
    struct surface surfaces[MOST_PHASES];
    double *gap_variance[MOST_PHASES]; /* the part of each window */
};

/* A `rough` one rests on flat surfaces, is for moving the ends, and has no errors. */
struct solution solution_find(const struct path_estimate *estimates, bool rough);
void solution_free(struct solution *solution);

/* Of one phase at a pressure over kT. */
struct phase_figures figures_at(const struct phase *phase, const struct surface *surface,
                                double pressure, double y);

/* The job's pressure over this kT. */
double given_pressure(const struct system_spec *system, double kt);

/* Whether the search changes the temperature: that of hard spheres only scales their pressure. */
bool searches_temperature(const struct system_spec *system);
