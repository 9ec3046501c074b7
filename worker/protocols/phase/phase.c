#include "worker/protocols/phase/phase.h"

#include "common/memory.h"

#include <stdlib.h>

/* In particles a sigma^3. In a thinner gas, atoms that leap mix faster than atoms that fly. */
static const double thinnest_for_dynamics = 0.3;

/* The end often needs as many samples as the whole path, and these can run side by side. */
enum { END_CHAINS = 4 };

/* Energy has to come and go quickly here, since the work follows it. In a crystal, one step is
 * about a quarter of a vibration; two would end as far from the sites as they began. */
static const struct pace pace_of_atoms = {2, 0.85, .mirrors_heat = true},
                         pace_of_crystals = {1, .motion_kept = 0.3};
static const struct pace pace_of_molecules = {8, 0.7, .mirrors_heat = true};

/* Where nothing jumps. */
static const double best_acceptance = 0.87;

void phase_init(struct phase *phase, const struct job *job, int number)
{
    const struct fluid_spec *fluid = &job->system.fluid;
    const struct phase_spec *spec = &job->system.whole.phases[number];
    *phase = (struct phase){
        .kind = spec->lattice ? &crystal_phase : &fluid_phase,
        .job = job,
        .spec = spec,
        .number = number,
        .composition = {.species = fluid->listed, .total = spec->particles},
        .shape = cube(1),
        .mark_count = 1 + fluid->listed,
        .is_hard = fluid_spec_is_hard(fluid),
    };
    for (int s = 0; s < fluid->listed; s++) {
        phase->composition.count[s] = fluid->count[s] * spec->particles / fluid->particles;
        phase->core_volume += (double)fluid->count[s] / (double)fluid->particles *
                              pow(fluid_spec_pair(fluid, s, s)->sigma, 3);
    }
    if (phase->kind->prepare)
        phase->kind->prepare(phase);
}

void phase_free(struct phase *phase)
{
    free(phase->sites);
}

double phase_least_box(const struct phase *phase)
{
    const struct fluid_spec *fluid = &phase->job->system.fluid;
    double reach = fmax(fmax(fluid_spec_cutoff(fluid, NO_SPECIES), fluid_spec_diameter(fluid)),
                        fluid_spec_size(fluid, NO_SPECIES));
    return 2 * reach / (cell_width(&phase->shape) / phase->shape.length);
}

double phase_ideal_free_energy(const struct phase *phase, double box_length)
{
    double free_energy = -(double)phase->composition.total * log(cubed(box_length));
    for (int s = 0; s < phase->composition.species; s++)
        free_energy += lgamma(phase->composition.count[s] + 1.0);
    return free_energy;
}

struct phase_window phase_choose_moves(const struct phase *phase, struct phase_window window)
{
    struct setting *setting = allocate(1, sizeof *setting);
    setting_init(setting, phase, window);
    window.uses_dynamics = !window.is_reference && state_suits_dynamics(&setting->state) &&
                           phase_crowding(phase, &window) >= thinnest_for_dynamics;
    setting_free(setting);
    free(setting);
    return window;
}

struct phase_window phase_first_end(const struct phase *phase)
{
    return phase_choose_moves(phase,
                              (struct phase_window){.kt = system_spec_kt(&phase->job->system),
                                                    .box_length = phase->spec->box_length,
                                                    .hardness = 1,
                                                    .spread = 1});
}

long phase_chains(const struct phase *phase, long window)
{
    return phase->job->sampling.chains * (window == END ? END_CHAINS : 1);
}

double phase_slack(const struct phase *phase, const struct phase_window *window)
{
    double packed =
        phase->core_volume * (phase->sites ? pow(phase->spacing * window->box_length, -3)
                                           : phase_density(phase, window) / M_SQRT2);
    return fmax(1e-3, 1 - packed);
}

void setting_init(struct setting *setting, const struct phase *phase, struct phase_window window)
{
    const struct system_spec *system = &phase->job->system;
    struct scales scales = system->scales;
    struct interactions *interactions = &setting->interactions;
    scales.temperature = window.kt;
    setting->window = window;
    interactions_init(interactions, &system->fluid, &scales);
    /* The pairs near contact thin out within a distance that goes as the slack. */
    if (phase->is_hard)
        hard_sphere_adjust(&interactions->pair[0][0],
                           USUAL_CONTACT_SHELL * phase_slack(phase, &window), window.hardness);
    struct state *state = &setting->state;
    *state = state_of_fluid(interactions, phase->composition,
                            cell_resized(phase->shape, window.box_length));
    state->lattice = phase->sites;
    state->stiffness = window.stiffness;
    state->is_ideal = window.is_reference;
    state->tail = window.is_reference ? (struct tail){} : state->tail;
    state->uses_dynamics |= window.uses_dynamics;
    state->pace = state_oriented(state) ? pace_of_molecules
                  : phase->sites        ? pace_of_crystals
                                        : pace_of_atoms;
    state->pace.acceptance = best_acceptance * state_best_acceptance(state);
}

void setting_free(struct setting *setting)
{
    interactions_free(&setting->interactions);
}
